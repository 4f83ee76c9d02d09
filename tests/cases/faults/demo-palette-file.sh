# Right result: `demo` and `show` draw with the colours of a theme file, however it is saved, and name a mistake in it.
printf '%s\n' 'demo palette red=#111111 green=#00aa11' "spawn printf '\\033[31mwarm \\033[32mcool'" 'exit 0' > a.proof
printf '\357\273\277{\r\n\t"name": "Mine",\r\n\t"Red": "#AB1234"\r\n}\r\n' > theme.json
ttyproof demo a.proof -o a.svg --palette theme.json
grep -q ab1234 a.svg
grep -q 00aa11 a.svg
printf '\033[31mwarm' | ttyproof show - -o b.svg --palette theme.json
grep -q ab1234 b.svg
echo '{"red": "warm"}' > theme.json
if ttyproof demo a.proof -o c.svg --palette theme.json 2> out; then exit 1; fi
grep -q 'theme.json.*`red`' out
