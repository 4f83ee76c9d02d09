// The values that steps return.

import { noteSecrets, printingAs } from "./secrets.js";

/** The text that `see` or `expect` has found. */
export interface Match {
  /** The whole match. */
  text: string;
  /**
   * The text of each group of a regex, starting with the first. A group that did not take part is
   * `null`.
   */
  groups: (string | null)[];
  /** The text of each named group, by its name. */
  named: Record<string, string | null>;
  /** For `see`, the row of the whole screen in which the match starts. */
  row: number | null;
  /** For `see`, the column of the whole screen in which the match starts. */
  col: number | null;
  /** For `expect`, the output that was skipped before the match. */
  before: string | null;
}

/** The match that `expectAny` has found. For `EOF`, its `text` is empty. */
export interface Choice extends Match {
  /** The position of the pattern that matched, from 0. */
  index: number;
  /** The output that was skipped before the match. For `EOF`, it is all the remaining output. */
  before: string;
}

/** The way in which a process has ended. */
export interface ExitStatus {
  /** The exit code, or `null` if a signal killed the process. */
  code: number | null;
  /** The name of the signal that killed the process, such as `"TERM"`, or `null`. */
  signal: string | null;
}

/** The result of a helper command that `run` has run. */
export interface Helper extends ExitStatus {
  /** The command's standard output and standard error, with secrets masked. */
  output: string;
}

/** The position and appearance of the cursor. */
export interface Cursor {
  /** The row, numbered from 0. */
  row: number;
  /** The column, numbered from 0. */
  col: number;
  /** Whether the cursor is shown. */
  visible: boolean;
  /** The cursor's shape: `"block"`, `"underline"` or `"bar"`. */
  shape: "block" | "underline" | "bar";
}

/** A run of adjacent cells that have the same style. */
export interface StyleRun {
  /** The row of the first cell. */
  row: number;
  /** The column of the first cell. */
  col: number;
  /** The text that the cells show. */
  text: string;
  /** The colours and attributes, such as `"red bold"`. */
  style: string;
  /** The URL of the cells' hyperlink, or `null`. */
  link: string | null;
}

/** The set of terminal modes that the program has chosen. */
export interface Modes {
  /** Whether the alternate screen is shown, as in most full-screen programs. */
  alternateScreen: boolean;
  /** Whether the arrow keys send their application sequences. */
  applicationCursor: boolean;
  /** Whether the keypad sends its application sequences. */
  applicationKeypad: boolean;
  /** Whether pasted text is marked as a paste. */
  bracketedPaste: boolean;
  /** Whether the program is told when its window gains or loses the focus. */
  focusReports: boolean;
  /** Whether the colours of the whole screen are inverted. */
  reverseVideo: boolean;
  /** Whether text wraps at the right edge. */
  wrap: boolean;
  /**
   * The mouse events that are reported: `"off"`, `"presses"`, `"clicks"`, `"drags"` or `"motion"`.
   */
  mouseTracking: "off" | "presses" | "clicks" | "drags" | "motion";
  /** The encoding of mouse events: `"bytes"`, `"utf8"`, `"sgr"`, `"urxvt"` or `"sgrpixels"`. */
  mouseEncoding: "bytes" | "utf8" | "sgr" | "urxvt" | "sgrpixels";
  /** The flags of the kitty keyboard protocol, or 0 if it is off. */
  kittyKeyboard: number;
  /** The level of xterm's `modifyOtherKeys` option, or 0 if it is off. */
  modifyOtherKeys: number;
}

/**
 * A settled screen as data, with the masks applied.
 *
 * `text`, `rows`, `title` and `clipboard` contain any secrets that the program shows, so that a
 * test can check for their absence. Printing the screen itself hides them.
 */
export interface Screen {
  /** The rows joined with newlines, without the blank rows at the end. */
  text: string;
  /** The text of every row, without trailing spaces. */
  rows: string[];
  /** The number of columns and the number of rows. */
  size: [cols: number, rows: number];
  /** The runs of cells that have a colour, an attribute or a hyperlink. */
  styles: StyleRun[];
  /** The cursor's position and appearance. */
  cursor: Cursor;
  /** The terminal modes that the program has chosen. */
  modes: Modes;
  /** The window's title. */
  title: string;
  /** The text that the program last copied with OSC 52, or `null`. */
  clipboard: string | null;
  /** The number of times that the bell has rung. */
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
  return printingAs({ ...masked, ...revealed }, masked);
}
