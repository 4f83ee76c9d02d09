# Right result: a line that expands to 2 GiB is refused with a message, as a value over 1 MiB is.
python3 -c 'print("let a=x\n" + "let a=${a}${a}\n" * 20 + "env A=" + "${a}" * 2048 + "\nspawn true")' > a.proof
code=0; (ulimit -v 1000000 -c 0; exec timeout 25 ttyproof check a.proof) > out 2>&1 || code=$?
head -c 200 out
[ $code = 2 ]
