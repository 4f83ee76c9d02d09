# Right result: hours can be skipped with each timer firing once, as after a laptop's sleep.
cat > app.js <<'EOF'
setInterval(() => {}, 16);
process.stdin.on("data", () => console.log(new Date().toISOString()));
console.log("up");
EOF
printf 'clock\nspawn node app.js\nsee "up"\njump 12h\npress Enter\nsee "T12:00"\n' > a.proof
timeout 30 ttyproof run a.proof
