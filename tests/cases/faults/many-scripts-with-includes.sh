# Right result: a run's memory, which each spawn pays for, does not grow with the scripts that include a file.
printf '%s\n' 'mask /id \w+/' > shared.steps
for count in 100 700; do
    mkdir $count
    for n in $(seq $count); do printf '%s\n' 'include ../shared.steps' 'run true' > $count/$n.proof; done
done
python3 - <<'P'
import os, subprocess
def peak(folder):
    _, status, use = os.wait4(subprocess.Popen(["ttyproof", "run", folder], stdout=subprocess.DEVNULL).pid, 0)
    assert status == 0
    return use.ru_maxrss
few, many = peak("100"), peak("700")
assert many < 1.5 * few, (few, many)
P
