// JavaScript's own values, as `drive` takes them.

import { types } from "node:util";
import { TtyproofError, wrong } from "./errors.js";

/** A place on the screen, counted from 0. */
export interface Cell {
  row: number;
  col: number;
}
/** A string is literal text. */
export type Pattern = string | RegExp;
/** The end of the output, as a choice of `expectAny`. */
export const EOF: { readonly eof: true } = Object.freeze({ eof: true });
/** A pattern stands for its middle cell. */
export type Target = Pattern | Cell;
/** Milliseconds, or a time such as `"90s"`. */
export type Time = number | string;
/** A start, and an end that is left out. A negative one counts from the end, and `null` leaves one open. */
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
