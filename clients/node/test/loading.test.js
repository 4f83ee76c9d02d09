import assert from "node:assert/strict";
import { renameSync, symlinkSync, mkdirSync } from "node:fs";
import { test } from "node:test";
import { Project, UPDATE } from "./project.js";

/** Takes from each context what node 20.0 does not give it. */
const EARLY_NODE = `
  for (const name of ["fullName", "filePath", "passed", "error"]) {
    delete Object.getPrototypeOf(test)[name];
  }
  Object.defineProperty(test, "signal", { value: new AbortController().signal });`;

const source = (tests, prepare = "") => `
  import { describe, test } from "node:test";
  import { spawn } from "ttyproof";
  const shows = (word) => async (test) => {
    ${prepare}
    await (await spawn(["echo", word], { test })).assertScreen();
  };
  ${tests}`;

const NESTED = `
  describe("outer", () => describe("inner", () => test("a", shows("1"))));
  test("parent", (parent) => parent.test("b", shows("2")));
  test("top", shows("3"));`;

test("`require` and `import` give the same module", (context) => {
  const project = new Project(context);
  project.write(
    "a.cjs",
    `const assert = require("node:assert/strict");
    const required = require("ttyproof");
    import("ttyproof").then(async (imported) => {
      for (const name in required) assert.equal(imported[name], required[name]);
      await (await required.spawn(["echo", "a"])).assertScreen("");
    });`,
  );
  project.node(["a.cjs"], 0, UPDATE);
  assert.match(project.read("a.cjs"), /\|a\n/);
});

test("without the platform's package, the command on PATH is used", (context) => {
  const project = new Project(context);
  const commands = { "node_modules/.bin": "/bin/false", bin: process.env.TTYPROOF_BINARY };
  for (const [folder, command] of Object.entries(commands)) {
    mkdirSync(project.path(folder));
    symlinkSync(command, project.path(folder, "ttyproof"));
  }
  const args = ["-e", 'require("ttyproof").session()', "--input-type=commonjs"];
  const PATH = `${project.path("node_modules/.bin")}:${project.path("bin")}`;
  project.node(args, 0, { TTYPROOF_BINARY: "", PATH });
  const said = project.node(args, 1, { TTYPROOF_BINARY: "", PATH: project.folder });
  assert.match(said, /install @ttyproof\/\w+-\w+, the optional dependency/);
});

test("an early node 20 stores the same goldens, and none of a failed test", (context) => {
  const project = new Project(context);
  const fails = 'test("fails", (it) => shows("4")(it).then(() => Promise.reject(new Error())));';
  project.write("a.js", source(NESTED + fails, EARLY_NODE));
  project.node(["a.js"], 1, UPDATE);
  assert.equal(project.goldens().length, 3);
  project.write("a.js", source(NESTED));
  project.node(["a.js"], 0, { TTYPROOF_STRICT: "1" });
});

test("a golden that 0.2.0 has named without its suites is used, unless that is in doubt", (context) => {
  const project = new Project(context);
  project.write("a.js", source(NESTED));
  project.node(["a.js"], 0, UPDATE);
  const [a, b] = project.goldens().map((it) => project.path("__screens__", it));
  renameSync(a, project.path("__screens__/a.js.a.screen"));
  renameSync(b, project.path("__screens__/a.js.b.screen"));
  const names = project.goldens();
  for (const prepare of ["", EARLY_NODE]) {
    project.write("a.js", source(NESTED, prepare));
    project.node(["a.js"], 0, { TTYPROOF_PRUNE: "1" });
    assert.deepEqual(project.goldens(), names);
  }

  project.write("a.js", source(`describe("new", () => test("top", shows("3"))); ${NESTED}`));
  assert.match(project.node(["a.js"], 1), /has no golden yet/);
});
