// The node client's part in a benchmark. Prints one figure: `client.mjs WORK PROGRAM ARG...`

import { spawn } from "../clients/node/dist/index.js";

const KEYS = 1000;
const [work, ...command] = process.argv.slice(2);
const answer = (key) => `line ${23 + key}.`;

const app = await spawn(command, { timeout: "10m" });
await app.expect(answer(0));
await app.screen();
const start = performance.now();
for (let key = 1; key <= KEYS; key++) {
  if (work === "expect") {
    await app.send("j");
    await app.expect(answer(key));
  } else {
    await app.press("j");
    const { text } = await app.screen();
    if (!text.includes(answer(key))) throw new Error(`a wrong screen:\n${text}`);
  }
}
console.log((performance.now() - start) / 1000 / KEYS);
await app.close();
