// What the terminals of one session share.

import { basename, resolve } from "node:path";
import { TtyproofError } from "./errors.js";
import { Link, type Answer, type Request } from "./link.js";
import type { Origin } from "./origin.js";
import type { Test } from "./runners.js";
import * as syntax from "./syntax.js";

export const FIRST_TERMINAL = "main";

function errorOf({ message, kind, summary = "" }: Answer): TtyproofError {
  const advised = summary.replace(
    /(?<=; run with )--update(?= to fill it in$)/,
    "TTYPROOF_UPDATE=1",
  );
  return new TtyproofError(
    message.replace(summary, () => advised),
    kind,
  );
}

export class Stage {
  readonly link: Link;
  hasSandbox = false;
  /** The message of the last step, if that has failed. */
  failure: string | undefined;
  readonly #report = process.env.TTYPROOF_REPORT && resolve(process.env.TTYPROOF_REPORT);
  readonly #name: string;
  #terminal: string | undefined = FIRST_TERMINAL;
  #closing: Promise<void> | undefined;

  constructor(
    quick: boolean,
    origin: Origin,
    readonly test: Test | undefined,
  ) {
    this.link = new Link([...(quick ? [] : ["--no-quick"]), ...(this.#report ? ["--trace"] : [])]);
    this.#name = test ? `${basename(test.runner.file)} ${test.runner.name}` : origin.file;
    test?.atEnd((failure) => this.close(failure));
  }

  /** Sends at once, so that steps run in the order of their calls, awaited or not. */
  ask(terminal: string, request: Request, origin: Origin): Promise<Answer> {
    if (terminal === this.#terminal) return this.#step(request, origin);
    const turned = this.#step({ do: `terminal ${syntax.word(terminal)}` }, origin);
    this.#terminal = terminal;
    turned.catch(() => (this.#terminal = undefined));
    return Promise.all([turned, this.#step(request, origin)]).then(([, answer]) => answer);
  }

  async #step(request: Request, origin: Origin): Promise<Answer> {
    if (!request.state) {
      request.file = origin.file;
      request.line = origin.place.line;
    }
    const answer = await this.link.ask(request);
    const error = answer.ok ? undefined : errorOf(answer);
    this.failure = error?.message;
    if (error) throw error;
    return answer;
  }

  /** After a failure, it leaves a report if those are asked for. */
  close(failure: string | undefined): Promise<void> {
    return (this.#closing ??= this.#leaveReport(failure).finally(() => this.link.close()));
  }

  async #leaveReport(failure: string | undefined): Promise<void> {
    if (failure === undefined || !this.#report || !this.link.isOpen) return;
    const told = failure.replace(/\p{Cs}/gu, "?");
    const answer = await this.link.ask({ report: this.#report, name: this.#name, failure: told });
    console.error(answer.ok ? `trace: ${answer.page}` : answer.message);
  }
}
