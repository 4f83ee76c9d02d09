# Right result: an option after the program gets a warning, since the stub would let the real command run.
for option in exit=1 stdin=read; do
    printf '%s\n' "stub uname -r $option" 'spawn true' > a.proof
    ttyproof check a.proof | grep -q "a.proof:1:1: warning: .*$option.*before the program"
    ttyproof run --strict a.proof && exit 1
done
printf '%s\n' 'stub exit=1 make exit=later' 'spawn true' > a.proof
ttyproof run --strict a.proof
