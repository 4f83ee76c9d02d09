# Right result: a program that sets the time sets its virtual clock. The call never reaches the kernel.
# So this case first gives up the right to set the time, and refuses to run if it still has it.
drop=(); [ "$(id -u)" != 0 ] || drop=(setpriv --bounding-set -sys_time --inh-caps -sys_time)
rights=$("${drop[@]}" awk '/^CapEff/ {print $2}' /proc/self/status)
(( (0x$rights >> 25 & 1) == 0 ))
cat > a.py <<'END'
import time
time.clock_settime(time.CLOCK_REALTIME, time.time() + 86400)
print(time.strftime("%F"))
END
printf 'clock\nspawn python3 a.py\nexit 0\nsee "2030-01-02"\n' > a.proof
"${drop[@]}" ttyproof run a.proof
