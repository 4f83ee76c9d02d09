# Right result: the shell starts where VHS would start it, in the working folder and not the tape's.
mkdir docs
printf '#!/bin/sh\necho "tool is here"\n' > tool
chmod +x tool
printf 'Type "./tool"\nEnter\nSleep 1s\n' > docs/intro.tape
ttyproof convert docs/intro.tape -o intro.proof
ttyproof demo intro.proof -o a.cast
ttyproof show a.cast | tee shown
grep -q 'tool is here' shown
