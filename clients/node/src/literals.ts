// Finds an inline golden in a test's source, and spells a new one.

import { createHash } from "node:crypto";
import { readFileSync, statSync } from "node:fs";
import { runInNewContext } from "node:vm";
import type { Location } from "./caller.js";
import { TtyproofError, reason } from "./errors.js";

export type Method = "assertScreen" | "assertFile";

export interface Literal {
  /** In bytes. */
  range: [start: number, end: number];
  /** As `drive` takes it. */
  replaced(block: string): { source?: Uint8Array };
}

interface Source {
  /** Each byte is a character, so that offsets count bytes. */
  text: string;
  digest: string;
  /** The code that runs may be of an earlier version. */
  isNewerThanProcess: boolean;
  /** `drive` needs it to merge two updates at once. */
  content: Uint8Array | undefined;
}

const decoded = (bytes: string) => Buffer.from(bytes, "latin1").toString();
const MAX_SENT = 1 << 20;
const sources = new Map<string, Source>();

/** Positions in a stack are those of the file as it was loaded, so it is read once. */
function readSource(path: string): Source | undefined {
  try {
    if (sources.has(path)) return sources.get(path);
    const [bytes, changed] = [readFileSync(path), statSync(path).ctimeMs];
    sources.set(path, {
      text: bytes.toString("latin1"),
      digest: createHash("sha256").update(bytes).digest("hex"),
      isNewerThanProcess: performance.timeOrigin < changed && changed <= Date.now() + 1,
      content: bytes.length <= MAX_SENT ? new Uint8Array(bytes) : undefined,
    });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ENOENT") {
      throw new TtyproofError(`cannot read ${path}: ${reason(error)}`, "io");
    }
  }
  return sources.get(path);
}

/** Reads a source early, before another update can rewrite it. */
export function preload(path: string): void {
  try {
    readSource(path);
  } catch {
    // It matters only once a golden is sought there.
  }
}

const GAP = String.raw`(?:\s|//.*|/\*[^]*?\*/)*`;
const QUOTED = String.raw`"(?:\\[^]|[^\\"\n])*"|'(?:\\[^]|[^\\'\n])*'`;
const PLAIN_TEMPLATE = String.raw`\x60(?:\\[^]|\$(?!\{)|[^\\\x60$])*\x60`;
const GOLDEN = new RegExp(
  String.raw`(${GAP})(${QUOTED}|(?:String\.raw)?${PLAIN_TEMPLATE})${GAP}[,)]`,
  "y",
);
const TOKEN = new RegExp(String.raw`${QUOTED}|\x60(?:\\[^]|[^\\\x60])*\x60|//.*|[^]`, "y");
/** JavaScript's line ends, of which the last two are U+2028 and U+2029 in UTF-8. */
const LINE_END = /\r\n?|\n|\xe2\x80[\xa8\xa9]/g;

function matchAt(regex: RegExp, source: string, at: number): RegExpExecArray | null {
  regex.lastIndex = at;
  return regex.exec(source);
}

function afterArgument(source: string, start: number): number {
  let [at, depth] = [start, 0];
  for (let token; depth >= 0 && (token = matchAt(TOKEN, source, at)?.[0]);) {
    at += token.length;
    if (token === "," && depth === 0) return at;
    depth += Number("([{".includes(token)) - Number(")]}".includes(token));
  }
  return source.length;
}

/** Where the arguments start, of the call at this location. */
function callAt(source: string, { line, column }: Location, method: Method): number | undefined {
  const ends = [...source.matchAll(LINE_END)].map((end) => end.index + end[0].length);
  const start = [0, ...ends][line - 1] ?? source.length;
  const bytes = source.slice(start, ends[line - 1]);
  const at = Buffer.byteLength(decoded(bytes).slice(0, column - 1));
  // A source map may point a little before the name, or into it.
  const calls = [...bytes.matchAll(new RegExp(String.raw`\b${method}\s*\(`, "g"))];
  const openings = calls.map((call) => call.index + call[0].length);
  const opening = openings.find((it) => it > at);
  return opening === undefined ? undefined : start + opening;
}

/** The literal that the call at this location has passed, or why there is none. */
export function findLiteral(location: Location, method: Method, golden: string): Literal | string {
  const file = readSource(location.file);
  if (file === undefined) return "its source cannot be found";
  const { text: source, digest } = file;
  if (file.isNewerThanProcess) return "its file has changed while the tests ran; run them again";
  let at = callAt(source, location, method) ?? source.length;
  if (method === "assertFile") at = afterArgument(source, at);
  const [, gap = "", literal] = matchAt(GOLDEN, source, at) ?? [];
  if (literal === undefined || runInNewContext(decoded(literal)) !== golden) {
    return `it is no plain string literal in a call of \`${method}\` at this line`;
  }
  const start = at + gap.length;
  const indent = matchAt(/[ \t]*/y, source, source.lastIndexOf("\n", start) + 1)?.[0] ?? "";
  const newline = /\r?\n/.exec(source)?.[0] ?? "\n";
  const range: Literal["range"] = [start, start + literal.length];
  const replaced = (block: string) => {
    const replacement = spell(block, indent, newline);
    return { range, digest, replacement, source: block ? file.content : undefined };
  };
  return { range, replaced };
}

/** A raw template where that keeps the columns in line. */
function spell(block: string, indent: string, newline: string): string {
  const isRaw = block.includes("\\") && !/`|\$\{/.test(block);
  const text = isRaw ? block : block.replace(/[\\`]|\$\{/g, "\\$&");
  const deeper = indent + (indent.includes("\t") ? "\t" : "  ");
  const rows = text.split("\n").map((row) => deeper + row);
  return [isRaw ? "String.raw`" : "`", ...rows, indent + "`"].join(newline);
}
