# Right result: a secret among a call's arguments is in no message and no report, and no stub is left on the disk.
mkdir tmp
export TOKEN="it's-a \"secret\"-4711"
printf '%s\n' 'stub login' "spawn sh -c 'stty -echo; read -r t; login \"--token=\$t\"; read t'" \
    'type-secret TOKEN' 'press Enter' 'check called login' 'check not-called login' > a.proof
TMPDIR=$PWD/tmp ttyproof run --report report a.proof > out 2>&1 && exit 1
grep -q 'login .*--token=' out
grep -r 4711 out report && exit 1
test -z "$(ls tmp)"
