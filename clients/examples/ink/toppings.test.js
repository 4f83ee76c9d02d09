// Install ttyproof with `npm install --save-dev`, then run `npm test`.

import { test } from "node:test";
import { spawn } from "ttyproof";

const start = (t) => spawn(["node", "toppings.js"], { size: [30, 6], timeout: "30s", test: t });

test("starts on the first topping", async (t) => {
  const app = await start(t);
  await app.assertScreen({ styled: true });
});

test("ticks and orders", async (t) => {
  const app = await start(t);
  await app.press("Down Space");
  await app.see("onions", { style: "bold" });
  await app.press("Enter");
  await app.exit(0);
  await app.assertScreen(`
    size 30x6
    |[ ] olives
    |[x] onions
    |[ ] peppers
    |Ordered.
    cursor row=4 col=0
  `);
  await app.checkRestored();
});
