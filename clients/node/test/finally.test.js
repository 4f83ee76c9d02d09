import assert from "node:assert/strict";
import { test } from "node:test";
import { spawn } from "ttyproof";

test("final steps run in order, and the first failure is the session's", async () => {
  const app = await spawn(["sh", "-c", "read code; exit $code"]);
  let status;
  await app.finally((it) => it.press("NoSuchKey"));
  await app.finally((it) => it.sendLine("7"));
  await app.finally(async (it) => (status = await it.exitAny()));
  await app.finally((it) => it.close());
  await assert.rejects(app.close(), /NoSuchKey/);
  assert.equal(status.code, 7);
  await assert.rejects(
    app.finally(() => {}),
    /closed/,
  );
});

test("they run when the test ends", async (outer) => {
  let hasRun = false;
  await outer.test("inner", async (inner) => {
    const app = await spawn(["cat"], { test: inner });
    await app.finally(async () => (hasRun = await app.isAlive()));
  });
  assert.ok(hasRun);
});
