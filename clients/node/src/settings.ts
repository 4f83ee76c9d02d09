import { TtyproofError } from "./errors.js";
import { only, type Pattern, type Time } from "./values.js";

/**
 * The options of `spawn` and `configure`. Unless its description says otherwise, a setting also
 * applies to every later program of the session.
 */
export interface Settings {
  /** The terminal's columns and rows, from 2x1 to 1000x1000. The default is 80x24. */
  size?: readonly [cols: number, rows: number];
  /**
   * Environment variables to add to the inherited ones. `null` or `undefined` removes a variable.
   */
  env?: Readonly<Record<string, string | null | undefined>>;
  /** The program's working directory, relative to any sandbox. Other relative paths start there. */
  cwd?: string;
  /**
   * Runs programs in a sandbox, which is a new temporary directory with its own `HOME` and XDG
   * directories. A path names a directory to copy into it. It does not confine the programs.
   */
  sandbox?: boolean | string;
  /**
   * Files to write in the sandbox, as paths and their text. A sandbox is created if the session has
   * none.
   */
  files?: Readonly<Record<string, string>>;
  /**
   * Lets programs write only in the sandbox, open TCP connections only to the mock server's port,
   * and signal only their own processes. It needs Linux.
   */
  confine?: boolean;
  /** Turns every warning into a failure. */
  strict?: boolean;
  /** The terminal emulator: `"alacritty"`, which is the default, or `"vt100"`. */
  engine?: string;
  /** The features that the terminal offers: `"basic"`, `"default"` or `"modern"`. */
  profile?: string;
  /** The terminal's colours: `"light"`, or `"dark"`, which is the default. */
  theme?: string;
  /** The text colour that the terminal reports to the program, such as `"#000000"`. */
  foreground?: string;
  /** The background colour that the terminal reports to the program, such as `"#ffffff"`. */
  background?: string;
  /**
   * The most exact method to try for telling whether the program is ready: `"kernel"`, which is the
   * default, `"threads"` or `"fallback"`.
   */
  waiting?: string;
  /**
   * Runs programs in virtual time, where dates are the same in every run and timers cost no real
   * time. The clock starts at 2030-01-01T00:00:00Z, or at the instant that a string gives.
   */
  virtualTime?: boolean | string;
  /**
   * Runs programs on the frozen clock, an older kind of virtual time that is paused between steps.
   * A string gives the instant at which it starts. Use `virtualTime` for new tests.
   */
  clock?: boolean | string;
  /** How long each wait may take. The default is 10 seconds. */
  timeout?: Time;
  /**
   * The timeout for a program's first assertion and the inputs before it. Use it for a program that
   * starts slowly.
   */
  startTimeout?: Time;
  /** The minimum time between inputs, for a program that treats fast typing as a paste. */
  pace?: Time;
  /**
   * Patterns whose matches are replaced with `▒` in goldens and screens, for text that varies
   * between runs.
   */
  masks?: readonly Pattern[];
  /** A file to use as standard input, for the next program only. */
  stdin?: string;
  /** A file to use as standard output, for the next program only. */
  stdout?: string;
  /** A file to use as standard error, for the next program only. */
  stderr?: string;
  /**
   * A file that receives the programs' output after each step, without escape sequences and with
   * secrets hidden. The path is relative to the test's working directory, even in a sandbox.
   */
  logFile?: string;
}

export const SETTINGS = `size env cwd sandbox files confine engine foreground background waiting
  virtualTime clock timeout startTimeout pace masks stdin stdout stderr strict profile theme
  logFile`.split(/\s+/);

export function pairs(value: object, name: string): unknown {
  if (typeof value !== "object" || Symbol.iterator in value) {
    throw new TtyproofError(`\`${name}\` has to be a plain object`);
  }
  return Object.entries(value);
}

export function toRequest(settings: Settings): Record<string, unknown> {
  const { env, files, virtualTime, startTimeout, logFile, ...others } = only(settings, SETTINGS);
  return {
    ...others,
    virtual_time: virtualTime,
    start_timeout: startTimeout,
    log_file: logFile,
    env: pairs(env ?? {}, "env"),
    files: pairs(files ?? {}, "files"),
  };
}
