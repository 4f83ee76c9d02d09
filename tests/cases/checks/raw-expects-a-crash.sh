# Right result: `expect raw` expects a crash if it matches the report, and not if it matches text before that.
script() {
    printf '%s\n' "spawn python3 -c 'print(\"start\"); raise ValueError(\"late\")'" "expect raw $1" > a.proof
}
script '"ValueError"'
ttyproof run --strict a.proof
script '"start"'
if ttyproof run a.proof; then exit 1; fi
