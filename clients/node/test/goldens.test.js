import assert from "node:assert/strict";
import { chmodSync, readdirSync, statSync } from "node:fs";
import { describe, test } from "node:test";
import { Project, RUNNERS, UPDATE } from "./project.js";

// In these two, ´ stands for a backtick and § for a dollar sign.
const BEFORE = String.raw`

// A comment that a compiler drops.
test("one", async (test) => {
  const app = await spawn(["echo", "é"], { size: [9, 2], test });
  await ["é😀", app][1].assertScreen(""); await app.assertScreen('|old', { now: true }); // stays
  await app
    .assertScreen(
      /* why */ ´|old´,
    );
});
test("two", async (test) => {
  const app = await spawn(["printf", "%s", "a\\"], { test, files: { "f,": "\\´§{x}" } });
  for (const _ of "ab") await app.assertScreen(String.raw´|\old´);
  await app.assertFile(["f", ""].join(","), "");
  await app.assertScreen("|a\\");
});
`;
const AFTER = String.raw`

// A comment that a compiler drops.
test("one", async (test) => {
  const app = await spawn(["echo", "é"], { size: [9, 2], test });
  await ["é😀", app][1].assertScreen(´
    size 9x2
    |é
    cursor row=1 col=0
  ´); await app.assertScreen(´
    |é
  ´, { now: true }); // stays
  await app
    .assertScreen(
      /* why */ ´
        |é
      ´,
    );
});
test("two", async (test) => {
  const app = await spawn(["printf", "%s", "a\\"], { test, files: { "f,": "\\´§{x}" } });
  for (const _ of "ab") await app.assertScreen(String.raw´
    |a\
  ´);
  await app.assertFile(["f", ""].join(","), ´
    |\\\´\§{x}
  ´);
  await app.assertScreen("|a\\");
});
`;

for (const { name, file, head, args } of RUNNERS) {
  describe(name, () => {
    test("inline goldens are rewritten, and no other byte", (context) => {
      const project = new Project(context);
      const saved = (text) => {
        const code = head + text.replaceAll("´", "`").replaceAll("§", "$");
        return "\ufeff" + code.replaceAll("\n", "\r\n");
      };
      project.write(file, saved(BEFORE));
      chmodSync(project.path(file), 0o640);
      project.node(args, 0, UPDATE);
      assert.equal(project.read(file), saved(AFTER));
      assert.equal(statSync(project.path(file)).mode & 0o777, 0o640);
      project.node(args, 0);
    });

    test("each file golden has a name of its own", (context) => {
      const project = new Project(context);
      project.write(
        file,
        `${head}
        for (const word of ["a/b", "a b", "A b", "x".repeat(300), "x".repeat(301)]) {
          test(word, async (test) => (await spawn(["echo", word], { test })).assertScreen());
        }
        describe("group", () => {
          test("a b", async (test) => (await spawn(["echo", "inner"], { test })).assertScreen());
        });
        test("two", async (test) => {
          await (await spawn(["echo", "1"], { test, size: [5, 2] })).assertScreen();
          await (await spawn(["true"], { test, files: { f: "text" } })).assertFile("f");
          await (await spawn(["echo", "3"])).assertScreen({ name: "two" });
        });`,
      );
      assert.match(project.node(args, 1), /run with TTYPROOF_UPDATE=1 to fill it in/);
      assert.deepEqual(project.goldens(), []);
      project.node(args, 0, UPDATE);
      assert.equal(new Set(project.goldens().map((it) => it.toLowerCase())).size, 9);
      const golden = (own) => project.read(`__screens__/${file}${own}.screen`);
      assert.equal(golden(".two"), "size 5x2\n|1\ncursor row=1 col=0\n");
      assert.equal(golden(".two.2"), "|text\n");
      assert.match(golden("@two"), /\|3/);
      project.node(args, 0);
    });

    test("a golden in doubt is not stored", (context) => {
      const project = new Project(context);
      const source = `${head}
        const echo = (word, test) => spawn(["echo", word], { test });
        test("loop", async () => {
          for (const word of "ab") await (await echo(word)).assertScreen("");
        });
        test("held at first", async () => {
          for (const word of "ab") await (await echo(word)).assertScreen("|a");
        });
        test("at once", async () => {
          const apps = [await echo("a"), await echo("b")];
          await Promise.all(apps.map((app) => app.assertScreen({ name: "same" })));
        });
        test("fails later", async (test) => {
          const app = await echo("a", test);
          await app.assertScreen("");
          await app.assertScreen();
          throw new Error("own reason");
        });
        test("indirect", async () => {
          const golden = "|b";
          for (const word of "ba") await (await echo(word)).assertScreen(golden);
        });
        for (const _ of "ab") test("twin", async (test) => {
          await (await echo("a", test)).assertScreen();
          throw new Error("own reason");
        });`;
      project.write(file, source);
      const said = project.node(args, 1, UPDATE);
      assert.match(said, /fail 7|7 failed/);
      assert.match(said, /reached more than once/);
      assert.match(said, /a\.test\..s:21: cannot store this golden: it is no plain string/);
      assert.match(said, /two tests are named "twin"/);
      assert.deepEqual([project.read(file), project.goldens()], [source, []]);
    });

    test("a failure points at the test, shows the screen and leaves a report", (context) => {
      const project = new Project(context);
      project.write(
        file,
        `${head}

        // A comment that a compiler drops.
        test("step", async (test) => {
          const app = await spawn(["sh", "-c", "echo shown; read x"], { test });
          await app.see("other");
        });
        test("own", async (test) => {
          await spawn(["cat"], { test });
          throw new Error("own reason");
        });
        test("passes", async (test) => {
          await (await spawn(["true"], { test })).exit(1).catch(() => {});
        });`,
      );
      const said = project.node(args, 1, { TTYPROOF_REPORT: "out" });
      assert.match(said, /TtyproofError\]?: a\.test\..s:6\b[^]*\|shown[^]*a\.test\..s:6:21/);
      assert.doesNotMatch(said, /ttyproof\/dist/);
      const pages = readdirSync(project.path("out")).toSorted();
      assert.equal(pages.length, 2);
      assert.match(project.read(`out/${pages[0]}/index.html`), /own reason/);
    });

    test("an unmet `require` is no pass", (context) => {
      const project = new Project(context);
      const body = 'await (await spawn(["true"], { test })).require("absent")';
      project.write(file, `${head} test("a", async (test) => { ${body} });`);
      const [status, says] = name === "vitest" ? [0, /1 skipped/] : [1, /requires absent/];
      assert.match(project.node(args, status), says);
    });
  });
}

test("a source that is edited meanwhile is left alone", (context) => {
  const project = new Project(context);
  const source = `import { appendFileSync } from "node:fs"; import { spawn } from "ttyproof";
    const app = await spawn(["echo", "a"]);
    await app.assertScreen("|a");
    appendFileSync("a.js", "// an edit");
    await app.assertScreen("");`;
  project.write("a.js", source);
  assert.match(project.node(["a.js"], 1, UPDATE), /has changed while the tests ran/);
  assert.equal(project.read("a.js"), source + "// an edit");
});
