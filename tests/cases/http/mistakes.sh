# Right result: a mistake in the server's statements is reported before anything runs.
refuses() {
    local says=$1
    shift
    printf '%s\n' 'run touch ran' "$@" 'spawn true' > a.proof
    ttyproof run a.proof > out 2>&1 && exit 1
    grep -qF -- "$says" out || { cat out; exit 1; }
    test ! -e ran
}
refuses '`serve` has to come first' 'route GET /a'
refuses 'not an origin' 'serve example.com'
refuses 'has no path' 'serve https://example.com/v1'
refuses 'did you mean `GET`' serve 'route GTE /a'
refuses 'unknown method' serve 'route /a "body"'
refuses 'not a path' serve 'route GET a'
refuses 'not served' 'serve https://a.invalid' 'route GET http://a.invalid/a'
refuses 'from 200 to 599' serve 'route GET /a status=99'
refuses 'from 200 to 599' serve 'route GET ${server}/a status=ok'
refuses 'given twice' serve 'route GET /a once once'
refuses 'Name: value' serve 'route GET /a header=Accept'
refuses 'name of a header' serve 'route GET /a header="A b: c"'
refuses 'not a time' serve 'route GET /a after=3'
refuses 'a body in quotes' serve 'route GET /a hello'
refuses 'a line of its own' serve 'route GET /a # why'
refuses 'has no body' serve 'route GET /a status=204' '  |row'
refuses 'body already' serve 'route GET /a "text"' '  |row'
refuses 'only a `route`' serve 'spawn true' 'request GET /a' 'reply after=1s'
refuses '`request` has to come first' serve 'spawn true' 'reply "a"'
refuses 'expected a body' serve 'spawn true' 'request GET /a' 'reply-part'
refuses '`spawn` has to come first' serve 'request GET /a'
