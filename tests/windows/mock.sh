# The mock server answers a program.
printf '%s\n' serve 'spawn console fetch ${server}' 'request GET /item' 'reply "plums"' 'see "plums"' 'exit 0' > a.proof
ttyproof run a.proof
