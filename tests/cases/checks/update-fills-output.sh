# Right result: --update fills the block of `check output`, and replaces one that is out of date.
printf 'run echo one\ncheck output\nrun echo two\ncheck output\n  |old\n' > a.proof
if ttyproof run a.proof; then exit 1; fi
ttyproof run --update a.proof
printf 'run echo one\ncheck output\n  |one\nrun echo two\ncheck output\n  |two\n' | cmp - a.proof
