# Right result: within one instant and across programs, GNU make rebuilds what has changed and no
# more, with no word of clock skew, and git sees an edit of the same size.
printf 'out: in\n\t@cp in out; echo built >> log\n' > rules
cat > steps <<'END'
set -e
pause() { for _ in 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20; do env true; done; }
for turn in 1 2 3; do
    echo $turn > in; make -sf ../rules; make -sf ../rules; cmp in out; pause
done
git init -q; git add in; git -c user.name=a -c user.email=a@b commit -qm one
git diff --quiet; echo 4 > in; git diff --quiet || echo changed
make -sf ../rules; pause
END
for mode in clock virtual-time; do
    mkdir $mode
    printf '%s\n' $mode 'spawn bash ../steps' 'exit 0' 'see "changed"' 'see-no /skew|future/' "run sh -c 'echo 5 > in'" \
        'spawn sh -c "make -sf ../rules; make -sf ../rules"' 'exit 0' 'see-no /skew|future/' 'check file out "5"' > $mode/a.proof
    ttyproof run $mode/a.proof
    test "$(wc -l < $mode/log)" = 5
done
