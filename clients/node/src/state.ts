// What the terminals of one session share, and the end of a session.

import { basename } from "node:path";
import { isatty } from "node:tty";
import { Connection, errorOf, type Answer, type Request } from "./connection.js";
import type { Caller } from "./caller.js";
import { TtyproofError, failProcess, printNotes, reason } from "./errors.js";
import { afterJestFile } from "./jest.js";
import { reportDirectory } from "./store.js";
import type { Test } from "./test.js";
import { argumentError, wellFormed } from "./values.js";

/** The open sessions that belong to no test. */
const unowned = new Set<SessionState>();

process.on("beforeExit", () => {
  for (const state of unowned) state.close().catch(failProcess);
});

// This comes before the user's own `afterAll`, which may still need the sessions.
afterJestFile(async () => {
  await Promise.all([...unowned].map((state) => state.checkForCrash()));
});

/** Both runners put a pipe in between, and tell their children of the terminal in a variable. */
function isOnTerminal(): boolean {
  const { FORCE_TTY, FORCE_COLOR, NODE_TEST_CONTEXT } = process.env;
  return isatty(2) || FORCE_TTY === "true" || (!!NODE_TEST_CONTEXT && FORCE_COLOR === "1");
}

export class SessionState {
  readonly connection: Connection;
  /** The message of the last step, if that has failed. */
  failure: string | undefined;
  readonly #report = reportDirectory();
  readonly #name: string;
  /** For each golden that shows a crash: what to do once the test asks for the exit. */
  readonly #withheld = new Map<number, () => Promise<void>>();
  readonly #released = new Set<number>();
  readonly #finalSteps: (() => unknown)[] = [];
  #isInFinalSteps = false;
  #lastCaller: Caller;
  #closing: Promise<void> | undefined;

  constructor(
    quick: boolean,
    caller: Caller,
    readonly test: Test | undefined,
  ) {
    this.connection = new Connection([
      ...(quick ? [] : ["--no-quick"]),
      ...(this.#report ? ["--trace"] : []),
      ...(isOnTerminal() ? ["--preview"] : []),
      // Neither runner tells when a test has started, and each gives a file a process of its own.
      `--test-start=${Math.floor(performance.timeOrigin)}`,
    ]);
    this.#name = test ? `${basename(test.runner.file)} ${test.runner.name}` : caller.file;
    this.#lastCaller = caller;
    if (test) test.sessions.push(this);
    else unowned.add(this);
  }

  /**
   * Sends immediately, so that steps run in the order of their calls, awaited or not. It rejects for a
   * wrong argument, and gives the answer of a step that has failed.
   */
  async send(request: Request, caller: Caller): Promise<Answer> {
    this.#checkOpen();
    request.file = caller.file;
    request.line = caller.location.line;
    this.#lastCaller = caller;
    const answer = await this.#ask(request);
    if (answer.field) throw argumentError(request, answer);
    this.failure = answer.ok ? undefined : errorOf(answer).message;
    return answer;
  }

  async #ask(request: Request): Promise<Answer> {
    const answer = await this.connection.ask(request);
    for (const { text } of answer.warnings ?? []) {
      if (this.test) this.test.runner.warn(text);
      else console.error(text);
    }
    for (const number of answer.released ?? []) {
      this.#released.add(number);
      await this.#withheld.get(number)?.();
    }
    return answer;
  }

  /** The answer that releases a golden may be read before that of its own step is dealt with. */
  async onRelease(number: number, record: () => Promise<void>): Promise<void> {
    if (this.#released.has(number)) await record();
    else this.#withheld.set(number, record);
  }

  deferSteps(steps: () => unknown): void {
    this.#checkOpen();
    this.#finalSteps.push(steps);
  }

  #checkOpen(): void {
    if (this.#closing && !this.#isInFinalSteps) throw new TtyproofError("the session is closed");
  }

  /** The first call rejects if a program has crashed unexpectedly, or a final step has failed. */
  close(): Promise<void> {
    return this.#once(async () => {
      const failure = this.failure;
      for (const error of await this.#conclude(failure, true)) {
        // After a failed step, its error is most likely on its way through a `finally`.
        if (failure === undefined) throw error;
        if (this.test) this.test.errors.push(error);
        else console.error(reason(error));
      }
    });
  }

  /** As `close` does, but the programs go on. */
  async checkForCrash(): Promise<void> {
    if (this.failure === undefined) await this.#finish();
  }

  async #finish(): Promise<void> {
    if (!this.connection.isOpen) return;
    const answer = await this.#ask({ finish: true, dialect: "javascript" });
    if (!answer.ok) throw this.#lastCaller.attachStack(errorOf(answer));
  }

  /** Ends the programs with no check. */
  end(failure: string | undefined): Promise<void> {
    return this.#once(async () => {
      for (const error of await this.#conclude(failure, false)) {
        console.error(`The end of the test has failed too: ${reason(error)}`);
      }
    });
  }

  #once(ending: () => Promise<void>): Promise<void> {
    // A final step that closes the session would wait for itself.
    if (this.#isInFinalSteps) return Promise.resolve();
    if (this.#closing) return this.#closing;
    unowned.delete(this);
    const ended = ending();
    this.#closing = ended.catch(() => {});
    return ended;
  }

  /** Runs the final steps, and ends the programs. Gives what has failed meanwhile. */
  async #conclude(failure: string | undefined, isChecked: boolean): Promise<unknown[]> {
    const errors: unknown[] = [];
    this.#isInFinalSteps = true;
    while (this.#finalSteps.length > 0 && this.connection.isOpen) {
      try {
        await this.#finalSteps.shift()?.();
      } catch (error) {
        errors.push(error);
      }
    }
    this.#isInFinalSteps = false;
    const note = (error: unknown) => errors.push(this.#lastCaller.attachStack(error));
    if (isChecked && errors.length === 0) await this.#finish().catch(note);
    if (this.connection.isOpen) {
      // A process that has ended has nothing left to close.
      const answer = await this.#ask({ close: true }).catch(() => undefined);
      printNotes(answer?.remarks);
      if (answer?.failure) note(errorOf(answer.failure));
    }
    // A test's outcome is known only later.
    if (!this.test || !this.#report) await this.disconnect(failure ?? errors.map(reason)[0]);
    return errors;
  }

  /** After a failure, it leaves a report if those are asked for. */
  async disconnect(failure: string | undefined): Promise<void> {
    const isReported = failure !== undefined && this.#report && this.connection.isOpen;
    const request = {
      report: this.#report,
      name: wellFormed(this.#name),
      failure: failure?.replace(/\p{Cs}/gu, "?"),
    };
    const [answer] = await Promise.all([
      isReported && this.connection.ask(request),
      this.connection.close(),
    ]);
    if (answer) console.error(answer.ok ? `trace: ${answer.page}` : answer.message);
  }
}
