// Has `drive` store goldens. One process does it for all sessions, so that it sees every visit.

import { spawnSync } from "node:child_process";
import { resolve } from "node:path";
import { binary } from "./binary.js";
import { Connection, checked, type Answer, type Request, type Visit } from "./connection.js";
import { TtyproofError, failProcess, printNotes } from "./errors.js";
import { toJson, wellFormed } from "./values.js";

let connection: Connection | undefined;
const ask = (request: Request) => (connection ??= new Connection([])).ask(request);
const sentSources = new Set<unknown>();

/** A process needs each source only once. */
function withNewSources(visits: Visit[], sent: Set<unknown>): Visit[] {
  return visits.map((visit) => {
    const { source, ...literal } = visit.literal ?? {};
    if (source && sent.has(source)) return { ...visit, literal };
    sent.add(source);
    return visit;
  });
}

export async function store(visits: Visit[], passed: boolean): Promise<void> {
  const request = { visits: withNewSources(visits, sentSources), passed };
  const [added, stored] = await Promise.all([ask(request), ask({ store: true })]);
  checked(added);
  printNotes(stored.changes);
  // A test that has failed needs no second failure for a golden that is not stored.
  const error = checked(stored).errors.find(({ kind }) => passed || kind === "io");
  if (error) throw new TtyproofError(error.message, error.kind);
}

export function isUpdate(): boolean {
  return process.env.TTYPROOF_UPDATE === "1";
}

export function reportDirectory(): string | undefined {
  return process.env.TTYPROOF_REPORT ? resolve(process.env.TTYPROOF_REPORT) : undefined;
}

/** The new goldens of a test that has failed take the place of those of its last run. */
export async function keepPending(
  source: string,
  test: string,
  passed: boolean,
  pending: object[],
): Promise<void> {
  const request = { ended: wellFormed(test), source, passed, pending, report: reportDirectory() };
  const { remarks, count } = checked(await ask(request));
  printNotes(remarks);
  if (count) console.error("a new golden is pending; see `ttyproof review`");
}

/** For the end of the process, when nothing can be awaited. */
export function askNow(requests: object[]): Answer[] {
  const input = requests.map((it) => JSON.stringify(it, toJson) + "\n").join("");
  const { stdout } = spawnSync(binary(), ["drive"], { input, encoding: "utf8", env: process.env });
  return (stdout ?? "")
    .split("\n")
    .filter(Boolean)
    .map((line) => JSON.parse(line) as Answer);
}

const unstored = new Set<Visit[]>();

/** A forced exit does not wait for `store`. Call the result once that is done. */
export function storeAtExit(visits: Visit[]): () => void {
  if (visits.length > 0) unstored.add(visits);
  return () => unstored.delete(visits);
}

process.on("exit", () => {
  if (unstored.size === 0) return;
  const requests = [
    { visits: withNewSources([...unstored].flat(), new Set()), passed: true },
    { store: true },
  ];
  for (const answer of askNow(requests)) {
    const error = answer.ok ? answer.errors?.[0] : answer;
    if (error) failProcess(error.message);
  }
});
