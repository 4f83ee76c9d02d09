# Right result: of two updates at once on one included file, each that exits with 0 has stored its block.
for round in $(seq 80); do
  printf 'if n=1 screen\nif n=2 screen\n' > c.steps
  for n in 1 2; do printf 'let n=%s\nspawn echo %s\ninclude c.steps\n' $n $n > $n.proof; done
  ttyproof run --update 1.proof > 1.out & first=$!
  second=0; ttyproof run --update 2.proof > 2.out || second=$?
  if wait $first && [ $second = 0 ] && [ "$(grep -c '|' c.steps)" != 2 ]; then
    echo "round $round"; cat 1.out 2.out c.steps; exit 1
  fi
done
