# Right result: goldens that 0.2.0 stored on its clock still hold, also where a tick falls exactly on an assertion.
cat > tick.js <<'END'
process.stdin.setRawMode(true);
const start = Date.now();
let frame = 0;
const draw = () => process.stdout.write(`\r\x1b[Kframe ${frame} at ${((Date.now() - start) / 1000).toFixed(2)}s`);
setInterval(() => { frame++; draw(); }, 125);
process.stdin.on("data", draw);
draw();
END
cat > a.proof <<'END'
clock
size 40x2
spawn node tick.js
screen now
  size 40x2
  |frame 1 at 0.13s
  cursor row=0 col=16
type "tea"
press Enter
screen now
  size 40x2
  |frame 2 at 0.25s
  cursor row=0 col=16
advance 10s
screen now
  size 40x2
  |frame 83 at 10.38s
  cursor row=0 col=18
END
ttyproof run --repeat 5 a.proof
