// JavaScript's own values, as `drive` takes them.

import { types } from "node:util";
import { TtyproofError, wrong } from "./errors.js";

/** A position on the screen. */
export interface Cell {
  /** The row, numbered from 0 at the top. */
  row: number;
  /** The column, numbered from 0 at the left. */
  col: number;
}
/**
 * Text to search for: a string, which is matched literally, or a `RegExp`. In a regex, `^` and `$`
 * match at each line.
 */
export type Pattern = string | RegExp;
/** The end of the program's output, as one of the patterns of `expectAny`. */
export const EOF: { readonly eof: true } = Object.freeze({ eof: true });
/** A place for the mouse: a `Cell`, or a pattern, which stands for the middle cell of its match. */
export type Target = Pattern | Cell;
/** A duration: milliseconds, or a string such as `"50ms"`, `"90s"`, `"2m"`, `"1h"` or `"7d"`. */
export type Time = number | string;
/**
 * A range of rows or columns, from a start up to, but not including, an end. A negative number is
 * relative to the end of the screen, and `null` leaves that side open.
 */
export type Span = readonly [start: number | null, end: number | null];

/** The message does not quote the value, which may be a secret. */
export function notText(value: unknown): TtyproofError {
  return new TtyproofError(`expected text, and not ${typeof value}`);
}

export function wellFormed(text: string): string {
  return text.replace(/\p{Cs}/gu, "\ufffd");
}

/** A replacer for `JSON.stringify`. It looks at the value as it is before any `toJSON`. */
export function toJson(this: Record<string, unknown>, key: string): unknown {
  const value = this[key];
  if (typeof value === "string") {
    if (!/\p{Cs}/u.test(value)) return value;
    throw new TtyproofError("the text has a lone surrogate, so it is not Unicode");
  }
  if (value === undefined || typeof value === "boolean" || Number.isFinite(value)) return value;
  // No argument takes -0.5, so `drive` says what it expects there.
  if (typeof value !== "object") return -0.5;
  if (types.isUint8Array(value)) return { bytes: [...value] };
  if (!types.isRegExp(value)) return value;
  return { regex: value.source, flags: value.flags, dialect: "javascript" };
}

/** What `drive` says of a wrong field. */
export interface BadField {
  field?: (string | number)[];
  expected?: string;
  unsupported?: string;
}

export function argumentError(request: object, bad: BadField): TtyproofError {
  const { field = [], expected = "", unsupported } = bad;
  const value = field.reduce<unknown>((it, key) => (it as Record<string, unknown>)[key], request);
  if (unsupported === undefined) {
    return /^text($| or )/.test(expected) ? notText(value) : wrong(expected, value);
  }
  return new TtyproofError(
    `ttyproof cannot read the regex ${String(value)}: it has ${unsupported}`,
  );
}

/** A cell may be any object with a row and a column, such as a match. */
export function toTarget(value: Target | undefined): unknown {
  const cell = value as Cell | undefined;
  return cell?.row === undefined ? value : { row: cell.row, col: cell.col };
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
