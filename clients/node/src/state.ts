// What the terminals of one session share.

import { basename, resolve } from "node:path";
import { Connection, errorOf, type Answer, type Request } from "./connection.js";
import type { Caller } from "./caller.js";
import type { Test } from "./runners.js";
import { argumentError, wellFormed } from "./values.js";

export class SessionState {
  readonly connection: Connection;
  /** The message of the last step, if that has failed. */
  failure: string | undefined;
  readonly #report = process.env.TTYPROOF_REPORT && resolve(process.env.TTYPROOF_REPORT);
  readonly #name: string;
  #closing: Promise<void> | undefined;

  constructor(
    quick: boolean,
    caller: Caller,
    readonly test: Test | undefined,
  ) {
    this.connection = new Connection([
      ...(quick ? [] : ["--no-quick"]),
      ...(this.#report ? ["--trace"] : []),
    ]);
    this.#name = test ? `${basename(test.runner.file)} ${test.runner.name}` : caller.file;
    test?.atEnd((failure) => this.close(failure));
  }

  /**
   * Sends at once, so that steps run in the order of their calls, awaited or not. It rejects for a
   * wrong argument, and gives the answer of a step that has failed.
   */
  async send(request: Request, caller: Caller): Promise<Answer> {
    request.file = caller.file;
    request.line = caller.location.line;
    const answer = await this.connection.ask(request);
    if (answer.field) throw argumentError(request, answer);
    this.failure = answer.ok ? undefined : errorOf(answer).message;
    return answer;
  }

  /** After a failure, it leaves a report if those are asked for. */
  close(failure: string | undefined): Promise<void> {
    return (this.#closing ??= this.#leaveReport(failure).finally(() => this.connection.close()));
  }

  async #leaveReport(failure: string | undefined): Promise<void> {
    if (failure === undefined || !this.#report || !this.connection.isOpen) return;
    const told = failure.replace(/\p{Cs}/gu, "?");
    const answer = await this.connection.ask({
      report: this.#report,
      name: wellFormed(this.#name),
      failure: told,
    });
    console.error(answer.ok ? `trace: ${answer.page}` : answer.message);
  }
}
