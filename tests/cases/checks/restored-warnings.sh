# Right result: a rare mode and an unread reply are warnings. Unread keys after a reply that was read are not.
outcome() {
    printf '%s\n' "$@" 'exit 0' 'check restored' > a.proof
    ttyproof run a.proof > out 2>&1
    cat out
}
outcome 'spawn printf "\e[?1007h"'
grep -q 'warning.*mode 1007 is on' out
outcome 'spawn printf "\e[6n"'
grep -q 'warning.*reply' out
cat > ask.sh <<'END'
saved=$(stty -g)
stty raw -echo
printf '\033[5n'
dd bs=1 count=4 > /dev/null 2>&1
echo answered
dd bs=1 count=1 > /dev/null 2>&1
stty "$saved"
END
outcome strict 'spawn sh ask.sh' 'see "answered"' 'send "abc"'
