# Right result: each of these mistakes is refused before anything runs, with its cause.
refused() {
    printf "$1" > a.proof
    if ttyproof check a.proof > out 2>&1; then exit 1; fi
    cat out
    grep -qF "$2" out
}
refused 'spawn cat\ncheck output "a"\n' 'no helper has run yet'
refused 'run exit=256 true\n' '0 to 255'
refused 'run true\ninclude b.steps name\n' 'NAME=value'
refused 'run true\ninclude b.steps a=1 a=2\n' 'is given twice'
refused 'profile new\nspawn cat\n' 'basic, default or modern'
refused 'spawn cat\nprofile basic\n' 'later `spawn`'
refused 'run true\ntheme light\n' 'later `spawn`'
refused 'spawn cat\ncheck cursor row=1\n' '`col=`'
refused 'spawn cat\ncheck cursor beam\n' '`bar`'
