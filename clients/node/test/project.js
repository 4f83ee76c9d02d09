// A user's directory, in which a runner runs as a process of its own.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

const PACKAGE = fileURLToPath(new URL("..", import.meta.url));
const VITEST = join(PACKAGE, "node_modules/vitest");

export const UPDATE = { TTYPROOF_UPDATE: "1" };

export class Project {
  constructor(context) {
    this.folder = fs.mkdtempSync(join(tmpdir(), "a (user's) project "));
    context.after(() => fs.rmSync(this.folder, { recursive: true }));
    this.write("package.json", '{"type": "module"}');
    for (const name of ["package.json", "dist"]) {
      fs.cpSync(join(PACKAGE, name), this.path("node_modules/ttyproof", name), { recursive: true });
    }
    fs.symlinkSync(VITEST, this.path("node_modules/vitest"));
  }

  path(...names) {
    return join(this.folder, ...names);
  }

  write(name, text) {
    fs.mkdirSync(dirname(this.path(name)), { recursive: true });
    fs.writeFileSync(this.path(name), text);
  }

  read(name) {
    return fs.readFileSync(this.path(name), "utf8");
  }

  goldens() {
    const folder = this.path("__screens__");
    return fs.existsSync(folder) ? fs.readdirSync(folder).toSorted() : [];
  }

  node(args, status, variables = {}) {
    const env = { ...process.env, NODE_TEST_CONTEXT: undefined, NO_COLOR: "1", ...variables };
    const options = { cwd: this.folder, env, encoding: "utf8", timeout: 120_000 };
    const run = spawnSync(process.execPath, args, options);
    assert.equal(run.status, status, run.stdout + run.stderr);
    return run.stdout + run.stderr;
  }
}

/** `head` has one line. vitest's has types, which move the lines of the code that runs. */
export const RUNNERS = [
  {
    name: "node:test",
    file: "a.test.js",
    head: 'import { describe, test } from "node:test"; import { spawn } from "ttyproof";',
    args: ["--test", "--test-reporter=spec"],
  },
  {
    name: "vitest",
    file: "a.test.ts",
    head: 'import { describe, test } from "vitest"; import { spawn, type Cell } from "ttyproof";',
    args: [join(VITEST, "vitest.mjs"), "run", "--testTimeout=60000"],
  },
];
