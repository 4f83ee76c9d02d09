// Prints the body of a URL as it comes.
for await (const part of (await fetch(process.argv[2])).body) process.stdout.write(part);
