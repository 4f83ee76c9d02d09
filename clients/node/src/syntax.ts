// Writes a test's values as parts of statements, so that each stays one value.

import { types } from "node:util";
import { TtyproofError, wrong } from "./errors.js";
import { translate } from "./regex.js";

/** A place on the screen, counted from 0. */
export interface Cell {
  row: number;
  col: number;
}
/** A string is literal text. */
export type Pattern = string | RegExp;
/** A pattern stands for its middle cell. */
export type Target = Pattern | Cell;
/** Milliseconds, or a time such as `"90s"`. */
export type Time = number | string;
/** A start, and an end that is left out. `null` leaves one open. */
export type Span = readonly [start: number | null, end: number | null];

/** The message does not quote the value, which may be a secret. */
export function string(value: string): string {
  if (typeof value !== "string") throw new TtyproofError(`expected text, and not ${typeof value}`);
  if (/\p{Cs}/u.test(value)) {
    throw new TtyproofError("the text has a lone surrogate, so it is not Unicode");
  }
  return value;
}

function escape(char: string): string {
  return '\\"$'.includes(char) ? "\\" + char : `\\u{${char.charCodeAt(0).toString(16)}}`;
}

export function text(value: string): string {
  return `"${string(value).replace(/[\\"$\p{Cc}]/gu, escape)}"`;
}

export function data(value: string | Uint8Array): string {
  if (!types.isUint8Array(value)) return text(value);
  return `"${Buffer.from(value).toString("hex").replace(/../g, "\\x$&")}"`;
}

export function word(value: string): string {
  return `$'${text(value).slice(1, -1).replaceAll("'", "\\'")}'`;
}

export function command(argv: readonly string[]): string {
  if (!Array.isArray(argv) || argv.length === 0) {
    throw wrong("a list of a program and its arguments", argv);
  }
  return argv.map(word).join(" ");
}

/** Keys or a style, which the statement's parser judges. */
function bare(value: string, what: string): string {
  if (typeof value !== "string" || /(?!\t)[\p{Cc}\p{Cs}]|\$\{/u.test(value))
    throw wrong(what, value);
  return value;
}

export function name(value: string, what: string): string {
  if (typeof value !== "string" || !/^[\w#+:.-]+$/.test(value)) throw wrong(what, value);
  return value;
}

export function keys(lists: readonly string[]): string {
  const what = 'keys, such as "Down Enter"';
  const joined = lists.map((list) => bare(list, what)).join(" ");
  if (/(^|\s)until(\s|$)/i.test(joined)) throw wrong(what, joined);
  return joined;
}

export function number(value: number, what: string): string {
  if (!Number.isSafeInteger(value) || value < 0) throw wrong(what, value);
  return String(value);
}

export function pattern(value: Pattern): string {
  return types.isRegExp(value) ? `/${translate(value)}/` : text(value);
}

export function styled(value: Pattern, options: { style?: string }): string {
  const { style = "" } = only(options, ["style"]);
  return `${pattern(value)} ${bare(style, 'a style, such as "red bold"')}`;
}

export function target(value: Target): string {
  if (typeof value === "string" || types.isRegExp(value)) return pattern(value);
  if (value?.row === undefined) throw wrong("text, a regex or {row, col}", value);
  return `row=${number(value.row, "a row")} col=${number(value.col, "a column")}`;
}

export function button(options: { button?: string }): string {
  const own = only(options, ["button"]).button ?? "left";
  return name(own, 'a button, such as "right" or "Ctrl+left"');
}

export function size(value: readonly number[]): string {
  const what = "a size as columns and rows, such as [80, 24]";
  if (!Array.isArray(value) || value.length !== 2) throw wrong(what, value);
  return value.map((length) => number(length, what)).join("x");
}

export function time(value: Time): string {
  const what = 'a time in milliseconds, or one such as "5s"';
  if (typeof value === "string") return name(value, what);
  if (!Number.isFinite(value) || value < 0) throw wrong(what, value);
  return `${Math.round(value)}ms`;
}

export function signal(value: string): string {
  return name(value, 'a signal, such as "TERM"');
}

function span(axis: string, value: Span | undefined): string {
  if (value === undefined) return "";
  const what = `${axis} as a start and an end, such as [1, 3]`;
  if (!Array.isArray(value) || value.length !== 2) throw wrong(what, value);
  return ` ${axis}=${value.map((end) => (end === null ? "" : number(end, what))).join("..")}`;
}

export const EXCERPT = ["rows", "cols", "scrollback"];

/** Options of `screen`, each after a blank. */
export function excerpt(part: { rows?: Span; cols?: Span; scrollback?: boolean }): string {
  return (part.scrollback ? " scrollback" : "") + span("rows", part.rows) + span("cols", part.cols);
}

/** An option that is misspelt would weaken a check in silence. */
export function only<T extends object>(options: T, known: readonly string[]): T {
  if (typeof options !== "object" || options === null) {
    throw new TtyproofError(`expected an object with the options ${known.join(", ")}`);
  }
  for (const option of Object.keys(options)) {
    if (!known.includes(option)) {
      throw new TtyproofError(`unknown option \`${option}\` (expected ${known.join(", ")})`);
    }
  }
  return options;
}
