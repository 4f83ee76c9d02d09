# Right result: a wait ends at its timeout while the program floods and reads nothing, and the program is ended.
export TTYPROOF_BACKEND=portable
{
    printf '%s\n' "spawn sh -c 'echo \$\$ > id; stty raw -echo; printf \"\\033[?2004h\"; exec yes'" 'expect "y"' 'timeout 1s'
    printf 'send-now "%s"\n' "$(head -c 300000 /dev/zero | tr '\0' x)"
    echo 'see "never"'
} > a.proof
code=0; ttyproof run a.proof > out || code=$?
test $code = 1
grep -q 'timed out' out
if kill -0 "$(cat id)"; then exit 1; fi
