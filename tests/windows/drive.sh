# A client's requests work through pipes.
printf '%s\n' '{"do": "spawn console greet"}' '{"do": "send-line \"Ann\""}' '{"do": "see \"Hello, Ann.\""}' '{"do": "exit 3"}' |
    ttyproof drive --with-parent | cat > out
cat out
test "$(grep -c '"ok":true' out)" = 4
