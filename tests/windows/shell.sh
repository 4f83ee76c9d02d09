# The script that the GitHub workflow runs on Windows.
ttyproof run --no-skip "$(dirname "$0")/cmd.proof"
