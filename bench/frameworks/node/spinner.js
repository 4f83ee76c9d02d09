// Shows the count of its ticks, the time of the last one, and the time of the last key.
const start = Date.now();
let [frame, frameAt, keyAt] = [0, 0, 0];

function draw() {
  console.log(`\x1b[2J\x1b[Hframe ${frame} at ${frameAt} ms, key at ${keyAt} ms`);
}

setInterval(() => {
  [frame, frameAt] = [frame + 1, Date.now() - start];
  draw();
}, 80);
process.stdin.setRawMode(true).on('data', () => {
  keyAt = Date.now() - start;
  draw();
});
draw();
