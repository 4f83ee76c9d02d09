# Right result: a sound program built with -fsanitize=address exits with 0 on the clock, as it does without.
echo 'int main(void) { return 0; }' > a.c
cc -fsanitize=address a.c -o a
printf 'clock\nspawn ./a\nexit 0\n' > a.proof
ttyproof run a.proof
