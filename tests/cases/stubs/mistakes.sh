# Right result: a mistake in a stub, or a check that could not fail, is reported before anything runs.
refuses() {
    local says=$1
    shift
    printf '%s\n' 'run touch ran' "$@" > a.proof
    ttyproof run a.proof > out 2>&1 && exit 1
    grep -qF -- "$says" out || { cat out; exit 1; }
    test ! -e ran
}
refuses 'from 0 to 255' 'stub exit=256 git' 'spawn true'
refuses 'given twice' 'stub exit=1 exit=2 git' 'spawn true'
refuses '`exit=N`' 'stub status=1 git' 'spawn true'
refuses 'expected a program' 'stub exit=1' 'spawn true'
refuses 'bare name' 'stub /usr/bin/git' 'spawn true'
refuses 'each argument separately' 'stub "git push"' 'spawn true'
refuses 'none follows' 'spawn true' 'stub git'
refuses 'put `stub git' 'spawn true' 'check not-called git'
refuses 'put `stub git' 'spawn true' 'stub git' 'check not-called git' 'spawn true'
refuses 'not-called' 'stub git' 'spawn true' 'check not_caled git'
