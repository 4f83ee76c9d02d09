# Right result: node's launcher passes on the arguments, the terminal, signals and the exit code.
. "$CASES/../clients.inc"; with_node
own=$(node -p 'process.platform + "-" + process.arch')
mkdir -p "node_modules/@ttyproof/$own"
tar -xzf "$PACKAGES/ttyproof-$own"-*.tgz -C "node_modules/@ttyproof/$own" --strip-components=1
printf 'spawn true\nexit 1\n' > 'a b.proof'
cat > outer.proof <<'END'
timeout 60s
spawn node_modules/ttyproof/dist/launcher.js run "a b.proof"
exit 1
spawn node_modules/ttyproof/dist/launcher.js run --watch "a b.proof"
see "watching 1 test"
press Ctrl+C
exit 130
spawn node_modules/ttyproof/dist/launcher.js run --watch "a b.proof"
see "watching 1 test"
signal TERM
exit 130
END
ttyproof run outer.proof
