# Right result: a `finally` below the failing line runs too, unless a line between them would have given it another program or folder.
printf '%s\n' 'spawn true' 'exit 1' 'see "x"' 'finally run touch near' 'cwd /' "finally run touch $PWD/far" > a.proof
ttyproof run a.proof > out && exit 1
test -e near
test ! -e far
printf '%s\n' 'exit 1' 'finally run touch inner' > fails.steps
printf '%s\n' 'spawn true' 'include fails.steps' 'finally run touch outer' > b.proof
ttyproof run b.proof > out && exit 1
ls inner outer
