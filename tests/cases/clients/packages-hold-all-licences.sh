# Right result: each package with the command declares and ships the licences of all that is linked in.
python3 - "${PACKAGES:?}" <<'END'
import email, json, pathlib, sys, tarfile, zipfile
folder = pathlib.Path(sys.argv[1])
def files(pattern):
    (path,) = folder.glob(pattern)
    if path.suffix == ".whl":
        with zipfile.ZipFile(path) as wheel:
            return {it.split("/")[-1]: wheel.read(it) for it in wheel.namelist()}
    with tarfile.open(path) as tar:
        return {it.name.split("/")[-1]: tar.extractfile(it).read() for it in tar if it.isfile()}
wheel, platform, archive = map(files, ["*.whl", "ttyproof-[a-z]*.tgz", "*.tar.gz"])
texts = {"MIT": b"MIT", "APACHE": b"Apache", "FONT": b"Bitstream", "THIRD-PARTY": b"alacritty_terminal"}
declared = ["Bitstream-Vera", "ISC", "Unicode-3.0"]
if sys.platform == "linux":
    texts["GLIBC"] = b"GNU LESSER GENERAL PUBLIC LICENSE"
    declared.append("LGPL-2.1-or-later")
for package in wheel, platform, archive:
    assert package["ttyproof"] == archive["ttyproof"]
    for name, text in texts.items():
        assert text in package["LICENSE-" + name], name
metadata = email.message_from_bytes(wheel["METADATA"])
(expression,) = metadata.get_all("License-Expression")
assert expression == json.loads(platform["package.json"])["license"]
assert set(declared) < set(expression.split(" AND ")), expression
assert sorted(metadata.get_all("License-File")) == sorted("LICENSE-" + it for it in texts)
END
