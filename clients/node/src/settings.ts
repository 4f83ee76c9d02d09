import { TtyproofError, wrong } from "./errors.js";
import * as syntax from "./syntax.js";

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
  engine?: string;
  foreground?: string;
  background?: string;
  waiting?: string;
  /** `true`, or the instant at which it starts. */
  clock?: boolean | string;
  timeout?: syntax.Time;
  masks?: readonly syntax.Pattern[];
  /** A file. Like `stdout` and `stderr`, it is for the next `spawn` only. */
  stdin?: string;
  stdout?: string;
  stderr?: string;
}

type Writer<T> = (value: T, name: string) => string[];

function argument<T>(write: (value: T) => string): Writer<T> {
  return (value, name) => [`${name} ${write(value)}`];
}

function orSwitch(write: Writer<string>): Writer<boolean | string> {
  return (value, name) => (typeof value !== "boolean" ? write(value, name) : value ? [name] : []);
}

export function entries<T>(value: Readonly<Record<string, T>>, name: string): [string, T][] {
  if (typeof value !== "object" || Symbol.iterator in value) {
    throw new TtyproofError(`\`${name}\` has to be a plain object`);
  }
  return Object.entries(value);
}

function variable([name, value]: [string, string | null | undefined]): string {
  if (name.includes("=")) throw wrong("the name of an environment variable", name);
  const own = syntax.word(name);
  return value === null || value === undefined
    ? `unset ${own}`
    : `env ${own}=${syntax.word(value)}`;
}

const path = argument(syntax.word);
const choice = argument((value: string) => syntax.name(value, "one word"));

const WRITERS: { [Name in keyof Required<Settings>]: Writer<NonNullable<Settings[Name]>> } = {
  size: argument(syntax.size),
  env: (variables, name) => entries(variables, name).map(variable),
  cwd: path,
  sandbox: orSwitch(path),
  files: () => [],
  confine: orSwitch((value) => {
    throw wrong("true or false", value);
  }),
  engine: choice,
  foreground: choice,
  background: choice,
  waiting: choice,
  clock: orSwitch(choice),
  timeout: argument(syntax.time),
  masks: (patterns) => {
    if (!Array.isArray(patterns)) throw wrong("a list of masks", patterns);
    return patterns.map((pattern) => `mask ${syntax.pattern(pattern)}`);
  },
  stdin: path,
  stdout: path,
  stderr: path,
};

export const SETTINGS = Object.keys(WRITERS) as (keyof Settings)[];

/** For all but `files`. */
export function statements(settings: Settings): string[] {
  return SETTINGS.flatMap((name) => {
    const value = settings[name];
    return value === undefined || value === null ? [] : WRITERS[name](value as never, name);
  });
}
