// What looks give back.

import { inspect } from "node:util";
import { noteSecrets } from "./secrets.js";

/** What `see` or `expect` has found. */
export interface Match {
  text: string;
  groups: (string | null)[];
  named: Record<string, string | null>;
  /** For `see`: where it starts. */
  row: number | null;
  col: number | null;
  /** For `expect`: the output that was passed over. */
  before: string | null;
}

/** What `expectAny` has found. For `EOF`, the text is empty. */
export interface Choice extends Match {
  /** Of the pattern, from 0. */
  index: number;
  before: string;
}

/** One of the two is `null`. */
export interface ExitStatus {
  code: number | null;
  signal: string | null;
}

/** A helper that has run. */
export interface Helper extends ExitStatus {
  /** Standard output and error, with secrets masked. */
  output: string;
}

export interface Cursor {
  row: number;
  col: number;
  visible: boolean;
  shape: "block" | "underline" | "bar";
}

/** Neighbouring cells with one style, such as `red bold`. */
export interface StyleRun {
  row: number;
  col: number;
  text: string;
  style: string;
  link: string | null;
}

/** What the program has asked of the terminal. */
export interface Modes {
  alternateScreen: boolean;
  applicationCursor: boolean;
  applicationKeypad: boolean;
  bracketedPaste: boolean;
  focusReports: boolean;
  reverseVideo: boolean;
  wrap: boolean;
  mouseTracking: "off" | "presses" | "clicks" | "drags" | "motion";
  mouseEncoding: "bytes" | "utf8" | "sgr" | "urxvt" | "sgrpixels";
  kittyKeyboard: number;
  modifyOtherKeys: number;
}

/** A settled screen, with the masks applied. Its texts have the secrets, which printing it hides. */
export interface Screen {
  /** The rows as lines, less the blank ones at the end. */
  text: string;
  /** Every row, trimmed on the right. */
  rows: string[];
  size: [cols: number, rows: number];
  styles: StyleRun[];
  cursor: Cursor;
  modes: Modes;
  title: string;
  clipboard: string | null;
  bells: number;
}

export type RawScreen = Omit<Screen, "modes"> & {
  modes: Record<string, unknown>;
  revealed?: Pick<Screen, "text" | "rows" | "title" | "clipboard">;
};

const camelNames: Record<string, string> = {};

export function screenOf({ revealed, ...raw }: RawScreen): Screen {
  const modes: Record<string, unknown> = {};
  for (const name in raw.modes) {
    const camel = (camelNames[name] ??= name.replace(/_(.)/g, (_, it: string) => it.toUpperCase()));
    modes[camel] = raw.modes[name];
  }
  const masked = { ...raw, modes: modes as unknown as Modes };
  if (!revealed) return masked;
  const texts = (it: typeof revealed) => [it.text, it.title, it.clipboard].join("\n");
  noteSecrets(texts(revealed), texts(masked));
  const printed = { value: () => masked };
  const screen = { ...masked, ...revealed };
  return Object.defineProperties(screen, { [inspect.custom]: printed, toJSON: printed });
}
