/// <reference lib="esnext.disposable" preserve="true" />

import { TtyproofError, wrong } from "./errors.js";
import { checkGolden } from "./goldens.js";
import { checked, type Answer, type Request } from "./connection.js";
import { requestOf, response } from "./http.js";
import type { Body, HttpRequest, ReplyOptions, RouteOptions } from "./http.js";
import type { Method } from "./literals.js";
import { Caller } from "./caller.js";
import { screenOf } from "./results.js";
import type { Choice, ExitStatus, Helper, Match, Screen } from "./results.js";
import { SETTINGS, pairs, toRequest, type Settings } from "./settings.js";
import { SessionState } from "./state.js";
import { Test, type TestContext } from "./test.js";
import { notText, only, toTarget } from "./values.js";
import type { Cell, EOF, Pattern, Span, Target, Time } from "./values.js";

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

export interface StubOptions {
  /** The exit code. The default is 0. */
  exit?: number;
  /** It reads standard input to its end first. */
  readsStdin?: boolean;
}

/** A part of the screen. */
export interface Excerpt {
  rows?: Span;
  cols?: Span;
  /** With the rows that have scrolled off. */
  scrollback?: boolean;
}

export interface WaitOptions {
  /** For this call alone. */
  timeout?: Time;
}

export interface GoldenOptions {
  /** For a golden in a file. */
  name?: string;
}

export interface ScreenOptions extends Excerpt, GoldenOptions, WaitOptions {
  styled?: boolean;
  /** An update stores the first settled screen, and not the one at rest. */
  now?: boolean;
}

/**
 * A part of a terminal's screen, and the matches that count in it. It is a description, which is
 * resolved again at each retry, so it can be kept while a pane moves. Narrowing it gives a new one.
 */
export type Scope = Pick<Session, Narrowing | Look | Aim> & { within(time: Time): Scope };
type Narrowing = "pane" | "rows" | "cols" | "fromLast" | "newText" | "count" | "loose";
type Look = "see" | "seeNo" | "sees" | "capture" | "pressUntil" | "screen" | "assertScreen";
type Aim = "click" | "mouseDown" | "mouseMove" | "mouseUp" | "drag" | "scroll";

const EXCERPT = ["rows", "cols", "scrollback"];

/** Starts a program on a terminal of its own. */
export function spawn(argv: readonly string[], options: Options = {}): Promise<Session> {
  return Session.open(Caller.of(spawn), options, { verb: "spawn", argv });
}

/** With no program yet, so that files and helpers can come first. */
export function session(options: Options = {}): Promise<Session> {
  return Session.open(Caller.of(session), options, { verb: "configure" });
}

/**
 * A terminal, with the settings and the sandbox of its programs. Each input waits until the program
 * is ready, and each look retries until it holds.
 */
export class Session implements AsyncDisposable {
  readonly #state: SessionState;
  readonly #terminal: string;
  /** The narrowings of a `Scope`. `drive` refuses them with a verb that takes none. */
  readonly #scope: Request[] | undefined;
  /** In place of the session's timeout. */
  readonly #within: Time | undefined;

  private constructor(state: SessionState, terminal: string, scope?: Request[], within?: Time) {
    this.#within = within;
    this.#state = state;
    this.#scope = scope;
    this.#terminal = terminal;
  }

  /** @internal */
  static async open(caller: Caller, options: Options, first: Request): Promise<Session> {
    let state: SessionState | undefined;
    try {
      const { test, quick, ...settings } = only(options, [...SETTINGS, "test", "quick"]);
      const request = { ...toRequest(settings), ...first };
      state = new SessionState(
        quick ?? true,
        caller,
        test === undefined ? undefined : Test.of(test),
      );
      await state.connection.checkProtocol();
      checked(await state.send(request, caller));
      return new Session(state, "main");
    } catch (error) {
      await state?.end(state.failure);
      throw caller.attachStack(error);
    }
  }

  /**
   * Ends the programs of all its terminals, and removes the sandbox. It rejects if one has crashed
   * unexpectedly, unless the last step has failed.
   */
  close(): Promise<void> {
    return this.#step(() => this.#state.close());
  }

  /** For `await using`. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  /** Each method goes through here, so that whatever it throws points at the test's line. */
  async #step<T>(work: (caller: Caller) => Promise<T>): Promise<T> {
    const caller = Caller.of(this.#step);
    try {
      return await work(caller);
    } catch (error) {
      throw caller.attachStack(error);
    }
  }

  #send(caller: Caller, request: Request): Promise<Answer> {
    request.terminal = this.#terminal;
    request.scope = this.#scope;
    request.within ??= this.#within;
    return this.#state.send(request, caller);
  }

  /** `write` gives the verb's arguments. */
  #do<T = void>(
    verb: string,
    write: () => Request = none,
    read?: (answer: Answer) => T,
  ): Promise<T> {
    return this.#step(async (caller) => {
      const answer = checked(await this.#send(caller, { verb, ...write() }));
      if (read) return read(answer);
      if (answer.skip === undefined) return undefined as T;
      this.#state.test?.runner.skip?.(answer.skip);
      throw new TtyproofError(
        `the test ${answer.skip}, and this runner cannot skip it here`,
        "skip",
      );
    });
  }

  // Programs and settings

  /** Takes the settings of `spawn`, and starts nothing. */
  configure(settings: Settings): Promise<void> {
    return this.#do("configure", () => toRequest(settings));
  }

  /** Ends this terminal's program, and starts another on a new screen. */
  spawn(argv: readonly string[], settings: Settings = {}): Promise<this> {
    return this.#do(
      "spawn",
      () => ({ ...toRequest(settings), argv }),
      () => this,
    );
  }

  /** Another terminal, with the same settings and sandbox. The first is `main`. */
  terminal(name: string): Session {
    if (typeof name !== "string") throw notText(name);
    if (name === "") throw wrong("a terminal's name", name);
    return new Session(this.#state, name, undefined, this.#within);
  }

  /** For every later wait. */
  timeout(time: Time): Promise<void> {
    return this.#do("timeout", () => ({ time }));
  }

  /** The same with another timeout, for one call: `app.within("1m").see("Built")`. */
  within(time: Time): this {
    return new Session(this.#state, this.#terminal, this.#scope, time) as this;
  }

  /** The least time between later inputs, and four times that before a command key after text. */
  pace(time: Time): Promise<void> {
    return this.#do("pace", () => ({ time }));
  }

  /** Covers its matches in every later golden and screen. */
  mask(pattern: Pattern): Promise<void> {
    return this.#do("mask", () => ({ pattern }));
  }

  /** Calls it with this terminal when the session ends, in order, after a failure too. */
  finally(steps: (app: this) => unknown): Promise<void> {
    return this.#step(async () => {
      if (typeof steps !== "function") throw wrong("a function for `finally`", steps);
      this.#state.deferSteps(() => steps(this));
    });
  }

  /** Runs script text as it is. */
  do(script: string): Promise<void> {
    return this.#do("do", () => ({ script }));
  }

  /** Runs the statements of a file. The variables hold inside it. */
  include(
    path: string,
    options: { variables?: Readonly<Record<string, string>> } = {},
  ): Promise<void> {
    return this.#do("include", () => ({
      path,
      variables: pairs(only(options, ["variables"]).variables ?? {}, "variables"),
    }));
  }

  /** Unless the program can be found, skips the session's `test` under vitest, and else rejects. */
  require(program: string): Promise<void> {
    return this.#do("require", () => ({ program }));
  }

  /** Whether `spawn` would find it. */
  isInstalled(program: string): Promise<boolean> {
    return this.#do("is_installed", () => ({ program }), holds);
  }

  /** From the program's environment, such as the sandbox's `HOME`. It has to be set. */
  variable(name: string): Promise<string> {
    return this.#do("variable", () => ({ variable: name }), value);
  }

  /** The program's folder, from which paths count. */
  folder(): Promise<string> {
    return this.#do("state", none, (it) => it.folder);
  }

  /** Of the program's first process. */
  pid(): Promise<number> {
    return this.#do("state", none, (it) => programOf(it).pid);
  }

  /** Asks without waiting. */
  isAlive(): Promise<boolean> {
    return this.#do("state", none, (it) => programOf(it).alive);
  }

  // Input

  /** Key by key. */
  type(text: string): Promise<void> {
    return this.#do("type", () => ({ text }));
  }

  /** Types the environment variable, or the value, and hides it from then on. */
  typeSecret(name: string, options: { value?: string } = {}): Promise<void> {
    return this.#do("type_secret", () => ({ name, ...only(options, ["value"]) }));
  }

  /** Such as `"Ctrl+C"`, or `"Down*3 Enter"`. */
  press(...keys: string[]): Promise<void> {
    return this.#do("press", () => ({ keys }));
  }

  /** Again and again, until the settled screen has the pattern. */
  pressUntil(keys: string, pattern: Pattern, options: { style?: string } = {}): Promise<void> {
    return this.#do("press_until", () => ({ keys: [keys], pattern, ...only(options, ["style"]) }));
  }

  /** In one write. */
  send(data: string | Uint8Array): Promise<void> {
    return this.#do("send", () => ({ data }));
  }

  /** In one write, with Enter. */
  sendLine(data: string | Uint8Array): Promise<void> {
    return this.#do("send_line", () => ({ data }));
  }

  /** Without waiting: type-ahead. */
  sendNow(data: string | Uint8Array): Promise<void> {
    return this.#do("send_now", () => ({ data }));
  }

  /** Bracketed, if the program has asked for that. */
  paste(text: string): Promise<void> {
    return this.#do("paste", () => ({ text }));
  }

  /** On a pattern's middle cell, or `{row, col}`. */
  click(target: Target, options: MouseOptions = {}): Promise<void> {
    return this.#do("click", () => mouse(target, options));
  }

  /** The first half of a click. */
  mouseDown(target: Target, options: MouseOptions = {}): Promise<void> {
    return this.#do("mouse_down", () => mouse(target, options));
  }

  /** With the button that is down, if any. */
  mouseMove(target: Target, options: MouseOptions = {}): Promise<void> {
    return this.#do("mouse_move", () => mouse(target, options));
  }

  /** The second half of a click. */
  mouseUp(target: Target, options: MouseOptions = {}): Promise<void> {
    return this.#do("mouse_up", () => mouse(target, options));
  }

  /** A press, a move and a release. The end is in the scope `into`, or else in this one. */
  drag(start: Target, end: Target, options: MouseOptions & { into?: Scope } = {}): Promise<void> {
    return this.#do("drag", () => {
      const { into = this, button } = only(options, ["button", "into"]);
      if (!(into instanceof Session)) throw wrong("a scope", into);
      return { start: toTarget(start), end: toTarget(end), end_scope: into.#scope, button };
    });
  }

  /** `up`, `down`, `left`, `right`, or one such as `Ctrl+up`. */
  scroll(direction: string, options: { count?: number; at?: Target } = {}): Promise<void> {
    return this.#do("scroll", () => ({
      direction,
      ...only(options, ["count", "at"]),
      at: toTarget(options.at),
    }));
  }

  /** The window gains or loses the focus. */
  focus(focused: boolean): Promise<void> {
    return this.#do("focus", () => ({ focused }));
  }

  /** The running program's terminal. */
  resize(cols: number, rows: number): Promise<void> {
    return this.#do("resize", () => ({ size: [cols, rows] }));
  }

  /** `light` or `dark`, for the running program's terminal and for later ones. */
  theme(theme: string): Promise<void> {
    return this.#do("theme", () => ({ theme }));
  }

  /** To the program's first process. */
  signal(signal: string): Promise<void> {
    return this.#do("signal", () => ({ signal }));
  }

  /** Closes the terminal, as closing its window does. */
  hangUp(): Promise<void> {
    return this.#do("hang_up");
  }

  /** Moves the program's clock on. */
  advance(time: Time): Promise<void> {
    return this.#do("advance", () => ({ time }));
  }

  /** Moves the program's clock on at once. Each timer that is due fires once. */
  jump(time: Time): Promise<void> {
    return this.#do("jump", () => ({ time }));
  }

  /** Sets the program's date, such as "2030-01-02T03:04:05Z". Monotonic clocks go on. */
  setClock(instant: string): Promise<void> {
    return this.#do("set_clock", () => ({ instant }));
  }

  /** For programs whose behaviour depends on time. Nothing else needs it. */
  sleep(time: Time): Promise<void> {
    return this.#do("sleep", () => ({ time }));
  }

  // Scopes

  #narrow(narrowing: Request): Scope {
    return new Session(
      this.#state,
      this.#terminal,
      [...(this.#scope ?? []), narrowing],
      this.#within,
    );
  }

  /** The inside of the smallest frame whose border holds the title. */
  pane(title: Pattern): Scope {
    return this.#narrow({ in: title });
  }

  /** As `slice`: from 0, less the end, and from the end if negative. `rows(-1)` is the last. */
  rows(start: number | null, end: number | null = null): Scope {
    return this.#narrow({ rows: [start, end] });
  }

  /** The same for columns. */
  cols(start: number | null, end: number | null = null): Scope {
    return this.#narrow({ cols: [start, end] });
  }

  /** The rows from the last match down, from the scrollback if need be. */
  fromLast(pattern: Pattern): Scope {
    return this.#narrow({ from: pattern });
  }

  /** Only matches beyond those that were there before the last input. */
  newText(): Scope {
    return this.#narrow({ new: true });
  }

  /** There have to be exactly so many matches. */
  count(count: number): Scope {
    return this.#narrow({ count });
  }

  /** Any run of blanks in a pattern matches any other, line ends included. */
  loose(): Scope {
    return this.#narrow({ loose: true });
  }

  // Looks

  /** In the output stream, less its escapes. Consumes up to the match. */
  expect(pattern: Pattern, options: WaitOptions = {}): Promise<Match> {
    return this.#do("expect", () => ({ pattern, ...timed(options) }), found);
  }

  /** The match that ends first in the output. `EOF` is its end, and loses to any match. */
  expectAny(
    patterns: readonly (Pattern | typeof EOF)[],
    options: WaitOptions = {},
  ): Promise<Choice> {
    const write = () => ({ patterns, ...timed(options) });
    return this.#do("expect_any", write, (it) => it.found as Choice);
  }

  /**
   * Enters it in a shell or a REPL, and gives its output, less the echo and the next prompt. That
   * prompt has to be the present one, or else match `prompt`.
   */
  sendCommand(command: string, options: { prompt?: Pattern } & WaitOptions = {}): Promise<string> {
    return this.#do("send_command", () => ({ command, ...timed(options, "prompt") }), value);
  }

  /** In the output with its escapes and CR LF. It has a position of its own. */
  expectRaw(pattern: Pattern): Promise<Match> {
    return this.#do("expect_raw", () => ({ pattern }), found);
  }

  /** The last 1 MiB that has reached the terminal, once the screen has settled. */
  rawOutput(): Promise<Uint8Array> {
    return this.#do("raw_output", none, ({ data }) =>
      typeof data === "string" ? Buffer.from(data) : Buffer.from(data.bytes),
    );
  }

  /** On the screen, in a style such as `red bold` if one is given. */
  see(pattern: Pattern, options: { style?: string } & WaitOptions = {}): Promise<Match> {
    return this.#do("see", () => ({ pattern, ...timed(options, "style") }), found);
  }

  /** Not on the settled screen. */
  seeNo(pattern: Pattern, options: { style?: string } & WaitOptions = {}): Promise<void> {
    return this.#do("see_no", () => ({ pattern, ...timed(options, "style") }));
  }

  /** Looks once, at the settled screen. */
  sees(pattern: Pattern, options: { style?: string } = {}): Promise<boolean> {
    return this.#do("sees", () => ({ pattern, ...only(options, ["style"]) }), holds);
  }

  /** The first group, or the whole match, once it is on a settled screen. */
  capture(pattern: Pattern): Promise<string> {
    return this.#do("capture", () => ({ pattern }), value);
  }

  /** The first settled screen. It does not retry. */
  screen(part: Excerpt = {}): Promise<Screen> {
    return this.#do(
      "screen",
      () => ({ ...excerpt(only(part, EXCERPT)), reveal: true }),
      (it) => screenOf(it.screen),
    );
  }

  /** Waits for the screen in a file under `__screens__`. */
  assertScreen(options?: ScreenOptions): Promise<void>;
  /** Waits for this screen. An update rewrites the literal. */
  assertScreen(golden: string, options?: Omit<ScreenOptions, "name">): Promise<void>;
  assertScreen(...given: GoldenArguments<ScreenOptions>): Promise<void> {
    return this.#assert("assertScreen", given, ["styled", "now", "timeout", ...EXCERPT], (it) => {
      return {
        verb: "assert_screen",
        now: !!it.now,
        styled: !!it.styled,
        within: it.timeout,
        ...excerpt(it),
      };
    });
  }

  #assert(
    method: Method,
    [first, second]: GoldenArguments<ScreenOptions>,
    known: string[],
    write: (options: ScreenOptions) => Request,
  ): Promise<void> {
    return this.#step((caller) => {
      const [golden, options] =
        typeof first === "object" ? [undefined, first] : [first, second ?? {}];
      const request = write(only(options, ["name", ...known]));
      const send = (more: Request) => this.#send(caller, { ...request, ...more });
      return checkGolden({
        send,
        method,
        golden,
        name: options.name,
        caller,
        state: this.#state,
      });
    });
  }

  /** In the window's title. */
  checkTitle(pattern: Pattern): Promise<void> {
    return this.#do("check_title", () => ({ pattern }));
  }

  /** In what the program last copied. */
  checkClipboard(pattern: Pattern): Promise<void> {
    return this.#do("check_clipboard", () => ({ pattern }));
  }

  /** In the title or the body of a desktop notification. */
  checkNotification(pattern: Pattern): Promise<void> {
    return this.#do("check_notification", () => ({ pattern }));
  }

  /** The cursor is in this cell, or looks like this. */
  checkCursor(cursor: Cell | "hidden" | "visible" | "block" | "bar" | "underline"): Promise<void> {
    return this.#do("check_cursor", () => ({ cursor: toTarget(cursor) }));
  }

  /** A match ends right before the cursor. */
  checkCursorAfter(pattern: Pattern): Promise<void> {
    return this.#do("check_cursor_after", () => ({ pattern }));
  }

  /** The bell has rung. */
  checkBell(): Promise<void> {
    return this.#do("check_bell");
  }

  /** The bell has not rung. */
  checkNoBell(): Promise<void> {
    return this.#do("check_no_bell");
  }

  /** The terminal's settings and modes are as at the start. */
  checkRestored(): Promise<void> {
    return this.#do("check_restored");
  }

  /** Nothing was erased and drawn again in its place. */
  checkNoFlicker(): Promise<void> {
    return this.#do("check_no_flicker");
  }

  /** The program is ready for input, or has ended without crashing. */
  checkNoCrash(): Promise<void> {
    return this.#do("check_no_crash");
  }

  /** Waits for the end, and checks the code. The last screen can still be looked at. */
  exit(code = 0, options: WaitOptions = {}): Promise<void> {
    return this.#do("exit", () => ({ code, ...timed(options) }));
  }

  /** Waits for the end, which has to be by this signal. */
  exitSignal(signal: string): Promise<void> {
    return this.#do("exit_signal", () => ({ signal }));
  }

  /** Waits for the end, and tells how it came. */
  exitAny(): Promise<ExitStatus> {
    return this.#do("exit_any", none, (it) => it.exit);
  }

  // The mock HTTP server

  /** Starts the server, and gives its URL. Later spawns' requests to the origins come to it. */
  serve(...origins: string[]): Promise<string> {
    return this.#do("serve", () => ({ origins }), value);
  }

  /** Answers matching requests. `*` matches any text, and a later route comes first. */
  route(method: string, path: string, body: Body = "", options: RouteOptions = {}): Promise<void> {
    const own = ["after", "once", "drop"];
    const write = () => ({ method, path, ...response(body, options, own) });
    return this.#do("route", write);
  }

  /** Takes the oldest such request, or waits for one. It is held unless a route answers it. */
  request(method: string, path: string, pattern?: Pattern): Promise<HttpRequest> {
    const write = () => ({ method, path, containing: pattern, reveal: true });
    return this.#do("request", write, (it) => requestOf(it.request));
  }

  /** Answers the held request. */
  reply(body: Body = "", options: ReplyOptions = {}): Promise<void> {
    return this.#do("reply", () => response(body, options));
  }

  /** Streams a part of its reply. Only the first can have a status and headers. */
  replyPart(body: Body = "", options: ReplyOptions = {}): Promise<void> {
    return this.#do("reply_part", () => response(body, options));
  }

  /** Ends that reply. */
  replyEnd(): Promise<void> {
    return this.#do("reply_end");
  }

  /** Cuts the held request's connection. */
  replyDrop(): Promise<void> {
    return this.#do("reply_drop");
  }

  /** Waits until the program has closed the held request. */
  checkCancelled(): Promise<void> {
    return this.#do("check_cancelled");
  }

  /** The program has settled without such a request, other than those that were taken. */
  checkNoRequest(method: string, path: string): Promise<void> {
    return this.#do("check_no_request", () => ({ method, path }));
  }

  // Stubs

  /** For later spawns: a call through `PATH` that starts so prints exactly this, and exits. */
  stub(argv: readonly string[], text = "", options: StubOptions = {}): Promise<void> {
    return this.#do("stub", () => {
      const { exit, readsStdin } = only(options, ["exit", "readsStdin"]);
      return { argv, text, exit, reads_stdin: readsStdin };
    });
  }

  /** Waits for a call of a stubbed program that starts so. */
  checkCalled(argv: readonly string[]): Promise<void> {
    return this.#do("check_called", () => ({ argv }));
  }

  /** The program has settled without such a call. */
  checkNotCalled(argv: readonly string[]): Promise<void> {
    return this.#do("check_not_called", () => ({ argv }));
  }

  // Files and helpers

  /** Writes exactly this text, in the sandbox. A file that starts with `#!` can be run. */
  file(path: string, text: string): Promise<void> {
    return this.#do("file", () => ({ path, text }));
  }

  /** Runs a helper with no terminal, beside the program. It has to exit with `exit`, or 0. */
  run(argv: readonly string[], options: { exit?: number | "any" } = {}): Promise<Helper> {
    return this.#do(
      "run",
      () => ({ argv, ...only(options, ["exit"]) }),
      (it) => it.helper,
    );
  }

  /** The last helper has printed this text. It is compared as in `checkFile`. */
  checkOutput(text: string): Promise<void> {
    return this.#do("check_output", () => ({ text }));
  }

  /** The pattern is in what the last helper has printed. */
  checkOutputHas(pattern: Pattern): Promise<void> {
    return this.#do("check_output_has", () => ({ pattern }));
  }

  /** The pattern is not in what the last helper has printed. */
  checkOutputLacks(pattern: Pattern): Promise<void> {
    return this.#do("check_output_lacks", () => ({ pattern }));
  }

  /** The file has this text, but for blanks at the ends of lines and blank lines at its end. */
  checkFile(path: string, text: string): Promise<void> {
    return this.#do("check_file", () => ({ path, text }));
  }

  /** The pattern is in the file. */
  checkFileHas(path: string, pattern: Pattern): Promise<void> {
    return this.#do("check_file_has", () => ({ path, pattern }));
  }

  /** The file is there, and the pattern is not in it. */
  checkFileLacks(path: string, pattern: Pattern): Promise<void> {
    return this.#do("check_file_lacks", () => ({ path, pattern }));
  }

  /** Nothing has that name. */
  checkNoFile(path: string): Promise<void> {
    return this.#do("check_no_file", () => ({ path }));
  }

  /** As `assertScreen`, for a file's text. An inline golden is rows after `|`. */
  assertFile(path: string, golden?: string | GoldenOptions): Promise<void> {
    return this.#assert("assertFile", [golden], [], () => ({ verb: "assert_file", path }));
  }
}

type GoldenArguments<T> = [first?: string | T, second?: T];

const none = () => ({});
const found = (answer: Answer) => answer.found;
const value = (answer: Answer) => String(answer.value);
const holds = (answer: Answer) => answer.value === true;

function programOf({ program }: Answer): NonNullable<Answer["program"]> {
  if (program === null) throw new TtyproofError("there is no program yet");
  return program;
}

function timed(options: WaitOptions, ...others: string[]): Request {
  const { timeout, ...rest } = only(options, [...others, "timeout"]);
  return { ...rest, within: timeout };
}

function mouse(target: Target, options: MouseOptions): Request {
  return { target: toTarget(target), ...only(options, ["button"]) };
}

function excerpt({ rows, cols, scrollback }: Excerpt): Request {
  return { rows, cols, scrollback: !!scrollback };
}
