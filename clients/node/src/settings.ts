import { TtyproofError } from "./errors.js";
import { only, type Pattern, type Time } from "./values.js";

/** Each is the statement of its name, and holds for every later `spawn` of the session. */
export interface Settings {
  size?: readonly [cols: number, rows: number];
  /** `null` or `undefined` removes a variable. */
  env?: Readonly<Record<string, string | null | undefined>>;
  cwd?: string;
  /** A new temporary folder and `HOME`. A path is a folder to copy. */
  sandbox?: boolean | string;
  /** Paths and their text, for the sandbox. Makes one if the session has none. */
  files?: Readonly<Record<string, string>>;
  confine?: boolean;
  /** Every warning is a failure. */
  strict?: boolean;
  engine?: string;
  /** The terminal's features: `basic`, `default` or `modern`. */
  profile?: string;
  /** `light` or `dark`. */
  theme?: string;
  foreground?: string;
  background?: string;
  waiting?: string;
  /** `true`, or the instant at which it starts. */
  virtualTime?: boolean | string;
  /** The same, for a clock that stands still between steps. */
  clock?: boolean | string;
  timeout?: Time;
  /** For a program's first look, and the inputs before it. */
  startTimeout?: Time;
  /** The least time between inputs. */
  pace?: Time;
  masks?: readonly Pattern[];
  /** A file. Like `stdout` and `stderr`, it is for the next `spawn` only. */
  stdin?: string;
  stdout?: string;
  stderr?: string;
  /** Gets the output as text, with secrets hidden. The path counts from the working folder. */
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
