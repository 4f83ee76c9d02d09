// A `ttyproof drive` process.

import { spawn, type ChildProcess } from "node:child_process";
import { existsSync } from "node:fs";
import type { Socket } from "node:net";
import { fileURLToPath } from "node:url";
import { TtyproofError, type ErrorKind } from "./errors.js";
import type { ExitStatus, Match, RawScreen } from "./results.js";

export type Request = Record<string, unknown>;

/** Which fields are there depends on the request. */
export interface Answer {
  ok: boolean;
  kind: ErrorKind;
  message: string;
  summary?: string;
  skip?: string;
  protocol: number;
  found: Match;
  exit: ExitStatus;
  value?: string;
  screen: RawScreen;
  blocks: string[];
  remarks?: string[];
  folder: string;
  program: { pid: number; alive: boolean } | null;
  page: string;
}

interface Asker {
  resolve(answer: Answer): void;
  reject(error: Error): void;
}

const PROTOCOL = 1;

function binary(): string {
  const packaged = fileURLToPath(new URL("../bin/ttyproof", import.meta.url));
  return process.env.TTYPROOF_BINARY || (existsSync(packaged) ? packaged : "ttyproof");
}

/** It keeps node alive only while an answer is due. It ends with `close`, or with node. */
export class Link {
  readonly #binary = binary();
  readonly #child: ChildProcess;
  readonly #input: Socket;
  readonly #output: Socket;
  readonly #ended: Promise<void>;
  readonly #askers: Asker[] = [];
  #partial = "";
  #isClosed = false;
  #loss: string | undefined;

  constructor(flags: string[]) {
    const words = ["drive", "--with-parent", ...flags];
    this.#child = spawn(this.#binary, words, { stdio: ["pipe", "pipe", "inherit"] });
    this.#input = this.#child.stdin as Socket;
    this.#output = this.#child.stdout as Socket;
    this.#ended = new Promise((resolve) => {
      const lose = (why: string) => {
        this.#loss ??= why;
        for (const asker of this.#askers.splice(0)) asker.reject(new TtyproofError(why, "io"));
        resolve();
      };
      this.#child.on("error", ({ code }: NodeJS.ErrnoException) =>
        lose(`cannot start ${this.#binary}: ${code}; install the package, or set TTYPROOF_BINARY`),
      );
      this.#child.on("close", (code, signal) =>
        lose(`\`${this.#binary} drive\` has given no answer (status ${signal ?? code})`),
      );
    });
    // The end of the process says more than a write that fails.
    this.#input.on("error", () => {}).unref();
    this.#output.on("error", () => {}).unref();
    this.#output.on("end", () => this.#child.ref());
    this.#output.setEncoding("utf8").on("data", (text: string) => this.#take(text));
    this.#child.unref();
  }

  get isOpen(): boolean {
    return !this.#isClosed && this.#loss === undefined;
  }

  async checkProtocol(): Promise<void> {
    const { protocol } = await this.ask({ version: true });
    if (protocol !== PROTOCOL) {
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
      this.#input.write(JSON.stringify(request) + "\n");
      this.#askers.push({ resolve, reject });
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
        this.#child.kill();
        return;
      }
      this.#askers.shift()?.resolve(answer);
    }
    if (this.#askers.length === 0 && !this.#isClosed) this.#output.unref();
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
