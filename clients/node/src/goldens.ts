// Tells `drive` whose golden an assertion is, and keeps an update's visits until they are stored.

import type { Caller } from "./caller.js";
import { checked, type Answer, type Request, type Visit } from "./connection.js";
import { TtyproofError } from "./errors.js";
import { findLiteral, type Method } from "./literals.js";
import type { Test } from "./runners.js";
import { store } from "./store.js";
import { wellFormed } from "./values.js";

export interface Check {
  /** Runs the assertion, with more fields for its request. */
  send(more: Request): Promise<Answer>;
  method: Method;
  golden: string | undefined;
  name: string | undefined;
  caller: Caller;
  test: Test | undefined;
}

/** Two tests may have one title. */
const owners = new Map<string, object>();
/** An update's first visit of each golden. */
const firstVisits = new Map<string, Visit>();

function identify({ golden, name, caller, test }: Check): Request {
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
  return request;
}

export async function checkGolden(check: Check): Promise<void> {
  const { send, golden, caller, test } = check;
  const request = identify(check);
  if (process.env.TTYPROOF_UPDATE !== "1") return void checked(await send(request));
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
  answer.remarks?.forEach((remark) => console.error(remark));
  if (answer.visit) {
    if (answer.visit.comparison !== "failed" && !firstVisits.has(key)) {
      firstVisits.set(key, answer.visit);
    }
    const visit = { ...answer.visit, literal: literal?.replaced(answer.visit.block ?? "") };
    if (test) test.visits.push(visit);
    else if (visit.comparison !== "failed") await store([visit], answer.ok);
  }
  checked(answer);
}
