# Right result: the daemon of a program that still runs dies with a ttyproof that is killed.
export ID=$PWD/id TMPDIR=$PWD
cat > t.proof <<'END'
sandbox
timeout 300s
spawn sh -c 'setsid -f sh -c "$0"; read x' 'echo $$ > "$ID"; exec sleep 600'
see "never"
END
ttyproof run t.proof &
# The daemon has been noticed once a second pipe is set to send a signal, after the program's own.
until [ -s id ] && [ "$(cat /proc/$!/fdinfo/* 2> /dev/null | grep -c '^flags:.*2....$')" -ge 2 ]; do sleep 0.01; done
kill -KILL $!
timeout 60 sh -c 'while grep -qs "^State:.[^ZX]" "/proc/$0/status"; do sleep 0.01; done' "$(cat id)"
