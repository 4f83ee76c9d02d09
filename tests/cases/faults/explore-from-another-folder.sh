# Right result: `explore --from` takes a script whose included file has `require` before `sandbox` and `file`, wherever -o points.
mkdir tests out
printf '%s\n' 'require cat' sandbox 'file a.txt' '  |hello' > tests/setup.steps
printf '%s\n' 'include setup.steps' 'spawn sh -c "cat a.txt; cat > /dev/null"' > tests/from.proof
ttyproof run tests/from.proof
ttyproof explore --inputs 5 --from tests/from.proof -o tests/found.proof
ttyproof explore --inputs 5 --from tests/from.proof -o out/found.proof
