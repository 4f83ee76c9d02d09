// Prints each key, and each part of a reply as it comes: `chat.mjs URL`

process.stdin.setRawMode(true).on("data", (key) => process.stdout.write(`\r\n${key}`));
for await (const part of (await fetch(process.argv[2])).body)
  process.stdout.write(`\r\n${Buffer.from(part)}`);
