# Right result: blue half blocks on blue are one flat colour, so the picture has that and the window's.
printf '\033[?25l\033[34;44m▀▀▀▀▀▀▀▀\r\n▄▄▄▄▄▄▄▄\033[m' | ttyproof show --size 8x2 - -o a.png
colours=$(python3 "$CASES/pixels.py" a.png)
echo "$colours colours"
test "$colours" = 2
