// Stores the goldens that an update has found.

import { randomUUID } from "node:crypto";
import * as fs from "node:fs";
import { dirname, join } from "node:path";
import { TtyproofError, reason } from "./errors.js";

/** The part of a file's text that is a golden, and what an update has found for it. */
export class Site {
  /** The new block; `null` if the golden holds, and `undefined` until that is known. */
  block: string | null | undefined;
  isVetoed = false;

  constructor(
    readonly file: GoldenFile,
    readonly start: number,
    readonly end: number,
    readonly spell: (block: string) => string,
  ) {}
}

const files = new Map<string, GoldenFile>();

/** Each byte is a character, so that those that are not UTF-8 survive. */
function read(path: string): string | null {
  try {
    return fs.readFileSync(path, "latin1");
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ENOENT") return null;
    throw new TtyproofError(`cannot read ${path}: ${reason(error)}`, "io");
  }
}

export const decoded = (bytes: string) => Buffer.from(bytes, "latin1").toString();
export const encoded = (text: string) => Buffer.from(text).toString("latin1");

/** It is always made anew from what it held at first: positions in a stack count in that, and a
 * later visit can take a golden back. */
export class GoldenFile {
  readonly original: string | null;
  readonly newline: string;
  /** The code that runs may be of an earlier version. */
  readonly isNewerThanProcess: boolean;
  #written: string | null;
  readonly #sites = new Map<number, Site>();

  private constructor(readonly path: string) {
    this.original = this.#written = read(path);
    this.newline = /\r?\n/.exec(this.original ?? "")?.[0] ?? "\n";
    const changed = fs.statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
    this.isNewerThanProcess = performance.timeOrigin < changed && changed <= Date.now() + 1;
  }

  static at(path: string): GoldenFile {
    const file = files.get(path) ?? new GoldenFile(path);
    files.set(path, file);
    return file;
  }

  site(start: number, end: number, spell: (block: string) => string): Site {
    const site = this.#sites.get(start) ?? new Site(this, start, end, spell);
    this.#sites.set(start, site);
    return site;
  }

  whole(): Site {
    const spell = (block: string) => (block + "\n").replaceAll("\n", this.newline);
    return this.site(0, Infinity, spell);
  }

  store(): void {
    let content = this.original;
    for (const site of [...this.#sites.values()].sort((a, b) => b.start - a.start)) {
      if (typeof site.block !== "string" || site.isVetoed) continue;
      const old: string = content ?? "";
      content = old.slice(0, site.start) + encoded(site.spell(site.block)) + old.slice(site.end);
    }
    if (content === this.#written) return;
    try {
      if (read(this.path) !== this.#written) throw new Error("it has changed while the tests ran");
      replace(this.path, content);
    } catch (error) {
      throw new TtyproofError(`cannot write ${this.path}: ${reason(error)}`, "io");
    }
    this.#written = content;
  }
}

function replace(name: string, content: string | null): void {
  if (content === null) return fs.unlinkSync(name);
  const old = fs.statSync(name, { throwIfNoEntry: false });
  const path = old ? fs.realpathSync(name) : name;
  fs.mkdirSync(dirname(path), { recursive: true });
  const draft = join(dirname(path), `.ttyproof-${randomUUID()}`);
  try {
    fs.writeFileSync(draft, content, { encoding: "latin1", flag: "wx", flush: true });
    if (old) fs.chmodSync(draft, old.mode);
    fs.renameSync(draft, path);
  } finally {
    fs.rmSync(draft, { force: true });
  }
}
