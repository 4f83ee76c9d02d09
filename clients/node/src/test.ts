// One run of a test: its sessions end with it, and its goldens wait for its outcome.

import type { Visit } from "./connection.js";
import { reason, wrong } from "./errors.js";
import { preload } from "./literals.js";
import { nodeRunner, type NodeContext } from "./node-test.js";
import type { Runner } from "./runner.js";
import { hideSecrets } from "./secrets.js";
import { isUpdate, keepPending, store, storeAtExit } from "./store.js";
import { watchFile } from "./unused.js";
import { vitestRunner, type VitestContext } from "./vitest.js";

/** The argument that `node:test` or vitest passes to a test function. */
export type TestContext = NodeContext | VitestContext;

function runnerOf(context: TestContext): Runner {
  if (typeof (context as VitestContext | null)?.onTestFinished === "function") {
    return vitestRunner(context as VitestContext);
  }
  if (typeof (context as NodeContext | null)?.after === "function") {
    return nodeRunner(context as NodeContext);
  }
  throw wrong("the context of a test, of node:test or vitest", context);
}

interface OwnedSession {
  close(): Promise<void>;
  end(failure: string | undefined): Promise<void>;
  disconnect(failure: string | undefined): Promise<void>;
}

const running = new WeakMap<object, Test>();

export class Test {
  unnamedGoldens = 0;
  readonly visits: Visit[] = [];
  readonly pending: object[] = [];
  readonly sessions: OwnedSession[] = [];
  /** The first of them fails the test, unless that fails anyway. */
  readonly errors: unknown[] = [];

  private constructor(readonly runner: Runner) {
    if (isUpdate()) preload(runner.file);
    watchFile(runner);
    runner.onEnd({
      close: () => this.#close(),
      judge: () => {
        if (this.errors.length === 0) return;
        if (runner.failure() === undefined) throw this.errors[0];
        if (this.pending.length > 0) console.error(reason(this.errors[0]));
      },
      conclude: () => this.#conclude(),
    });
  }

  static of(context: TestContext): Test {
    const runner = runnerOf(context);
    const test = running.get(runner.identity) ?? new Test(runner);
    running.set(runner.identity, test);
    return test;
  }

  async #close(): Promise<void> {
    running.delete(this.runner.identity);
    hideSecrets(this.runner.errors());
    const failure = this.runner.failure();
    const closings = this.sessions.map((it) =>
      failure === undefined ? it.close() : it.end(failure),
    );
    await Promise.all(closings.map((it) => it.catch((error) => this.errors.push(error))));
  }

  async #conclude(): Promise<void> {
    const failure = this.runner.failure();
    const passed = this.visits.length > 0 && failure === undefined && !this.runner.isExempt();
    const cancel = storeAtExit(passed ? this.visits : []);
    try {
      // A hook that throws keeps those after it from running.
      await this.#close();
      await Promise.all(this.sessions.map((it) => it.disconnect(failure)));
      if (this.visits.length > 0) await store(this.visits, passed);
      // A test that is expected to fail says nothing about its goldens.
      if (this.pending.length === 0 || !this.runner.isExempt()) {
        await keepPending(this.runner.file, this.runner.name, failure === undefined, this.pending);
      }
    } finally {
      cancel();
    }
  }
}
