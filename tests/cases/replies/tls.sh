# Right result: a golden waits for a reply over TLS, although session tickets come after the request.
# Needs python3, node and openssl.
. "$CASES/common.bash"
stores https "python3 $CASES/client.py" "one 2.5"
SETUP='env NODE_EXTRA_CA_CERTS=cert.pem'
stores https "node $CASES/fetch.js" "one 1.5"
stores https "node $CASES/fetch.js" "one 0" "two 0"
