// What a session needs to know of the test that it belongs to.

import type { Visit } from "./connection.js";
import { reason, wrong } from "./errors.js";
import { hideSecrets } from "./secrets.js";
import { store } from "./store.js";

interface NodeContext {
  name: string;
  fullName?: string;
  filePath?: string;
  passed?: boolean;
  error?: unknown;
  after(hook: () => Promise<void>): void;
}

interface VitestTask {
  name: string;
  suite?: VitestTask;
}

interface VitestContext {
  task: VitestTask & {
    file: { filepath: string };
    result?: { state: string; errors?: { message?: string }[] };
  };
  onTestFinished(hook: () => Promise<void>): void;
  skip(note?: string): unknown;
}

/** The argument that `node:test` or vitest passes to a test. */
export type TestContext = NodeContext | VitestContext;

export interface Runner {
  file: string;
  name: string;
  /** Is the same for all contexts of one test. */
  identity: object;
  after(hook: () => Promise<void>): void;
  /** Once the test has ended: why, if it has not passed. */
  failure(): string | undefined;
  /** What the runner is going to print of that. */
  errors(): unknown;
  /** Throws, if the runner can skip that way. */
  skip?(why: string): void;
}

function titles(task: VitestTask | undefined): string[] {
  return task ? [...titles(task.suite), task.name] : [];
}

function runnerOf(context: TestContext): Runner {
  if (typeof (context as VitestContext | null)?.onTestFinished === "function") {
    const { task, onTestFinished, skip } = context as VitestContext;
    const errors = () => task.result?.errors?.map((it) => it.message).join("\n") ?? "";
    return {
      file: task.file.filepath,
      name: titles(task).join(" > "),
      identity: task,
      after: onTestFinished,
      failure: () => (task.result?.state === "fail" ? errors() : undefined),
      errors: () => task.result?.errors,
      skip,
    };
  }
  const own = context as NodeContext;
  if (typeof own?.after !== "function") {
    throw wrong("the context of a test, of node:test or vitest", context);
  }
  return {
    // Before node 22, only this tells: each file has a process.
    file: own.filePath ?? process.argv[1] ?? "",
    name: own.fullName ?? own.name,
    identity: own,
    after: (hook) => own.after(hook),
    failure: () => (own.error ? reason(own.error) : undefined),
    errors: () => own.error,
  };
}

const running = new WeakMap<object, Test>();

/** One run of a test. */
export class Test {
  unnamedGoldens = 0;
  /** They are stored at its end, when its outcome is known. */
  readonly visits: Visit[] = [];
  readonly #endings: ((failure: string | undefined) => unknown)[] = [];

  private constructor(readonly runner: Runner) {
    runner.after(async () => {
      running.delete(runner.identity);
      hideSecrets(runner.errors());
      const failure = runner.failure();
      await Promise.all(this.#endings.map(async (ending) => ending(failure)));
      if (this.visits.length > 0) await store(this.visits, failure === undefined);
    });
  }

  static of(context: TestContext): Test {
    const runner = runnerOf(context);
    const test = running.get(runner.identity) ?? new Test(runner);
    running.set(runner.identity, test);
    return test;
  }

  atEnd(ending: (failure: string | undefined) => unknown): void {
    this.#endings.push(ending);
  }
}
