# A program is spawned, typed into and compared with a golden, which an update and a review can write.
printf '%s\r\n' 'require os=windows' 'size 40x5' 'spawn console greet' 'see "Name:"' 'type "Ann"' 'press Enter' screen 'exit 3' > a.proof
ttyproof check a.proof
fails 1 ttyproof run a.proof
fails 0 ttyproof run --update --no-skip a.proof
grep -q 'used the fallback' out
grep -q '^  |Hello, Ann\.' a.proof
ttyproof run --report report --junit junit.xml a.proof
test -s report/index.html

sed -i 's/type "Ann"/timeout 3s\r\ntype "Bea"/' a.proof
fails 1 ttyproof run a.proof
grep -q '^+.*Hello, Bea' out
ttyproof review --accept
grep -q '^  |Hello, Bea\.' a.proof
ttyproof run a.proof

ttyproof demo a.proof -o a.cast
ttyproof demo a.proof -o a.gif
ttyproof show a.cast | grep -q 'Hello, Bea'
ttyproof convert a.proof -o a.rs
