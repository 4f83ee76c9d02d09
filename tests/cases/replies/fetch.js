// Fetches each line from $SERVER, and reads its terminal all the time.
const lines = require("readline").createInterface({ input: process.stdin, output: process.stdout });
lines.on("line", async (line) => {
  const reply = await fetch(`${process.env.SERVER}/${encodeURIComponent(line)}`);
  process.stdout.write(await reply.text());
  lines.prompt();
});
lines.prompt();
