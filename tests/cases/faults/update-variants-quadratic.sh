# Right result: --update on 500 variants costs at most 4 times the processor time of a plain run (it runs each twice).
printf 'matrix n %s\nspawn echo hi\nscreen\n' "$(seq -s ' ' 500)" > a.proof
python3 - <<'P'
import os, subprocess
def cost(*flags):
    child = subprocess.Popen(["ttyproof", "run", *flags, "a.proof"], stdout=subprocess.DEVNULL)
    _, status, use = os.wait4(child.pid, 0)
    assert status == 0
    return use.ru_utime + use.ru_stime
update, plain = cost("--update"), cost()
assert update < 4 * plain, (update, plain)
P
