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

/** The options of `spawn` and `session`: all of `Settings`, and these. */
export interface Options extends Settings {
  /**
   * The context that `node:test` or vitest passes to a test. The session then ends with that test,
   * and names its goldens after it.
   */
  test?: TestContext;
  /**
   * Whether a wait fails as soon as the program is idle, which means that nothing but input can
   * wake it. The default is `true`.
   */
  quick?: boolean;
}

/** The options of the mouse methods. */
export interface MouseOptions {
  /** The button, such as `"right"` or `"Ctrl+left"`. The default is `"left"`. */
  button?: string;
}

/** The options of `stub`. */
export interface StubOptions {
  /** The stub's exit code. The default is 0. */
  exit?: number;
  /**
   * Makes the stub read its standard input to the end first. Use it if the program pipes text to
   * the command.
   */
  readsStdin?: boolean;
}

/** The region of the screen that `screen` returns, or that `assertScreen` compares. */
export interface Excerpt {
  /** The range of rows. The default is all of them. */
  rows?: Span;
  /** The range of columns. The default is all of them. */
  cols?: Span;
  /** Adds the last 1,000 rows that have scrolled off. `rows` then starts at the oldest. */
  scrollback?: boolean;
}

/** The options of a step that waits. */
export interface WaitOptions {
  /** The timeout for this call only. */
  timeout?: Time;
}

/** The options for a golden that is stored in a file. */
export interface GoldenOptions {
  /** A name for the golden's file, in place of its number. */
  name?: string;
}

/** The options of `assertScreen`. */
export interface ScreenOptions extends Excerpt, GoldenOptions, WaitOptions {
  /** Includes colours and attributes in the golden. */
  styled?: boolean;
  /** Makes an update store the first settled screen, without waiting for it to stop changing. */
  now?: boolean;
}

/**
 * A part of the screen, with rules for which matches count in it. It has the screen assertions, the
 * mouse methods and the goldens of a session.
 *
 * A scope is located again at each retry, so you can keep it while a pane moves. Narrowing it
 * returns a new scope. Get the first one from a session, with a method such as `pane`.
 *
 * Its methods are `within`, those that narrow it, `see`, `seeNo`, `sees`, `capture`, `pressUntil`,
 * `screen`, `assertScreen`, `click`, `mouseDown`, `mouseMove`, `mouseUp`, `drag` and `scroll`.
 */
export type Scope = Pick<Session, Narrowing | Assertion | Mouse> & { within(time: Time): Scope };
type Narrowing = "pane" | "rows" | "cols" | "fromLast" | "newText" | "count" | "loose";
type Assertion = "see" | "seeNo" | "sees" | "capture" | "pressUntil" | "screen" | "assertScreen";
type Mouse = "click" | "mouseDown" | "mouseMove" | "mouseUp" | "drag" | "scroll";

const EXCERPT = ["rows", "cols", "scrollback"];

/**
 * Starts a program in a new session, on a pseudo-terminal of its own. `argv` is the program and its
 * arguments; no shell reads them.
 *
 * The session ends with the test that is passed as `test`. Without one, call `close` or declare the
 * session with `await using`.
 */
export function spawn(argv: readonly string[], options: Options = {}): Promise<Session> {
  return Session.open(Caller.of(spawn), options, { verb: "spawn", argv });
}

/**
 * Creates a session that has no program yet, so that files, helper commands, stubs and the mock
 * server can be set up before `spawn`.
 */
export function session(options: Options = {}): Promise<Session> {
  return Session.open(Caller.of(session), options, { verb: "configure" });
}

/**
 * A headless terminal with its program, its settings and its sandbox.
 *
 * Each input waits until the program is ready to read it, and each assertion retries until it
 * passes or times out. The screen is settled when the program is waiting for input and its short
 * timers have fired. A step that fails rejects with a `TtyproofError`.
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
   * Ends the programs of all the session's terminals, and removes the sandbox. If a program has
   * crashed unexpectedly, it rejects, unless the last step has failed.
   */
  close(): Promise<void> {
    return this.#step(() => this.#state.close());
  }

  /** Calls `close`, so that a session can be declared with `await using`. */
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

  /** Changes the session's settings, without starting a program. */
  configure(settings: Settings): Promise<void> {
    return this.#do("configure", () => toRequest(settings));
  }

  /**
   * Ends this terminal's program, if there is one, and starts another on a new screen. It returns
   * the session.
   */
  spawn(argv: readonly string[], settings: Settings = {}): Promise<this> {
    return this.#do(
      "spawn",
      () => ({ ...toRequest(settings), argv }),
      () => this,
    );
  }

  /**
   * Returns the session's terminal of this name, whose program runs alongside the others. All
   * terminals share the settings, the masks and the sandbox. The first one is named `"main"`.
   */
  terminal(name: string): Session {
    if (typeof name !== "string") throw notText(name);
    if (name === "") throw wrong("a terminal's name", name);
    return new Session(this.#state, name, undefined, this.#within);
  }

  /** Sets how long each later wait may take. The default is 10 seconds. */
  timeout(time: Time): Promise<void> {
    return this.#do("timeout", () => ({ time }));
  }

  /**
   * Returns a copy whose steps have another timeout, as in `app.within("1m").see("Built")`. The
   * original keeps its own.
   */
  within(time: Time): this {
    return new Session(this.#state, this.#terminal, this.#scope, time) as this;
  }

  /**
   * Sets the minimum time between later inputs, for a program that treats fast typing as a paste.
   * A command key that follows text waits four times as long; those keys are Enter, Tab, the
   * function keys, and keys with Ctrl or Alt. Zero turns pacing off.
   */
  pace(time: Time): Promise<void> {
    return this.#do("pace", () => ({ time }));
  }

  /**
   * Replaces each match of the pattern with `▒` in every later golden and screen, so that text
   * which varies does not fail the test.
   */
  mask(pattern: Pattern): Promise<void> {
    return this.#do("mask", () => ({ pattern }));
  }

  /**
   * Registers a function to call with this terminal when the session ends, even after a failure.
   * Use it to quit the program or to clean up. Several functions run in the order in which they
   * were registered.
   */
  finally(steps: (app: this) => unknown): Promise<void> {
    return this.#step(async () => {
      if (typeof steps !== "function") throw wrong("a function for `finally`", steps);
      this.#state.deferSteps(() => steps(this));
    });
  }

  /**
   * Runs statements of the `.proof` script language. No other method interprets its text as a
   * statement or a variable.
   */
  do(script: string): Promise<void> {
    return this.#do("do", () => ({ script }));
  }

  /** Runs the statements of a script file. The `variables` are defined only inside that file. */
  include(
    path: string,
    options: { variables?: Readonly<Record<string, string>> } = {},
  ): Promise<void> {
    return this.#do("include", () => ({
      path,
      variables: pairs(only(options, ["variables"]).variables ?? {}, "variables"),
    }));
  }

  /**
   * Skips the session's `test` if the program is not installed. Only vitest can skip a running
   * test, so elsewhere it rejects; use `isInstalled` there.
   */
  require(program: string): Promise<void> {
    return this.#do("require", () => ({ program }));
  }

  /** Tells whether `spawn` would find the program. */
  isInstalled(program: string): Promise<boolean> {
    return this.#do("is_installed", () => ({ program }), isTrue);
  }

  /**
   * Returns a variable of the program's environment, such as the sandbox's `HOME`. It fails if the
   * variable is not set.
   */
  variable(name: string): Promise<string> {
    return this.#do("variable", () => ({ variable: name }), value);
  }

  /** Returns the program's working directory. The session's relative paths start there. */
  folder(): Promise<string> {
    return this.#do("state", none, (it) => it.folder);
  }

  /** Returns the id of the program's first process. */
  pid(): Promise<number> {
    return this.#do("state", none, (it) => programOf(it).pid);
  }

  /** Tells whether the program is still running, without waiting. */
  isAlive(): Promise<boolean> {
    return this.#do("state", none, (it) => programOf(it).alive);
  }

  // Input

  /** Types the text key by key. */
  type(text: string): Promise<void> {
    return this.#do("type", () => ({ text }));
  }

  /**
   * Types the value of the environment variable `name`, or the option `value` if that is given.
   * From then on, that text is masked in goldens, messages and reports.
   */
  typeSecret(name: string, options: { value?: string } = {}): Promise<void> {
    return this.#do("type_secret", () => ({ name, ...only(options, ["value"]) }));
  }

  /**
   * Presses keys, such as `"Enter"`, `"Ctrl+C"` or `"Down*3 Enter"`. Spaces separate keys, and `*3`
   * repeats one.
   */
  press(...keys: string[]): Promise<void> {
    return this.#do("press", () => ({ keys }));
  }

  /**
   * Presses the keys repeatedly until the settled screen shows the pattern, in `style` if that is
   * given. It fails when the screen stops changing or repeats itself, and at the timeout.
   */
  pressUntil(keys: string, pattern: Pattern, options: { style?: string } = {}): Promise<void> {
    return this.#do("press_until", () => ({ keys: [keys], pattern, ...only(options, ["style"]) }));
  }

  /** Sends text or bytes in a single write. */
  send(data: string | Uint8Array): Promise<void> {
    return this.#do("send", () => ({ data }));
  }

  /**
   * Sends text or bytes and then Enter, in a single write. If a pace is set, it types the text key
   * by key.
   */
  sendLine(data: string | Uint8Array): Promise<void> {
    return this.#do("send_line", () => ({ data }));
  }

  /**
   * Sends text or bytes without waiting until the program is ready, as a user who types ahead does.
   */
  sendNow(data: string | Uint8Array): Promise<void> {
    return this.#do("send_now", () => ({ data }));
  }

  /** Pastes the text. It is a bracketed paste if the program has enabled that mode. */
  paste(text: string): Promise<void> {
    return this.#do("paste", () => ({ text }));
  }

  /**
   * Clicks on a cell, or on the middle cell of a pattern's match. Like all mouse input, it fails
   * unless the program has enabled the mouse.
   */
  click(target: Target, options: MouseOptions = {}): Promise<void> {
    return this.#do("click", () => mouse(target, options));
  }

  /** Presses a mouse button on the target, and keeps it down. */
  mouseDown(target: Target, options: MouseOptions = {}): Promise<void> {
    return this.#do("mouse_down", () => mouse(target, options));
  }

  /** Moves the mouse to the target, with the button that is down, if there is one. */
  mouseMove(target: Target, options: MouseOptions = {}): Promise<void> {
    return this.#do("mouse_move", () => mouse(target, options));
  }

  /** Releases a mouse button on the target. */
  mouseUp(target: Target, options: MouseOptions = {}): Promise<void> {
    return this.#do("mouse_up", () => mouse(target, options));
  }

  /**
   * Presses a mouse button on `start`, moves to `end`, and releases it there. Both are located in
   * this scope, unless the option `into` gives another scope for `end`.
   */
  drag(start: Target, end: Target, options: MouseOptions & { into?: Scope } = {}): Promise<void> {
    return this.#do("drag", () => {
      const { into = this, button } = only(options, ["button", "into"]);
      if (!(into instanceof Session)) throw wrong("a scope", into);
      return { start: toTarget(start), end: toTarget(end), end_scope: into.#scope, button };
    });
  }

  /**
   * Turns the mouse wheel by `count` notches, or by one. The direction is `"up"`, `"down"`,
   * `"left"` or `"right"`, and may have a modifier, as in `"Ctrl+up"`.
   *
   * Unless the option `at` gives a target, the wheel turns over the middle of a scope. On the whole
   * screen it turns where the mouse last was, or else in the middle.
   */
  scroll(direction: string, options: { count?: number; at?: Target } = {}): Promise<void> {
    return this.#do("scroll", () => ({
      direction,
      ...only(options, ["count", "at"]),
      at: toTarget(options.at),
    }));
  }

  /**
   * Tells the program that its window has gained or lost the focus. It fails unless the program has
   * enabled focus reports.
   */
  focus(focused: boolean): Promise<void> {
    return this.#do("focus", () => ({ focused }));
  }

  /** Changes the size of the running program's terminal. */
  resize(cols: number, rows: number): Promise<void> {
    return this.#do("resize", () => ({ size: [cols, rows] }));
  }

  /**
   * Switches the terminal's colours to `"light"` or `"dark"`, for the running program and for later
   * ones.
   */
  theme(theme: string): Promise<void> {
    return this.#do("theme", () => ({ theme }));
  }

  /** Sends a signal, such as `"TERM"`, to the program's first process. */
  signal(signal: string): Promise<void> {
    return this.#do("signal", () => ({ signal }));
  }

  /** Closes the terminal, as closing its window does. */
  hangUp(): Promise<void> {
    return this.#do("hang_up");
  }

  /** Moves the program's virtual clock forward. The timers on the way fire one by one. */
  advance(time: Time): Promise<void> {
    return this.#do("advance", () => ({ time }));
  }

  /**
   * Moves the program's virtual clock forward in a single step. Each timer that is due fires once.
   */
  jump(time: Time): Promise<void> {
    return this.#do("jump", () => ({ time }));
  }

  /**
   * Sets the date and time on the program's virtual clock, such as `"2030-01-02T03:04:05Z"`. The
   * date may go back. Monotonic clocks are not affected.
   */
  setClock(instant: string): Promise<void> {
    return this.#do("set_clock", () => ({ instant }));
  }

  /**
   * Lets time pass, for a program whose behaviour depends on time. A test needs no sleep to wait
   * for a program.
   */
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

  /** Narrows to the inside of the smallest frame whose top or bottom border contains the title. */
  pane(title: Pattern): Scope {
    return this.#narrow({ in: title });
  }

  /**
   * Narrows to the rows from `start` up to, but not including, `end`. Rows are numbered from 0, and
   * a negative number is relative to the end, so `rows(-1)` is the last row. `null` leaves that
   * side open.
   */
  rows(start: number | null, end: number | null = null): Scope {
    return this.#narrow({ rows: [start, end] });
  }

  /**
   * Narrows to the columns from `start` up to, but not including, `end`. Columns are numbered from
   * 0, and a negative number is relative to the end. `null` leaves that side open.
   */
  cols(start: number | null, end: number | null = null): Scope {
    return this.#narrow({ cols: [start, end] });
  }

  /**
   * Narrows to the rows from the pattern's last match down, such as the last turn of a chat. The
   * match may be in the scrollback.
   */
  fromLast(pattern: Pattern): Scope {
    return this.#narrow({ from: pattern });
  }

  /** Counts only the matches that were not there before the last input. */
  newText(): Scope {
    return this.#narrow({ new: true });
  }

  /**
   * Requires exactly this number of matches, on a settled screen. `seeNo` then passes for any other
   * number.
   */
  count(count: number): Scope {
    return this.#narrow({ count });
  }

  /**
   * Lets any run of whitespace in a pattern match any other, including line breaks. Use it for text
   * that the program wraps itself.
   */
  loose(): Scope {
    return this.#narrow({ loose: true });
  }

  // Assertions

  /**
   * Waits for the pattern in the program's output, and consumes the output up to the end of the
   * match. It sees the output without escape sequences, and with `"\n"` for CR LF.
   */
  expect(pattern: Pattern, options: WaitOptions = {}): Promise<Match> {
    return this.#do("expect", () => ({ pattern, ...timed(options) }), found);
  }

  /**
   * Waits for the first of several patterns in the program's output. The match that ends first
   * wins, and the result's `index` tells which it is. `EOF` stands for the end of the output, and
   * loses to any match.
   */
  expectAny(
    patterns: readonly (Pattern | typeof EOF)[],
    options: WaitOptions = {},
  ): Promise<Choice> {
    const write = () => ({ patterns, ...timed(options) });
    return this.#do("expect_any", write, (it) => it.found as Choice);
  }

  /**
   * Enters a command in a shell or a REPL, and returns its output without the echo and the next
   * prompt. Each line of the command is entered in turn.
   *
   * The next prompt must be the same as the current one. If the command changes it, pass a `prompt`
   * that matches all of the new one.
   */
  sendCommand(command: string, options: { prompt?: Pattern } & WaitOptions = {}): Promise<string> {
    return this.#do("send_command", () => ({ command, ...timed(options, "prompt") }), value);
  }

  /**
   * Waits for the pattern in the output as the program wrote it, with escape sequences and CR LF.
   * It consumes the output up to the match, independently of `expect`.
   */
  expectRaw(pattern: Pattern): Promise<Match> {
    return this.#do("expect_raw", () => ({ pattern }), found);
  }

  /**
   * Returns the last 1 MiB that the program has written to the terminal, once the screen has
   * settled. Secrets are masked.
   */
  rawOutput(): Promise<Uint8Array> {
    return this.#do("raw_output", none, ({ data }) =>
      typeof data === "string" ? Buffer.from(data) : Buffer.from(data.bytes),
    );
  }

  /**
   * Waits until the screen shows the pattern, and returns the match. With `style`, such as
   * `"red bold"`, the text must have that style. To catch text that shows only for an instant, use
   * `expect`.
   */
  see(pattern: Pattern, options: { style?: string } & WaitOptions = {}): Promise<Match> {
    return this.#do("see", () => ({ pattern, ...timed(options, "style") }), found);
  }

  /**
   * Waits for a settled screen that does not show the pattern, or does not show it in `style`. The
   * first such screen passes, so wait for a slow result with `see` first.
   */
  seeNo(pattern: Pattern, options: { style?: string } & WaitOptions = {}): Promise<void> {
    return this.#do("see_no", () => ({ pattern, ...timed(options, "style") }));
  }

  /**
   * Tells whether the settled screen shows the pattern, in `style` if that is given. It checks
   * once, and does not retry.
   */
  sees(pattern: Pattern, options: { style?: string } = {}): Promise<boolean> {
    return this.#do("sees", () => ({ pattern, ...only(options, ["style"]) }), isTrue);
  }

  /**
   * Waits until a settled screen shows the pattern. It returns the text of the first group, or the
   * whole match if there is no group.
   */
  capture(pattern: Pattern): Promise<string> {
    return this.#do("capture", () => ({ pattern }), value);
  }

  /**
   * Returns the first settled screen as data. It does not retry, so wait for the text that you need
   * with `see` first.
   */
  screen(part: Excerpt = {}): Promise<Screen> {
    return this.#do(
      "screen",
      () => ({ ...excerpt(only(part, EXCERPT)), reveal: true }),
      (it) => screenOf(it.screen),
    );
  }

  /**
   * Waits until the screen matches its golden, which is the expected screen that is stored with the
   * test. A missing or blank golden fails, and an update stores it.
   *
   * In this form, the golden is a file in `__screens__`, which is named after the test and either
   * `name` or a number.
   */
  assertScreen(options?: ScreenOptions): Promise<void>;
  /**
   * With a string as its first argument, it waits until the screen matches that inline golden. An
   * update rewrites the literal.
   */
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

  /** Waits until the window's title contains the pattern. */
  checkTitle(pattern: Pattern): Promise<void> {
    return this.#do("check_title", () => ({ pattern }));
  }

  /** Waits until the text that the program last copied, with OSC 52, contains the pattern. */
  checkClipboard(pattern: Pattern): Promise<void> {
    return this.#do("check_clipboard", () => ({ pattern }));
  }

  /**
   * Waits for a desktop notification (OSC 9, 99 or 777) whose title or body contains the pattern. A
   * notification that it has found counts until the next input.
   */
  checkNotification(pattern: Pattern): Promise<void> {
    return this.#do("check_notification", () => ({ pattern }));
  }

  /**
   * Waits until the cursor is in the given cell, or is `"hidden"`, `"visible"`, a `"block"`, a
   * `"bar"` or an `"underline"`.
   */
  checkCursor(cursor: Cell | "hidden" | "visible" | "block" | "bar" | "underline"): Promise<void> {
    return this.#do("check_cursor", () => ({ cursor: toTarget(cursor) }));
  }

  /** Waits until a match of the pattern ends right before the cursor. */
  checkCursorAfter(pattern: Pattern): Promise<void> {
    return this.#do("check_cursor_after", () => ({ pattern }));
  }

  /** Waits until the bell has rung. A ring that it has found counts until the next input. */
  checkBell(): Promise<void> {
    return this.#do("check_bell");
  }

  /** Checks that the bell has not rung. */
  checkNoBell(): Promise<void> {
    return this.#do("check_no_bell");
  }

  /**
   * Checks that the program has left the terminal as it found it: its settings, the cursor, the
   * alternate screen, the colours, and the mouse, paste and keyboard modes.
   */
  checkRestored(): Promise<void> {
    return this.#do("check_restored");
  }

  /**
   * Checks that the program has not erased text and drawn it again in the same place, outside a
   * synchronized update.
   */
  checkNoFlicker(): Promise<void> {
    return this.#do("check_no_flicker");
  }

  /** Checks that the program is ready for input, or has ended without crashing. */
  checkNoCrash(): Promise<void> {
    return this.#do("check_no_crash");
  }

  /**
   * Waits for the program to end, and checks its exit code. Assertions on its last screen still
   * work afterwards.
   */
  exit(code = 0, options: WaitOptions = {}): Promise<void> {
    return this.#do("exit", () => ({ code, ...timed(options) }));
  }

  /** Waits for the program to end, and checks that this signal, such as `"INT"`, has killed it. */
  exitSignal(signal: string): Promise<void> {
    return this.#do("exit_signal", () => ({ signal }));
  }

  /** Waits for the program to end in any way, and returns its exit code or signal. */
  exitAny(): Promise<ExitStatus> {
    return this.#do("exit_any", none, (it) => it.exit);
  }

  // The mock HTTP server

  /**
   * Starts the session's mock HTTP server on a loopback port, and returns its URL.
   *
   * An origin is a scheme and a host, such as `"https://api.example.com"`. Later programs get proxy
   * variables that send their requests for these origins to the mock server.
   */
  serve(...origins: string[]): Promise<string> {
    return this.#do("serve", () => ({ origins }), value);
  }

  /**
   * Adds a route, which answers every request that matches the method and the path. `"*"` matches
   * any method, and any text in a path. The query is compared only if `path` has one. If several
   * routes match, the latest one answers.
   */
  route(method: string, path: string, body: Body = "", options: RouteOptions = {}): Promise<void> {
    const own = ["after", "once", "drop"];
    const write = () => ({ method, path, ...response(body, options, own) });
    return this.#do("route", write);
  }

  /**
   * Returns the oldest matching request that no earlier call has returned, and waits for one if
   * necessary. With a pattern, it fails unless the headers or the body contain it.
   *
   * Unless a route has answered the request, it is now held: it stays open until the test answers
   * it, for example with `reply`.
   */
  request(method: string, path: string, pattern?: Pattern): Promise<HttpRequest> {
    const write = () => ({ method, path, containing: pattern, reveal: true });
    return this.#do("request", write, (it) => requestOf(it.request));
  }

  /**
   * Sends a whole response to the held request, which is the unfinished one that `request` returned
   * last.
   */
  reply(body: Body = "", options: ReplyOptions = {}): Promise<void> {
    return this.#do("reply", () => response(body, options));
  }

  /**
   * Sends one part of a streamed response to the held request. Only the first part can have a
   * status and headers. With an empty body, it sends only the headers.
   */
  replyPart(body: Body = "", options: ReplyOptions = {}): Promise<void> {
    return this.#do("reply_part", () => response(body, options));
  }

  /** Ends the response that `replyPart` has begun. */
  replyEnd(): Promise<void> {
    return this.#do("reply_end");
  }

  /** Cuts the held request's connection, before or during its response. */
  replyDrop(): Promise<void> {
    return this.#do("reply_drop");
  }

  /** Waits until the program has closed the held request, or a request that a route is delaying. */
  checkCancelled(): Promise<void> {
    return this.#do("check_cancelled");
  }

  /**
   * Checks that the program has settled without sending a matching request, apart from those that
   * `request` has returned.
   */
  checkNoRequest(method: string, path: string): Promise<void> {
    return this.#do("check_no_request", () => ({ method, path }));
  }

  // Stubs

  /**
   * Fakes a command for the session's later programs. A call through `PATH` whose arguments start
   * with `argv` prints exactly `text`, and exits. Any other call goes to the real command. If
   * several stubs match, the latest one answers.
   */
  stub(argv: readonly string[], text = "", options: StubOptions = {}): Promise<void> {
    return this.#do("stub", () => {
      const { exit, readsStdin } = only(options, ["exit", "readsStdin"]);
      return { argv, text, exit, reads_stdin: readsStdin };
    });
  }

  /**
   * Waits until a stubbed command has been called with arguments that start with `argv`. All calls
   * since the start of the test count.
   */
  checkCalled(argv: readonly string[]): Promise<void> {
    return this.#do("check_called", () => ({ argv }));
  }

  /**
   * Checks that the program has settled without calling a stubbed command with arguments that start
   * with `argv`.
   */
  checkNotCalled(argv: readonly string[]): Promise<void> {
    return this.#do("check_not_called", () => ({ argv }));
  }

  // Files and helper commands

  /**
   * Writes a file with exactly this text in the sandbox, and creates its directories. A file that
   * starts with `#!` is executable.
   */
  file(path: string, text: string): Promise<void> {
    return this.#do("file", () => ({ path, text }));
  }

  /**
   * Runs a helper command, which has no terminal, in the program's directory and environment. It
   * returns the command's output and status. The command must exit with 0, or with the code `exit`;
   * `"any"` accepts any outcome.
   */
  run(argv: readonly string[], options: { exit?: number | "any" } = {}): Promise<Helper> {
    return this.#do(
      "run",
      () => ({ argv, ...only(options, ["exit"]) }),
      (it) => it.helper,
    );
  }

  /**
   * Checks that the last helper command has printed this text. Trailing whitespace and blank lines
   * at the end are ignored.
   */
  checkOutput(text: string): Promise<void> {
    return this.#do("check_output", () => ({ text }));
  }

  /** Checks that the output of the last helper command contains the pattern. */
  checkOutputHas(pattern: Pattern): Promise<void> {
    return this.#do("check_output_has", () => ({ pattern }));
  }

  /** Checks that the output of the last helper command does not contain the pattern. */
  checkOutputLacks(pattern: Pattern): Promise<void> {
    return this.#do("check_output_lacks", () => ({ pattern }));
  }

  /**
   * Waits until the file has this text. The kind of line ending, trailing whitespace and blank
   * lines at the end are ignored.
   */
  checkFile(path: string, text: string): Promise<void> {
    return this.#do("check_file", () => ({ path, text }));
  }

  /** Waits until the file contains the pattern. */
  checkFileHas(path: string, pattern: Pattern): Promise<void> {
    return this.#do("check_file_has", () => ({ path, pattern }));
  }

  /** Waits until the file exists and does not contain the pattern. */
  checkFileLacks(path: string, pattern: Pattern): Promise<void> {
    return this.#do("check_file_lacks", () => ({ path, pattern }));
  }

  /** Waits until nothing exists at this path. */
  checkNoFile(path: string): Promise<void> {
    return this.#do("check_no_file", () => ({ path }));
  }

  /**
   * Waits until a file's text matches its golden, which is stored and updated like that of
   * `assertScreen`. In the golden, each line of the file follows a `|`.
   */
  assertFile(path: string, golden?: string | GoldenOptions): Promise<void> {
    return this.#assert("assertFile", [golden], [], () => ({ verb: "assert_file", path }));
  }
}

type GoldenArguments<T> = [first?: string | T, second?: T];

const none = () => ({});
const found = (answer: Answer) => answer.found;
const value = (answer: Answer) => String(answer.value);
const isTrue = (answer: Answer) => answer.value === true;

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
