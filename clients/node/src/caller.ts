// The place in the user's code from which a step is called.

import { sep } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { TtyproofError } from "./errors.js";

/** Lines and columns count from 1. */
export interface Location {
  file: string;
  line: number;
  column: number;
}

const PACKAGE = __dirname + sep;
const PACKAGE_URL = pathToFileURL(PACKAGE).href;
const START = process.cwd() + sep;
const FRAME = /^\s*at (?:async )?(?:[^/]*? \()?((?:file:\/\/)?\/.*):(\d+):(\d+)\)?$/;
const NOWHERE: Location = { file: "[unknown]", line: 1, column: 1 };

export function shown(path: string): string {
  return path.startsWith(START) ? path.slice(START.length) : path;
}

function isForeign(frame: string): boolean {
  // Bun gives our constructor's frame no file.
  return ![PACKAGE, PACKAGE_URL, "(unknown:"].some((it) => frame.includes(it));
}

function locationOf(frame: string): Location[] {
  const [, file, line, column] = FRAME.exec(frame) ?? [];
  if (file === undefined) return [];
  const path = file.startsWith("file:") ? fileURLToPath(file) : file;
  return [{ file: path, line: Number(line), column: Number(column) }];
}

/** The stack as the runner prints it, so with its source maps, less our own frames. */
function userFrames(): string[] {
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = 20;
  const stack = String(new Error().stack);
  Error.stackTraceLimit = limit;
  return stack.split("\n").slice(1).filter(isForeign);
}

const unprinted = (_: Error, sites: NodeJS.CallSite[]) => sites;

/** Printing a stack costs as much as a step, so known callers are told by their raw positions. */
function stackKey(entry: Function): string {
  const { prepareStackTrace, stackTraceLimit } = Error;
  const holder: { stack?: NodeJS.CallSite[] } = {};
  Error.prepareStackTrace = unprinted;
  Error.stackTraceLimit = SHOWN + 2;
  Error.captureStackTrace(holder, entry);
  const sites = holder.stack;
  Error.prepareStackTrace = prepareStackTrace;
  Error.stackTraceLimit = stackTraceLimit;
  let key = "";
  for (const site of sites ?? []) {
    key += `${site.getFileName()}:${site.getLineNumber()}:${site.getColumnNumber()}\n`;
  }
  return key;
}

/** How many of the user's frames an error shows. Up to two of ours lie above them. */
const SHOWN = 3;
const MAX_KNOWN = 10_000;
const known = new Map<string, Caller>();

/** It has to be taken before the first `await`, while the user's frames are on the stack. */
export class Caller {
  readonly #frames = userFrames().slice(0, SHOWN);
  readonly location = this.#frames.flatMap(locationOf)[0] ?? NOWHERE;
  readonly file = shown(this.location.file);

  /** `entry` is the function of ours that the user's code, or a method of the session, has called. */
  static of(entry: Function): Caller {
    const key = stackKey(entry);
    let caller = known.get(key);
    if (caller === undefined) {
      if (known.size === MAX_KNOWN) known.clear();
      known.set(key, (caller = new Caller()));
    }
    return caller;
  }

  /** Makes an error of ours point at the step. */
  attachStack(error: unknown): unknown {
    if (error instanceof TtyproofError) {
      error.stack = [`${error.name}: ${error.message}`, ...this.#frames].join("\n");
    }
    return error;
  }
}
