// Pending and unused goldens.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { test } from "node:test";
import { Project, RUNNERS } from "./project.js";

const TESTS = `
const start = (t) => spawn(["cat", "text"], { test: t });
test("file", async (t) => {
  const app = await start(t);
  await app.assertScreen();
  await app.assertScreen("|older");
});
test("first", async (t) => (await start(t)).assertScreen("|old"));
describe("inner", () => {
  test("second", async (t) => (await start(t)).assertScreen("|old"));
  test("other", { skip: !!process.env.SKIP }, () => {});
});
`;

for (const { name, file, head, args } of RUNNERS) {
  test(`${name}: goldens are reviewed, and unused ones pruned`, (context) => {
    const project = new Project(context);
    const cache = { TTYPROOF_PENDING_DIR: project.path(".pending") };
    const run = (status, variables, ...more) =>
      project.node([...args, ...more], status, { ...cache, ...variables });
    project.write(file, head + TESTS);
    project.write("text", "new `${\nrows\n");
    assert.match(
      run(1, { TTYPROOF_REPORT: "out", TTYPROOF_QUICK: "rest" }),
      /pending; see `ttyproof review`/,
    );
    const options = { cwd: project.folder, env: { ...process.env, ...cache }, encoding: "utf8" };
    const review = (...words) =>
      spawnSync(process.env.TTYPROOF_BINARY ?? "ttyproof", ["review", ...words], options).stdout;
    assert.match(review("--accept", "out"), /4 accepted/);
    assert.match(review(), /nothing is pending/);

    project.write(`__screens__/${file}.gone.screen`, "|");
    const prune = { TTYPROOF_PRUNE: "1" };
    run(0, { ...prune, SKIP: "1" });
    run(0, prune, name === "vitest" ? "--testNamePattern=first" : "--test-name-pattern=first");
    assert.match(
      run(1, { TTYPROOF_STRICT: "1" }),
      /warning: no test uses the golden .*gone.screen/,
    );
    assert.match(run(0, prune), /deleted the unused golden/);
    assert.deepEqual(project.goldens(), [`${file}.file.screen`]);
  });
}
