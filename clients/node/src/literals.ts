// Finds an inline golden in a test's source, and spells a new one.

import { runInNewContext } from "node:vm";
import { GoldenFile, decoded, encoded, type Site } from "./ledger.js";
import type { Place } from "./origin.js";

export type Method = "assertScreen" | "assertFile";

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

/** Where the arguments start, of the call at this place. */
function callAt(source: string, { line, column }: Place, method: Method): number | undefined {
  const ends = [...source.matchAll(LINE_END)].map((end) => end.index + end[0].length);
  const start = [0, ...ends][line - 1] ?? source.length;
  const bytes = source.slice(start, ends[line - 1]);
  const at = encoded(decoded(bytes).slice(0, column - 1)).length;
  // A source map may point a little before the name, or into it.
  const calls = [...bytes.matchAll(new RegExp(String.raw`\b${method}\s*\(`, "g"))];
  const openings = calls.map((call) => call.index + call[0].length);
  const opening = openings.find((it) => it > at);
  return opening === undefined ? undefined : start + opening;
}

/** The literal that the call at this place has passed, or why there is none. */
export function findLiteral(place: Place, method: Method, golden: string): Site | string {
  const file = GoldenFile.at(place.file);
  const source = file.original;
  if (source === null) return "its source cannot be found";
  if (file.isNewerThanProcess) return "its file has changed while the tests ran; run them again";
  let at = callAt(source, place, method) ?? source.length;
  if (method === "assertFile") at = afterArgument(source, at);
  const [, gap = "", literal] = matchAt(GOLDEN, source, at) ?? [];
  if (literal === undefined || runInNewContext(decoded(literal)) !== golden) {
    return `it is no plain string in a call of \`${method}\` at this line`;
  }
  const start = at + gap.length;
  const indent = matchAt(/[ \t]*/y, source, source.lastIndexOf("\n", start) + 1)?.[0] ?? "";
  return file.site(start, start + literal.length, (block) => spell(block, indent, file.newline));
}

/** A raw template where that keeps the columns in line. */
function spell(block: string, indent: string, newline: string): string {
  const isRaw = block.includes("\\") && !/`|\$\{/.test(block);
  const text = isRaw ? block : block.replace(/[\\`]|\$\{/g, "\\$&");
  const deeper = indent + (indent.includes("\t") ? "\t" : "  ");
  const rows = text.split("\n").map((row) => deeper + row);
  return [isRaw ? "String.raw`" : "`", ...rows, indent + "`"].join(newline);
}
