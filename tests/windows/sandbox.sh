# A sandbox has the user's folders, whose random name no golden holds, and it is removed.
printf '%s\n' 'size 120x8' sandbox 'env Mixed=case' 'file ~/note' '  |hi' 'check file ~/note "hi"' \
    'spawn console env USERPROFILE APPDATA TEMP MIXED' 'exit 0' screen > a.proof
ttyproof run --update a.proof
cat a.proof
grep -qF 'ttyproof-▒▒▒▒▒▒\home]' a.proof
grep -qF 'ttyproof-▒▒▒▒▒▒\home\AppData\Roaming]' a.proof
grep -qF 'ttyproof-▒▒▒▒▒▒\run]' a.proof
grep -qF '|[case]' a.proof
ttyproof run a.proof
test -z "$(ls ~/.wine/drive_c/users/*/AppData/Local/Temp | grep -v ttyproof-locks)"
