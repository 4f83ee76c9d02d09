# Right result: `see-no` with a tab, an escape or CR LF, which no screen can hold, gets a warning, and fails under --strict.
n=0
for text in 'a\tb' '\e[31m' 'b\r\nc'; do
  printf '%s\n' "spawn printf '\\033[31ma\\tb\\nc'" "see-no \"$text\"" > $((n += 1)).proof
done
ttyproof run . > out 2>&1
grep -qi warning out
ttyproof run --strict . > out && exit 1
grep -q '^0 passed, 3 failed' out
