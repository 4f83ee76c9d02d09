// Tells `drive` whose golden an assertion is, and keeps an update's visits until they are stored.

import type { Caller } from "./caller.js";
import { checked, errorOf, type Answer, type Request, type Visit } from "./connection.js";
import { TtyproofError, printNotes } from "./errors.js";
import { findLiteral, preload, type Method } from "./literals.js";
import type { SessionState } from "./state.js";
import { noteUsed } from "./unused.js";
import { isUpdate, keepPending, store } from "./store.js";
import { wellFormed } from "./values.js";

export interface Check {
  /** Runs the assertion, with more fields for its request. */
  send(more: Request): Promise<Answer>;
  method: Method;
  golden: string | undefined;
  name: string | undefined;
  caller: Caller;
  state: SessionState;
}

/** Two tests may have one title. */
const owners = new Map<string, object>();
/** An update's first visit of each golden. */
const firstVisits = new Map<string, Visit>();

// Under node:test, this is the test's file.
if (isUpdate() && process.argv[1]) preload(process.argv[1]);

function identify({ golden, name, caller, state: { test } }: Check): Request {
  if (golden !== undefined) return { block: golden, name, source: caller.location.file };
  if (test === undefined) {
    if (name !== undefined) return { name, source: caller.location.file };
    throw new TtyproofError(
      "a golden in a file needs a name: pass {name}, or the test's context to `spawn` as {test}",
    );
  }
  const { file, identity, name: title } = test.runner;
  const number = name === undefined ? ++test.unnamedGoldens : undefined;
  const request = { name, number, source: file, test_name: wellFormed(title) };
  const key = JSON.stringify(request);
  if ((owners.get(key) ?? identity) !== identity) {
    throw new TtyproofError(`two tests are named "${title}", so they would share a golden`);
  }
  owners.set(key, identity);
  const former = test.runner.formerName?.();
  return { ...request, former_name: former && wellFormed(former) };
}

/** Outside an update. A new golden waits for the test's outcome, if there is a test. */
async function conclude(check: Check, answer: Answer): Promise<void> {
  const { golden, name, method, caller, state } = check;
  const { location } = caller;
  const pending = (answer.pending ? [answer.pending] : []).map((it) => {
    const found = golden === undefined ? "" : findLiteral(location, method, golden);
    if (typeof found === "string") return it;
    return { ...it, literal: { ...found.replaced(it.block), source: undefined } };
  });
  if (state.test) state.test.pending.push(...pending);
  else await keepPending(location.file, name ?? `line ${location.line}`, answer.ok, pending);
  if (state.test && answer.go_on) state.test.errors.push(caller.attachStack(errorOf(answer)));
  else checked(answer);
}

export async function checkGolden(check: Check): Promise<void> {
  const { golden, caller, state } = check;
  const send = async (more: Request) => noteUsed(await check.send(more));
  const { test } = state;
  const request = { ...identify(check), dialect: "javascript" };
  // The goldens of a test that is expected to fail state what the program should show.
  if (!isUpdate() || test?.runner.isExempt()) return conclude(check, await send(request));
  const literal =
    golden === undefined ? undefined : findLiteral(caller.location, check.method, golden);
  if (typeof literal === "string") {
    if (checked(await send({ ...request, update: true })).blocks.length === 0) return;
    throw new TtyproofError(
      `${caller.file}:${caller.location.line}: cannot store this golden: ${literal}`,
    );
  }
  const key = JSON.stringify([request, literal?.range]);
  const answer = await send({ ...request, update: true, earlier: firstVisits.get(key) });
  printNotes(answer.remarks);
  const record = async (found: Visit) => {
    if (found.comparison !== "failed" && !firstVisits.has(key)) firstVisits.set(key, found);
    const visit = { ...found, literal: literal?.replaced(found.block ?? "") };
    if (test) test.visits.push(visit);
    else if (visit.comparison !== "failed") await store([visit], answer.ok);
  };
  if (answer.visit) {
    const { withheld, ...visit } = answer.visit;
    if (withheld === undefined) await record(visit);
    else await state.onRelease(withheld, () => record(visit));
  }
  checked(answer);
}
