// Has `drive` store goldens. One process does it for all sessions, so that it sees every visit.

import { spawnSync } from "node:child_process";
import { Connection, binary, checked, type Answer, type Visit } from "./connection.js";
import { TtyproofError, failProcess } from "./errors.js";
import { toJson } from "./values.js";

let connection: Connection | undefined;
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
  connection ??= new Connection([]);
  const request = { visits: withNewSources(visits, sentSources), passed };
  const asked = [connection.ask(request), connection.ask({ store: true })] as const;
  const [added, stored] = await Promise.all(asked);
  checked(added);
  // A test that has failed needs no second failure for a golden that is not stored.
  const error = checked(stored).errors.find(({ kind }) => passed || kind === "io");
  if (error) throw new TtyproofError(error.message, error.kind);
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
  const input = requests.map((it) => JSON.stringify(it, toJson) + "\n").join("");
  const { stdout } = spawnSync(binary(), ["drive"], { input, encoding: "utf8" });
  for (const line of stdout.trimEnd().split("\n")) {
    const answer = JSON.parse(line) as Answer;
    const error = answer.ok ? answer.errors?.[0] : answer;
    if (error) failProcess(error.message);
  }
});
