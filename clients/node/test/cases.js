// The table that the other clients run too, for either runner.

import assert from "node:assert/strict";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { EOF, Session, TtyproofError, session } from "ttyproof";

const { cases } = JSON.parse(readFileSync(new URL("../../cases.json", import.meta.url)));
const camel = (name) => name.replace(/_(.)/g, (_, letter) => letter.toUpperCase());
const mapValues = (object, map) =>
  Object.fromEntries(Object.entries(object).map(([name, value]) => [name, map(value, name)]));

function revive(value, folder) {
  const inner = (it) => revive(it, folder);
  if (Array.isArray(value)) return value.map(inner);
  if (typeof value !== "object" || value === null) return value;
  if ("regex" in value) return new RegExp(value.regex, value.flags);
  if ("eof" in value) return EOF;
  if ("temporary" in value) return join(folder, value.temporary);
  return "bytes" in value ? Uint8Array.from(value.bytes) : mapValues(value, inner);
}

function part(result, shape) {
  if (result instanceof Uint8Array) return { bytes: [...result] };
  if (Array.isArray(shape)) return result.map((item, index) => part(item, shape[index]));
  if (typeof shape !== "object" || shape === null) return result;
  return mapValues(shape, (inner, name) => part(result[camel(name)], inner));
}

async function run(first, step, folder) {
  const [method, args] = Object.entries(step)[0];
  const narrow = (scope, [name, ...values]) => scope[camel(name)](...revive(values));
  const app = (step.in ?? []).reduce(narrow, step.on ? first.terminal(step.on) : first);
  const options = Object.entries(step.options ?? {}).map(([name, it]) => [camel(name), it]);
  const all = step.options ? [...args, Object.fromEntries(options)] : args;
  const result = app[camel(method)](...revive(all, folder));
  if (step.fails) {
    const [kind, says] = step.fails;
    const error = await result.then(assert.fail, (it) => it);
    assert.ok(error instanceof TtyproofError && error.message.includes(says), error);
    assert.equal(error.kind, kind);
    assert.match(error.stack.slice(error.stack.indexOf("\n    at ")), /^.*\n.*cases\.js:\d+/);
  } else if ("gives" in step) {
    assert.deepEqual(part(await result, step.gives), step.gives);
  } else {
    await result;
  }
}

export function register(test) {
  for (const [name, steps] of Object.entries(cases)) {
    test(name, async (context) => {
      const app = await session({ test: context });
      const folder = mkdtempSync(join(tmpdir(), "ttyproof-case-"));
      try {
        for (const step of steps) {
          await run(app, step, folder).catch((cause) => {
            throw new Error(JSON.stringify(step), { cause });
          });
        }
      } finally {
        rmSync(folder, { recursive: true });
      }
    });
  }

  test("the table has every method", () => {
    const methods = (step) => [Object.keys(step)[0], ...(step.in ?? []).map(([name]) => name)];
    const used = Object.values(cases).flat().flatMap(methods);
    const own = Object.getOwnPropertyNames(Session.prototype);
    assert.deepEqual(new Set(["constructor", ...used.map(camel)]), new Set(own));
  });
}
