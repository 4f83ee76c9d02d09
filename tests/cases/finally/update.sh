# Right result: --update fills the block of a `finally screen`, and the exporters write `finally` as the last steps.
printf '%s\n' 'finally send-line "q"' 'finally screen' "spawn sh -c 'read key; echo bye'" 'see-no "bye"' > a.proof
ttyproof run --update a.proof
grep -qx '  |bye' a.proof
ttyproof run a.proof
ttyproof convert a.proof -o a.rs
test "$(grep -o 'see_no\|send_line' a.rs | xargs)" = 'see_no send_line'
