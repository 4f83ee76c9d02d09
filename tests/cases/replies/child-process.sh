# Right result: a golden waits for the reply that a child of the program awaits.
# Needs python3 and curl.
. "$CASES/common.bash"
echo 'while printf "> "; read -r word delay; do curl -s --noproxy "*" "$SERVER/$word%20$delay"; done' > ask
stores http "sh ask" "one 2.5"
