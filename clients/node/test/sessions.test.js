// What is node's own: its values, and the life of the process behind a session.

import assert from "node:assert/strict";
import { chmodSync, existsSync, readFileSync } from "node:fs";
import { dirname } from "node:path";
import { test } from "node:test";
import { session, spawn } from "ttyproof";
import { Project, RUNNERS } from "./project.js";

test("closing ends the program and removes the sandbox", async () => {
  const app = await spawn(["cat"], { sandbox: true });
  const [pid, folder] = [await app.pid(), await app.folder()];
  assert.ok(existsSync(folder));
  await app[Symbol.asyncDispose]();
  assert.ok(!existsSync(folder));
  assert.throws(() => process.kill(pid, 0), { code: "ESRCH" });
});

for (const [ending, status] of [
  ["", 0],
  ["process.kill(process.pid, 'SIGKILL')", null],
]) {
  test(`an open session does not outlive node, or hold it: ${ending}`, async (context) => {
    const project = new Project(context);
    const watcher = await session({ test: context, cwd: project.folder });
    await watcher.run(["mkfifo", "line"]);
    await watcher.spawn(["cat", "line"]);
    project.write(
      "a.js",
      `import { spawn } from "ttyproof";
      const app = await spawn(["sh", "-c", "trap '' HUP; exec 3> line; echo up; sleep 600"]);
      console.log((await app.see("up")).text);
      ${ending}`,
    );
    assert.equal(project.node(["a.js"], status), "up\n");
    await watcher.exit(0);
  });
}

test("steps that are not awaited run in order, and their failure is not lost", async (context) => {
  const app = await spawn(["cat"], { test: context });
  const other = await app.terminal("other").spawn(["cat"]);
  const steps = [app.type("a"), other.type("b"), app.type("c"), app.screen(), other.screen()];
  const screens = (await Promise.all(steps)).slice(3).map((screen) => screen.text);
  assert.deepEqual(screens, ["ac", "b"]);

  const project = new Project(context);
  project.write(
    "a.js",
    `import { spawn } from "ttyproof";
    const app = await spawn(["cat"]);
    app.see("never");
    await app.close();`,
  );
  assert.match(project.node(["a.js"], 1), /a\.js:3.*never/);
});

test("a wrong binary is named, and the one on PATH is found", (context) => {
  const project = new Project(context);
  project.write("a.js", 'import { session } from "ttyproof"; await session();');
  const scripts = [
    ["exit 2", /no answer \(status 2\)/],
    ["echo hello; exec cat", /no answer/],
    ["read x; echo '{\"protocol\": 1}'", /speaks protocol 1, and not 2/],
  ];
  for (const [script, says] of scripts) {
    project.write("other", `#!/bin/sh\n${script}`);
    chmodSync(project.path("other"), 0o755);
    assert.match(project.node(["a.js"], 1, { TTYPROOF_BINARY: "./other" }), says);
  }
  project.node(["a.js"], 0, { TTYPROOF_BINARY: "", PATH: dirname(process.env.TTYPROOF_BINARY) });
  const said = project.node(["a.js"], 1, { TTYPROOF_BINARY: "", PATH: "/absent" });
  assert.match(said, /cannot start ttyproof: ENOENT/);
});

test("long requests and answers", async (context) => {
  const app = await spawn(["sh", "-c", "yes 😀é | tr -d '\n' | head -c 600000"], {
    test: context,
    size: [999, 400],
  });
  await app.exit(0);
  await assert.rejects(app.see("x".repeat(17 << 20)), { kind: "request", message: /16 MiB/ });
  assert.equal((await app.screen()).rows.join(""), "😀é".repeat(100_000));
});

test("times are in milliseconds, and options are checked", async (context) => {
  const app = await spawn(["cat"], { test: context, quick: false, clock: true, timeout: 1500 });
  await assert.rejects(app.see("never"), /after 1500ms/);
  await assert.rejects(app.see("a", { styl: "bold" }), /unknown option `styl`/);
  await assert.rejects(app.see("a", "bold"), /an object with the options style/);
  await assert.rejects(app.assertScreen("|", { styld: true }), /unknown option `styld`/);
  await assert.rejects(app.assertScreen(undefined, { name: "absent" }), /@absent\.screen/);
  await assert.rejects((await session()).assertScreen(), /needs a name/);
  await assert.rejects(spawn(["cat"], { test: {} }), /the context of a test/);
});

test("a regex finds what JavaScript finds, or is refused", async (context) => {
  const text = "a b x{,2} ]-^ a.b é 😀";
  const app = await spawn(["echo", text], { test: context });
  const sources = String.raw`x{,2} [^]b [\]\-^]+ [\w-.]{3} \p{Ll}\s\u{1F600}/u \ud83d\ude00 A.B/gi
    [\0\b\cI\x5d] (?:a|x)(?<n>\.) 😀`;
  for (const [source, flags] of sources.split(/\s+/).map((it) => it.split("/"))) {
    const regex = new RegExp(source, flags);
    assert.equal((await app.see(regex)).text, regex.exec(text)[0]);
  }
  const refused = [
    ["a", "y", /the flag y/],
    ["a", "v", /the flag v/],
    ["\\Aa", "", /no escape/],
    ["\\p{L}", "", /no escape/],
    ["(?<a>x)\\k<a>", "", /a backreference/],
    ["[]", "", /nothing in it/],
  ];
  for (const [source, flags, says] of refused) {
    await assert.rejects(app.seeNo(new RegExp(source, flags)), says);
  }
});

for (const page of ["clients/node/README.md", "docs/reference/node.md"]) {
  test(`the examples in ${page} pass`, (context) => {
    const project = new Project(context);
    const text = readFileSync(new URL(`../../../${page}`, import.meta.url), "utf8");
    const examples = [...text.matchAll(/```js\n([^]*?)```/g)].map((found) => found[1]);
    project.write("a.test.js", examples.join("\n"));
    const said = project.node(["--test", "--test-reporter=tap"], 0);
    assert.match(said, new RegExp(`# pass ${examples.length}\\n`));
  });
}

const readsASecret = (options) => `
  const [app, secret] = [await spawn(["cat"], ${options}), "zq81" + "hunter77"];
  await app.typeSecret("PW", { value: secret });
  const screen = await app.screen();
  console.log(screen, JSON.stringify(screen), "found:", screen.text.includes(secret));
  (await import("node:assert")).strictEqual(screen.text, "");`;

for (const { name, file, head, args } of [
  ...RUNNERS,
  { name: "no runner", file: "a.js", args: ["a.js"] },
]) {
  test(`a secret on the screen is found and never printed: ${name}`, (context) => {
    const project = new Project(context);
    const text = head
      ? `${head} test("a", async (test) => { ${readsASecret("{ test }")} });`
      : `import { spawn } from "ttyproof"; ${readsASecret("{}")}`;
    project.write(file, text);
    const output = project.node(args, 1);
    assert.match(output, /found: true/);
    assert.doesNotMatch(output, /zq81hun/);
  });
}
