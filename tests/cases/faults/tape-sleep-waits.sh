# Right result: the demo of a converted tape shows what the program prints while the tape sleeps.
cat > job.js <<'EOF'
process.stdin.setRawMode(true);
console.log("fetching");
setTimeout(() => console.log("3 plums found"), 800);
process.stdin.on("data", () => process.exit());
EOF
printf 'Type "node job.js"\nEnter\nSleep 4s\nType "q"\nSleep 1s\n' > a.tape
ttyproof convert a.tape -o a.proof
ttyproof demo a.proof -o a.cast
ttyproof show a.cast | tee shown
grep -q '3 plums found' shown
