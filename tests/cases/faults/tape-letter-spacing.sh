# Right result: VHS's letter spacing is 1 unless a tape sets it, so spelling that out changes no size.
printf 'Set Width 1160\nSet Height 480\nSet Padding 0\nType "x"\n' > a.tape
{ echo 'Set LetterSpacing 1'; cat a.tape; } > b.tape
ttyproof convert a.tape -o a.proof
ttyproof convert b.tape -o b.proof
grep '^size' a.proof b.proof
test "$(grep '^size' a.proof)" = "$(grep '^size' b.proof)"
