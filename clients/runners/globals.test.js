// For Jest and `bun test`, whose tests have no context.
const { spawn } = require("ttyproof");

const crash = () => spawn(["sh", "-c", "echo hi; kill -SEGV $$"]);

test("a golden", async () => {
  process.env.WORD = "tea";
  const app = await spawn(["sh", "-c", "echo got $WORD"], { size: [20, 2] });
  await app.assertScreen("");
  expect((await app.screen()).size).toStrictEqual([20, 2]);
  await app.close();
});

test("a crash in a session that is closed", async () => {
  const app = await crash();
  await app.see("hi");
  await app.close();
});

test("a crash in a session that stays open", async () => {
  await (await crash()).see("hi");
});
