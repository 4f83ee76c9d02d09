// Crashes, warnings, and what an update may store.

import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { describe, test } from "node:test";
import { Project, RUNNERS, UPDATE } from "./project.js";

const CRASHED = `const crashed = async (test) => {
  const app = await spawn(["sh", "-c", "read x; echo dying; kill -ABRT $$"], { test });
  await app.press("Enter");
  return app;
};`;

for (const { name, file, head, args } of RUNNERS) {
  const isVitest = name === "vitest";
  const after = isVitest ? "onTestFinished" : "after";

  describe(name, () => {
    test("an unexpected crash fails the test, and is not stored", (context) => {
      const project = new Project(context);
      project.write(
        file,
        `${head} ${CRASHED}
        test("unasked", async (t) => {
          await (await crashed(t)).assertScreen();
          t.${after}(() => console.log("cleaned", "up"));
        });
        test("asked", async (t) => {
          const app = await crashed(t);
          await Promise.all([app.assertScreen(), app.exitAny()]);
        });
        test("own", async (t) => {
          await crashed(t);
          throw new Error("own reason");
        });`,
      );
      const said = project.node(args, 1, UPDATE);
      for (const part of [
        /fail 2|2 failed/,
        /signal ABRT[^]*\|dying/,
        /own reason/,
        /cleaned up/,
      ]) {
        assert.match(said, part);
      }
      assert.deepEqual(project.goldens(), [`${file}.asked.screen`]);
    });

    test("a warning reaches the runner, and its mask mends the golden", (context) => {
      const project = new Project(context);
      const write = (masks) =>
        project.write(
          file,
          `${head} test("a", async (test) => {
            const app = await spawn(["sh", "-c", "echo ran in 0.$$s; mktemp -du"], { test });
            ${masks.map((it) => `await app.${it};`).join("")} await app.assertScreen();
          });`,
        );
      write([]);
      const strict = { ...UPDATE, TTYPROOF_STRICT: "1" };
      project.node(args, 1, strict);
      assert.deepEqual(project.goldens(), []);
      const said = project.node(args, 0, UPDATE);
      assert.match(said, /warning: a\.test\..s:3: .*a duration.*a temporary path/);
      write(said.match(/(?<=`)mask\(.*?\)(?=`)/g));
      project.node(args, 0, strict);
      project.node(args, 0);
    });

    test("an update keeps the goldens of a test that is expected to fail", (context) => {
      const project = new Project(context);
      const source = `${head}
        const echo = (test) => spawn(["echo", "5"], { test });
        const marks = { ${isVitest ? "fails" : "todo"}: true };
        test("inline", marks, async (t) => (await echo(t)).assertScreen("|4"));
        test("file", marks, async (t) => (await echo(t)).assertScreen());
        test("late", async (t) => {
          await (await echo(t)).assertScreen("|4");
          t.${isVitest ? "skip" : "todo"}();
        });`;
      project.write(file, source);
      project.node(args, 0, UPDATE);
      assert.deepEqual([project.read(file), project.goldens()], [source, []]);
    });

    test("a late failure stores nothing, and leaves a report", (context) => {
      const project = new Project(context);
      const subtest = 'test("subtest", async (t) => { await look(t); await t.test("s", fail); });';
      project.write(
        file,
        `${head}
        const look = async (test) => (await spawn(["echo", "a"], { test })).assertScreen();
        const fail = () => { throw new Error("own reason"); };
        test("hook before", async (t) => { t.${after}(fail); await look(t); });
        test("hook after", async (t) => { await look(t); t.${after}(fail); });
        ${isVitest ? "" : subtest}`,
      );
      project.node(args, 1, { ...UPDATE, TTYPROOF_REPORT: "out" });
      assert.deepEqual(project.goldens(), []);
      assert.equal(readdirSync(project.path("out")).length, isVitest ? 2 : 3);
    });
  });
}

test("a forced exit loses no golden", (context) => {
  const project = new Project(context);
  const body = 'async (test) => (await spawn(["echo", "a"], { test })).assertScreen("")';
  project.write("a.test.js", `${RUNNERS[0].head}\ntest("a", ${body});\ntest("b", ${body});`);
  project.node(["--test", "--test-force-exit"], 0, UPDATE);
  assert.equal(project.read("a.test.js").match(/\|a/g).length, 2);
});

test("without a runner, a crash fails the process and is stored only if asked for", (context) => {
  const project = new Project(context);
  const endings = { closed: "await app.close()", open: "", asked: "await app.exitAny()" };
  for (const [name, ending] of Object.entries(endings)) {
    const steps = `const app = await crashed(); await app.assertScreen({ name: "${name}" });`;
    project.write("a.js", `import { spawn } from "ttyproof"; ${CRASHED} ${steps} ${ending}`);
    const said = project.node(["a.js"], name === "asked" ? 0 : 1, UPDATE);
    assert.equal(said.includes("signal ABRT"), name !== "asked");
  }
  assert.deepEqual(project.goldens(), ["a.js@asked.screen"]);
});

test("another update of the same file is merged", (context) => {
  const project = new Project(context);
  project.write(
    "a.js",
    `import { execFileSync } from "node:child_process"; import { spawn } from "ttyproof";
    const echo = (word) => spawn(["echo", word]);
    if (process.argv[2]) await (await echo("other")).assertScreen("");
    else {
      await (await echo("first")).assertScreen("");
      execFileSync(process.execPath, ["a.js", "other"]);
      await (await echo("last")).assertScreen("");
    }`,
  );
  project.node(["a.js"], 0, UPDATE);
  assert.deepEqual(project.read("a.js").match(/(?<=\|)\w+/g), ["other", "first", "last"]);
});

test("a golden is taken back if vitest's `aroundEach` fails its test", (context) => {
  const [project, { file, head, args }] = [new Project(context), RUNNERS[1]];
  const source = `${head} import { aroundEach } from "vitest";
    aroundEach(async (run) => { await run(); throw new Error("own reason"); });
    test("a", async (test) => (await spawn(["echo", "a"], { test })).assertScreen(""));`;
  project.write(file, source);
  assert.match(project.node(args, 1, UPDATE), /own reason/);
  assert.equal(project.read(file), source);
});
