/// <reference lib="esnext.disposable" preserve="true" />

import { TtyproofError, wrong } from "./errors.js";
import { checkGolden } from "./goldens.js";
import type { Answer, Request } from "./link.js";
import type { Method } from "./literals.js";
import { Origin } from "./origin.js";
import { screenOf, type ExitStatus, type Match, type Screen } from "./results.js";
import { Test, type TestContext } from "./runners.js";
import { SETTINGS, entries, statements, type Settings } from "./settings.js";
import { FIRST_TERMINAL, Stage } from "./stage.js";
import * as syntax from "./syntax.js";
import type { Pattern, Span, Target, Time } from "./syntax.js";

export interface Options extends Settings {
  /** The session then ends with that test, and names its goldens after it. */
  test?: TestContext;
  /** A wait fails as soon as the program is idle. The default is `true`. */
  quick?: boolean;
}

export interface MouseOptions {
  /** Such as `right` or `Ctrl+left`. */
  button?: string;
}

/** A part of the screen. */
export interface Excerpt {
  rows?: Span;
  cols?: Span;
  /** With the rows that have scrolled off. */
  scrollback?: boolean;
}

export interface GoldenOptions {
  /** For a golden in a file. */
  name?: string;
}

export interface ScreenOptions extends Excerpt, GoldenOptions {
  styled?: boolean;
  /** An update stores the first settled screen, and not the one at rest. */
  now?: boolean;
}

/** The script variable through which a look hands back its result. */
const RESULT = "ttyproof_result";

/** Starts a program on a terminal of its own. */
export function spawn(argv: readonly string[], options: Options = {}): Promise<Session> {
  return Session.open(Origin.of(spawn), options, () => syntax.command(argv));
}

/** With no program yet, so that files and helpers can come first. */
export function session(options: Options = {}): Promise<Session> {
  return Session.open(Origin.of(session), options);
}

/**
 * A terminal, with the settings and the sandbox of its programs. Each input waits until the program
 * is ready, and each look retries until it holds.
 */
export class Session implements AsyncDisposable {
  readonly #stage: Stage;
  readonly #terminal: string;

  private constructor(stage: Stage, terminal: string) {
    this.#stage = stage;
    this.#terminal = terminal;
  }

  /** @internal */
  static async open(origin: Origin, options: Options, command?: () => string): Promise<Session> {
    let stage: Stage | undefined;
    try {
      const { test, quick, ...settings } = syntax.only(options, [...SETTINGS, "test", "quick"]);
      const words = command?.();
      stage = new Stage(quick ?? true, origin, test === undefined ? undefined : Test.of(test));
      await stage.link.checkProtocol();
      const own = new Session(stage, FIRST_TERMINAL);
      await own.#start(origin, settings, words);
      return own;
    } catch (error) {
      await stage?.close(stage.failure);
      throw origin.blame(error);
    }
  }

  /** Ends the programs of all its terminals, and removes the sandbox. */
  close(): Promise<void> {
    return this.#stage.close(this.#stage.failure);
  }

  /** For `await using`. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  /** Each method goes through here, so that whatever it throws points at the test's line. */
  async #step<T>(work: (origin: Origin) => Promise<T>): Promise<T> {
    const origin = Origin.of(this.#step);
    try {
      return await work(origin);
    } catch (error) {
      throw origin.blame(error);
    }
  }

  #ask(origin: Origin, request: Request): Promise<Answer> {
    return this.#stage.ask(this.#terminal, request, origin);
  }

  /** `write` gives the statement, or the whole request. */
  #do<T = void>(write: () => string | Request, read?: (answer: Answer) => T): Promise<T> {
    return this.#step(async (origin) => {
      const written = write();
      const answer = await this.#ask(
        origin,
        typeof written === "string" ? { do: written } : written,
      );
      if (read) return read(answer);
      if (answer.skip === undefined) return undefined as T;
      this.#stage.test?.runner.skip?.(answer.skip);
      throw new TtyproofError(
        `the test ${answer.skip}, and this runner cannot skip it here`,
        "skip",
      );
    });
  }

  async #start(origin: Origin, settings: Settings, command?: string): Promise<void> {
    const files = entries(syntax.only(settings, SETTINGS).files ?? {}, "files");
    const sandbox = settings.sandbox ?? (files.length > 0 && !this.#stage.hasSandbox);
    const lines = statements({ ...settings, sandbox });
    if (lines.length > 0) await this.#ask(origin, { do: lines.join("\n") });
    this.#stage.hasSandbox ||= sandbox !== false;
    for (const [path, text] of files) await this.#ask(origin, withText("file", path, text));
    if (command !== undefined) await this.#ask(origin, { do: `spawn ${command}` });
  }

  // Programs and settings

  /** Takes the settings of `spawn`, and starts nothing. */
  configure(settings: Settings): Promise<void> {
    return this.#step((origin) => this.#start(origin, settings));
  }

  /** Ends this terminal's program, and starts another on a new screen. */
  spawn(argv: readonly string[], settings: Settings = {}): Promise<this> {
    return this.#step((origin) =>
      this.#start(origin, settings, syntax.command(argv)).then(() => this),
    );
  }

  /** Another terminal, with the same settings and sandbox. The first is `main`. */
  terminal(name: string): Session {
    if (syntax.string(name) === "") throw wrong("a terminal's name", name);
    return new Session(this.#stage, name);
  }

  /** For every later wait. */
  timeout(time: Time): Promise<void> {
    return this.#do(() => `timeout ${syntax.time(time)}`);
  }

  /** Covers its matches in every later golden and screen. */
  mask(pattern: Pattern): Promise<void> {
    return this.#do(() => `mask ${syntax.pattern(pattern)}`);
  }

  /** Runs script text as it is. */
  do(script: string): Promise<void> {
    return this.#do(() => syntax.string(script));
  }

  /** Runs the statements of a file. */
  include(path: string): Promise<void> {
    return this.#do(() => `include ${syntax.word(path)}`);
  }

  /** Unless the program can be found, skips the session's `test` under vitest, and else rejects. */
  require(program: string): Promise<void> {
    return this.#do(() => `require ${syntax.word(program)}`);
  }

  /** Whether `spawn` would find it. */
  isInstalled(program: string): Promise<boolean> {
    return this.#do(
      () => `require ${syntax.word(program)}`,
      (it) => it.skip === undefined,
    );
  }

  /** From the program's environment, such as the sandbox's `HOME`. It has to be set. */
  variable(name: string): Promise<string> {
    return this.#do(() => `let ${syntax.name(name, "the name of a variable")}`, value);
  }

  /** The program's folder, from which paths count. */
  folder(): Promise<string> {
    return this.#do(state, (it) => it.folder);
  }

  /** Of the program's first process. */
  pid(): Promise<number> {
    return this.#do(state, (it) => programOf(it).pid);
  }

  /** Asks without waiting. */
  isAlive(): Promise<boolean> {
    return this.#do(state, (it) => programOf(it).alive);
  }

  // Input

  /** Key by key. */
  type(text: string): Promise<void> {
    return this.#do(() => `type ${syntax.text(text)}`);
  }

  /** Types the environment variable, or the value, and hides it from then on. */
  typeSecret(name: string, options: { value?: string } = {}): Promise<void> {
    return this.#do(() => {
      const secret = syntax.only(options, ["value"]).value;
      return {
        do: `type-secret ${syntax.name(name, "the name of an environment variable")}`,
        secrets: secret === undefined ? null : { [name]: syntax.string(secret) },
      };
    });
  }

  /** Such as `"Ctrl+C"`, or `"Down*3 Enter"`. */
  press(...keys: string[]): Promise<void> {
    return this.#do(() => `press ${syntax.keys(keys)}`);
  }

  /** Again and again, until the settled screen has the pattern. */
  pressUntil(keys: string, pattern: Pattern, options: { style?: string } = {}): Promise<void> {
    return this.#do(() => `press ${syntax.keys([keys])} until ${syntax.styled(pattern, options)}`);
  }

  /** In one write. */
  send(data: string | Uint8Array): Promise<void> {
    return this.#do(() => `send ${syntax.data(data)}`);
  }

  /** In one write, with Enter. */
  sendLine(data: string | Uint8Array): Promise<void> {
    return this.#do(() => `send-line ${syntax.data(data)}`);
  }

  /** Without waiting: type-ahead. */
  sendNow(data: string | Uint8Array): Promise<void> {
    return this.#do(() => `send-now ${syntax.data(data)}`);
  }

  /** Bracketed, if the program has asked for that. */
  paste(text: string): Promise<void> {
    return this.#do(() => `paste ${syntax.text(text)}`);
  }

  /** On a pattern's middle cell, or `{row, col}`. */
  click(target: Target, options: MouseOptions = {}): Promise<void> {
    return this.#do(() => `click ${syntax.target(target)} ${syntax.button(options)}`);
  }

  /** The first half of a click. */
  mouseDown(target: Target, options: MouseOptions = {}): Promise<void> {
    return this.#do(() => `mouse-down ${syntax.target(target)} ${syntax.button(options)}`);
  }

  /** With the button that is down, if any. */
  mouseMove(target: Target, options: MouseOptions = {}): Promise<void> {
    return this.#do(() => `mouse-move ${syntax.target(target)} ${syntax.button(options)}`);
  }

  /** The second half of a click. */
  mouseUp(target: Target, options: MouseOptions = {}): Promise<void> {
    return this.#do(() => `mouse-up ${syntax.target(target)} ${syntax.button(options)}`);
  }

  /** A press, a move and a release. */
  drag(start: Target, end: Target, options: MouseOptions = {}): Promise<void> {
    return this.#do(
      () => `drag ${syntax.target(start)} to ${syntax.target(end)} ${syntax.button(options)}`,
    );
  }

  /** `up`, `down`, `left`, `right`, or one such as `Ctrl+up`. */
  scroll(direction: string, options: { count?: number; at?: Target } = {}): Promise<void> {
    return this.#do(() => {
      const { count = 1, at } = syntax.only(options, ["count", "at"]);
      const way = syntax.name(direction, 'a direction, such as "up"');
      const place = at === undefined ? "" : ` at ${syntax.target(at)}`;
      return `scroll ${way} ${syntax.number(count, "a count")}${place}`;
    });
  }

  /** The window gains or loses the focus. */
  focus(focused: boolean): Promise<void> {
    return this.#do(() => {
      if (typeof focused !== "boolean") throw wrong("true or false", focused);
      return focused ? "focus in" : "focus out";
    });
  }

  /** The running program's terminal. */
  resize(cols: number, rows: number): Promise<void> {
    return this.#do(() => `resize ${syntax.size([cols, rows])}`);
  }

  /** To the program's first process. */
  signal(signal: string): Promise<void> {
    return this.#do(() => `signal ${syntax.signal(signal)}`);
  }

  /** Closes the terminal, as closing its window does. */
  hangUp(): Promise<void> {
    return this.#do(() => "hang-up");
  }

  /** Moves the program's clock on. */
  advance(time: Time): Promise<void> {
    return this.#do(() => `advance ${syntax.time(time)}`);
  }

  /** For programs whose behaviour depends on time. Nothing else needs it. */
  sleep(time: Time): Promise<void> {
    return this.#do(() => `sleep ${syntax.time(time)}`);
  }

  // Looks

  /** In the output stream, less its escapes. Consumes up to the match. */
  expect(pattern: Pattern): Promise<Match> {
    return this.#do(() => `expect ${syntax.pattern(pattern)}`, found);
  }

  /** On the screen, in a style such as `red bold` if one is given. */
  see(pattern: Pattern, options: { style?: string } = {}): Promise<Match> {
    return this.#do(() => `see ${syntax.styled(pattern, options)}`, found);
  }

  /** Not on the settled screen. */
  seeNo(pattern: Pattern): Promise<void> {
    return this.#do(() => `see-no ${syntax.pattern(pattern)}`);
  }

  /** Looks once, at the settled screen. */
  sees(pattern: Pattern): Promise<boolean> {
    return this.#do(
      () => `if see ${syntax.pattern(pattern)} let ${RESULT}=1`,
      (it) => "value" in it,
    );
  }

  /** The first group, or the whole match, once it is on a settled screen. */
  capture(pattern: Pattern): Promise<string> {
    return this.#do(() => `capture ${RESULT} ${syntax.pattern(pattern)}`, value);
  }

  /** The first settled screen. It does not retry. */
  screen(part: Excerpt = {}): Promise<Screen> {
    const write = () => ({ screen: syntax.excerpt(syntax.only(part, syntax.EXCERPT)) });
    return this.#do(write, (it) => screenOf(it.screen));
  }

  /** Waits for the screen in a file under `__screens__`. */
  assertScreen(options?: ScreenOptions): Promise<void>;
  /** Waits for this screen. An update rewrites the literal. */
  assertScreen(golden: string, options?: Omit<ScreenOptions, "name">): Promise<void>;
  assertScreen(...given: GoldenArguments<ScreenOptions>): Promise<void> {
    return this.#assert("assertScreen", given, ["styled", "now", ...syntax.EXCERPT], (it) => {
      return `screen${it.now ? " now" : ""}${it.styled ? " styled" : ""}${syntax.excerpt(it)}`;
    });
  }

  #assert(
    method: Method,
    [first, second]: GoldenArguments<ScreenOptions>,
    known: string[],
    write: (options: ScreenOptions) => string,
  ): Promise<void> {
    return this.#step((origin) => {
      const [golden, options] =
        typeof first === "object" ? [undefined, first] : [first, second ?? {}];
      const statement = write(syntax.only(options, ["name", ...known]));
      const ask = (more: Request) => this.#ask(origin, { do: statement, ...more });
      return checkGolden({
        ask,
        method,
        golden,
        name: options.name,
        origin,
        test: this.#stage.test,
      });
    });
  }

  /** In the window's title. */
  checkTitle(pattern: Pattern): Promise<void> {
    return this.#do(() => `check title ${syntax.pattern(pattern)}`);
  }

  /** In what the program last copied. */
  checkClipboard(pattern: Pattern): Promise<void> {
    return this.#do(() => `check clipboard ${syntax.pattern(pattern)}`);
  }

  /** The bell has rung. */
  checkBell(): Promise<void> {
    return this.#do(() => "check bell");
  }

  /** The bell has not rung. */
  checkNoBell(): Promise<void> {
    return this.#do(() => "check no-bell");
  }

  /** The terminal's settings and modes are as at the start. */
  checkRestored(): Promise<void> {
    return this.#do(() => "check restored");
  }

  /** Nothing was erased and drawn again in its place. */
  checkNoFlicker(): Promise<void> {
    return this.#do(() => "check no-flicker");
  }

  /** The program is ready for input, or has ended without crashing. */
  checkNoCrash(): Promise<void> {
    return this.#do(() => "check no-crash");
  }

  /** Waits for the end, and checks the code. The last screen can still be looked at. */
  exit(code = 0): Promise<void> {
    return this.#do(() => `exit ${syntax.number(code, "an exit code from 0 to 255")}`);
  }

  /** Waits for the end, which has to be by this signal. */
  exitSignal(signal: string): Promise<void> {
    return this.#do(() => `exit signal ${syntax.signal(signal)}`);
  }

  /** Waits for the end, and tells how it came. */
  exitAny(): Promise<ExitStatus> {
    return this.#do(
      () => "exit any",
      (it) => it.exit,
    );
  }

  // Files and helpers

  /** Writes exactly this text, in the sandbox. A file that starts with `#!` can be run. */
  file(path: string, text: string): Promise<void> {
    return this.#do(() => withText("file", path, text));
  }

  /** Runs a helper with no terminal, beside the program. It has to exit with 0. */
  run(argv: readonly string[]): Promise<void> {
    return this.#do(() => `run ${syntax.command(argv)}`);
  }

  /** The file has this text, but for blanks at the ends of lines and blank lines at its end. */
  checkFile(path: string, text: string): Promise<void> {
    return this.#do(() => withText("check file", path, text));
  }

  /** The pattern is in the file. */
  checkFileHas(path: string, pattern: Pattern): Promise<void> {
    return this.#do(() => `check file ${syntax.word(path)} ${syntax.pattern(pattern)}`);
  }

  /** Nothing has that name. */
  checkNoFile(path: string): Promise<void> {
    return this.#do(() => `check no-file ${syntax.word(path)}`);
  }

  /** As `assertScreen`, for a file's text. An inline golden is rows after `|`. */
  assertFile(path: string, golden?: string | GoldenOptions): Promise<void> {
    return this.#assert("assertFile", [golden], [], () => `check file ${syntax.word(path)}`);
  }
}

type GoldenArguments<T> = [first?: string | T, second?: T];

const state = () => ({ state: true });
const found = (answer: Answer) => answer.found;
const value = (answer: Answer) => answer.value ?? "";

function programOf({ program }: Answer): NonNullable<Answer["program"]> {
  if (program === null) throw new TtyproofError("there is no program yet");
  return program;
}

function withText(verb: string, path: string, text: string): Request {
  return { do: `${verb} ${syntax.word(path)}`, text: syntax.string(text) };
}
