# Arguments arrive as they were given, and programs are found with PATHEXT, batch files too.
mkdir 'my tools'
printf '@console words %%*\r\n' > 'my tools/relay.cmd'
cat > a.proof <<'EOF'
spawn console words 'a b' 'say "hi"' 'C:\a b\' '' 'é%PATH%'
exit 0
screen
  |[a b]
  |[say "hi"]
  |[C:\a b\]
  |[]
  |[é%PATH%]
spawn 'my tools/relay' 'one two' three
exit 0
screen
  |[one two]
  |[three]
run console print
check output "printed"
EOF
ttyproof run a.proof
echo "spawn 'my tools/relay' 'a&b'" > a.proof
fails 1 ttyproof run a.proof
grep -q 'batch file' out
