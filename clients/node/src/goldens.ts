// Compares with a golden, or in an update stores one.

import { createHash } from "node:crypto";
import { basename, dirname, join } from "node:path";
import { TtyproofError } from "./errors.js";
import { GoldenFile, type Site } from "./ledger.js";
import type { Answer, Request } from "./link.js";
import { findLiteral, type Method } from "./literals.js";
import { shown, type Origin } from "./origin.js";
import type { Test } from "./runners.js";
import * as syntax from "./syntax.js";

export interface Check {
  /** Runs the statement, with more fields for its request. */
  ask(more: Request): Promise<Answer>;
  method: Method;
  golden: string | undefined;
  name: string | undefined;
  origin: Origin;
  test: Test | undefined;
}

const NOT_STORED =
  "The golden is not stored: it is reached more than once, and the screens or texts differ.";

/** Two tests may have one title. */
const owners = new Map<string, object>();

/** Differs for different names, also where letter case does not count. */
function stem(name: string): string {
  if (/^[a-z0-9_ ]{1,60}$/.test(name)) return name.replaceAll(" ", "-");
  const readable = name.replace(/\W+/g, "-").slice(0, 60).replace(/^-|-$/g, "");
  return `${readable}~${createHash("sha256").update(name).digest("hex").slice(0, 8)}`;
}

function pathOf({ name, origin, test }: Check): string {
  const file = test?.runner.file ?? origin.place.file;
  let own = test ? "." + stem(test.runner.name) : "";
  if (name !== undefined) {
    own += "@" + stem(syntax.string(name));
  } else if (test === undefined) {
    throw new TtyproofError(
      "a golden in a file needs a name: pass {name}, or the test's context to `spawn` as {test}",
    );
  } else if (++test.unnamedGoldens > 1) {
    own += `.${test.unnamedGoldens}`;
  }
  const path = join(dirname(file), "__screens__", `${basename(file)}${own}.screen`);
  if (test) {
    const { identity, name: title } = test.runner;
    if ((owners.get(path) ?? identity) !== identity) {
      throw new TtyproofError(`two tests are named "${title}", so they would share a golden`);
    }
    owners.set(path, identity);
  }
  return path;
}

function isFailure(error: unknown): error is TtyproofError {
  return error instanceof TtyproofError && ["timeout", "ended", "mismatch"].includes(error.kind);
}

export async function checkGolden(check: Check): Promise<void> {
  const { ask, golden, origin } = check;
  if (golden !== undefined && check.name !== undefined) {
    throw new TtyproofError("a golden is either inline or has a name");
  }
  const updates = process.env.TTYPROOF_UPDATE === "1";
  if (golden === undefined) {
    const path = pathOf(check);
    if (updates) return update(check, GoldenFile.at(path).whole(), { golden: path });
    await ask({ golden: path }).catch((error: unknown) => {
      if (isFailure(error)) error.message += `\nThe golden's file is ${shown(path)}`;
      throw error;
    });
    return;
  }
  const content = { block: syntax.string(golden) };
  if (!updates) return void (await ask(content));
  const site = findLiteral(origin.place, check.method, golden);
  if (typeof site !== "string") return update(check, site, content);
  if ((await ask({ ...content, propose: true })).blocks.length > 0) {
    throw new TtyproofError(
      `${origin.file}:${origin.place.line}: cannot store this golden: ${site}`,
    );
  }
}

function veto(site: Site): void {
  site.isVetoed = true;
  site.file.store();
}

async function update({ ask, test }: Check, site: Site, content: Request): Promise<void> {
  test?.atEnd((failure) => failure === undefined || veto(site));
  try {
    if (site.block !== undefined) {
      return void (await ask(site.block === null ? content : { block: site.block }));
    }
  } catch (error) {
    if (isFailure(error)) {
      error.message += "\n" + NOT_STORED;
      veto(site);
    }
    throw error;
  }
  const { blocks, remarks = [] } = await ask({ ...content, propose: true });
  remarks.forEach((remark) => console.error(remark));
  const block = blocks[0] ?? null;
  // Another session may have been here in the meantime.
  if (site.block !== undefined && site.block !== block) {
    veto(site);
    throw new TtyproofError(NOT_STORED, "mismatch");
  }
  site.block = block;
  site.file.store();
}
