// A `ttyproof drive` process.

import { spawn, type ChildProcess } from "node:child_process";
import type { RawRequest } from "./http.js";
import type { Socket } from "node:net";
import { binary, installAdvice } from "./binary.js";
import { shown } from "./caller.js";
import { TtyproofError, type ErrorKind } from "./errors.js";
import type { ExitStatus, Helper, Match, RawScreen } from "./results.js";
import { toJson, type BadField } from "./values.js";

export type Request = Record<string, unknown>;

/** A test's arrival at a golden, during an update. It goes back to `drive` to be stored. */
export interface Visit {
  block: string | null;
  comparison: string;
  /** It shows a crash, and waits for an answer that has this number in `released`. */
  withheld?: number;
  literal?: { source?: Uint8Array };
}

/** Which fields are there depends on the request. */
export interface Answer extends BadField {
  ok: boolean;
  kind: ErrorKind;
  message: string;
  summary?: string;
  skip?: string;
  protocol: number;
  protocols?: number[];
  found: Match;
  exit: ExitStatus;
  helper: Helper;
  data: string | { bytes: number[] };
  value: string | boolean;
  screen: RawScreen;
  request: RawRequest;
  blocks: string[];
  golden?: string;
  visit?: Visit;
  /** A new golden in place of one that has failed. */
  pending?: { block: string };
  /** The test may fail at its end, so that its later goldens are pending too. */
  go_on?: boolean;
  /** The golden's file. */
  used?: string;
  changes?: string[];
  count?: number;
  errors: { kind: ErrorKind; message: string }[];
  remarks?: string[];
  /** Of the test's end, in the answer to `close`. */
  failure?: Answer;
  warnings?: { text: string }[];
  released?: number[];
  folder: string;
  program: { pid: number; alive: boolean } | null;
  page: string;
}

interface PendingRequest {
  resolve(answer: Answer): void;
  reject(error: Error): void;
}

const PROTOCOL = 2;

/** For an answer that is not `ok`. */
export function errorOf({ message, kind, summary = "", golden }: Answer): TtyproofError {
  const advised = summary.replace(
    /(?<=; run with )--update(?= to fill it in$)/,
    "TTYPROOF_UPDATE=1",
  );
  const remark = golden === undefined ? "" : `\nThe golden's file is ${shown(golden)}`;
  return new TtyproofError(message.replace(summary, () => advised) + remark, kind);
}

export function checked(answer: Answer): Answer {
  if (!answer.ok) throw errorOf(answer);
  return answer;
}

/** It keeps node alive only while an answer is due. It ends with `close`, or with node. */
export class Connection {
  readonly #binary = binary();
  readonly #child: ChildProcess;
  readonly #input: Socket;
  readonly #output: Socket;
  readonly #ended: Promise<void>;
  readonly #pending: PendingRequest[] = [];
  #partial = "";
  #isClosed = false;
  #loss: string | undefined;

  constructor(flags: string[]) {
    const words = ["drive", "--with-parent", ...flags];
    // Jest gives a test a copy of `process.env`, which is not what a child gets by default.
    const { env } = process;
    this.#child = spawn(this.#binary, words, { env, stdio: ["pipe", "pipe", "inherit"] });
    this.#input = this.#child.stdin as Socket;
    this.#output = this.#child.stdout as Socket;
    this.#ended = new Promise((resolve) => {
      const lose = (why: string) => {
        this.#loss ??= why;
        for (const request of this.#pending.splice(0)) request.reject(new TtyproofError(why, "io"));
        resolve();
      };
      this.#child.on("error", ({ code }: NodeJS.ErrnoException) =>
        lose(`cannot start ${this.#binary}: ${code}; ${installAdvice()}, or set TTYPROOF_BINARY`),
      );
      this.#child.on("close", (code, signal) =>
        lose(`\`${this.#binary} drive\` gave no answer (status ${signal ?? code})`),
      );
    });
    // The end of the process says more than a write that fails.
    // On Bun the input has no `unref`, and needs none.
    this.#input.on("error", () => {}).unref?.();
    this.#output.on("error", () => {}).unref();
    this.#output.on("end", () => this.#child.ref());
    this.#output.setEncoding("utf8").on("data", (text: string) => this.#take(text));
    this.#child.unref();
  }

  get isOpen(): boolean {
    return !this.#isClosed && this.#loss === undefined;
  }

  async checkProtocol(): Promise<void> {
    const { protocol, protocols } = await this.ask({ version: true });
    if (!protocols?.includes(PROTOCOL)) {
      throw new TtyproofError(
        `${this.#binary} speaks protocol ${protocol}, and not ${PROTOCOL}`,
        "io",
      );
    }
  }

  ask(request: Request): Promise<Answer> {
    return new Promise((resolve, reject) => {
      if (this.#isClosed) throw new TtyproofError("the session is closed");
      if (this.#loss !== undefined) throw new TtyproofError(this.#loss, "io");
      this.#input.write(JSON.stringify(request, toJson) + "\n");
      this.#pending.push({ resolve, reject });
      this.#output.ref();
    });
  }

  #take(text: string): void {
    const lines = text.split("\n");
    lines[0] = this.#partial + lines[0];
    this.#partial = lines.pop() ?? "";
    for (const line of lines) {
      let answer: Answer;
      try {
        answer = JSON.parse(line) as Answer;
      } catch {
        // What it prints until the signal arrives is no answer either.
        this.#output.removeAllListeners("data");
        this.#child.kill();
        return;
      }
      this.#pending.shift()?.resolve(answer);
    }
    if (this.#pending.length === 0 && !this.#isClosed) this.#output.unref();
  }

  /** Requests that are under way get their answers first. */
  close(): Promise<void> {
    this.#isClosed = true;
    this.#child.ref();
    this.#output.ref();
    this.#input.end();
    return this.#ended;
  }
}
