# Right result: a program that shows its folder can have a golden with no hand-written mask: the random name is ttyproof's own.
printf '%s\n' sandbox "spawn sh -c 'pwd; read x'" screen > a.proof
ttyproof run --update a.proof
ttyproof run a.proof
