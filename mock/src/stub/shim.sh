#!/bin/sh
# A stub of ttyproof. Its variables have a prefix, since the real program inherits the others.
set +aeuvx
ttyproof_name=@@program@@ ttyproof_own=@@folder@@ ttyproof_log=@@log@@

# A long write may be split, so each process has a file of its own. The index names it once whole.
printf '%s\0' $# "$ttyproof_name" "$@" >>"$ttyproof_log/$$" &&
    echo $$ >>"$ttyproof_log/index" || exit 125

@@cases@@
# The real program is the first behind our directory in PATH, or else the first before it. A shim
# never looks back at another, so shims cannot call each other in a circle.
ttyproof_rest=${PATH-/usr/local/bin:/usr/bin:/bin}: ttyproof_others=
ttyproof_real= ttyproof_before=
while [ -n "$ttyproof_rest" ]; do
    ttyproof_entry=${ttyproof_rest%%:*} ttyproof_rest=${ttyproof_rest#*:}
    case $ttyproof_entry in
        /*) ttyproof_file=$ttyproof_entry/$ttyproof_name ;;
        *) ttyproof_file=./$ttyproof_entry/$ttyproof_name ;;
    esac
    if [ "$ttyproof_file" -ef "$ttyproof_own/$ttyproof_name" ]; then
        ttyproof_real=
        continue
    fi
    ttyproof_others=$ttyproof_others:$ttyproof_entry
    [ -f "$ttyproof_file" ] && [ -x "$ttyproof_file" ] || continue
    ttyproof_real=${ttyproof_real:-$ttyproof_file}
    [ -e "${ttyproof_file%/*}/../.ttyproof-stubs" ] ||
        ttyproof_before=${ttyproof_before:-$ttyproof_file}
done
ttyproof_real=${ttyproof_real:-$ttyproof_before}
if [ -z "$ttyproof_real" ]; then
    printf '%s: command not found, and no stub takes these arguments\n' "$ttyproof_name" >&2
    exit 127
fi

# It may be a wrapper such as ccache, which searches PATH again and finds us. So if the same call
# comes back, or calls nest too deeply, it gets a PATH without us.
ttyproof_call="$PWD $*" ttyproof_last=${@@marker@@-}
[ ${#ttyproof_call} -le 4096 ] || ttyproof_call=
ttyproof_depth=${ttyproof_last%%:*}.
if [ "$ttyproof_last" = "${ttyproof_depth%.}:${ttyproof_call:-?}" ] || [ ${#ttyproof_depth} -gt 16 ]; then
    PATH=${ttyproof_others#:}
fi
export @@marker@@="$ttyproof_depth:$ttyproof_call"
exec "$ttyproof_real" "$@"
