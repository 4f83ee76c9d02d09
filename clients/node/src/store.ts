// Has `drive` store goldens. One process does it for all sessions, so that it sees every visit.

import { Connection, checked, type Visit } from "./connection.js";
import { TtyproofError } from "./errors.js";

let connection: Connection | undefined;

export async function store(visits: Visit[], passed: boolean): Promise<void> {
  connection ??= new Connection([]);
  const asked = [connection.ask({ visits, passed }), connection.ask({ store: true })] as const;
  const [added, stored] = await Promise.all(asked);
  checked(added);
  // A test that has failed needs no second failure for a golden that is not stored.
  const error = checked(stored).errors.find(({ kind }) => passed || kind === "io");
  if (error) throw new TtyproofError(error.message, error.kind);
}
