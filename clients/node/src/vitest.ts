// vitest.

import { reason } from "./errors.js";
import type { Runner } from "./runner.js";

interface VitestTask {
  name: string;
  suite?: VitestTask;
}

/** A file, a suite or a test. */
interface VitestNode {
  fails?: boolean;
  result?: { state: string; errors?: object[] };
  tasks?: VitestNode[];
}

export interface VitestContext {
  task: VitestTask & {
    file: VitestNode & { filepath: string };
    fails?: boolean;
    result?: { state: string; errors?: { message?: string }[] };
  };
  onTestFinished(hook: () => Promise<void>): void;
  skip(note?: string): unknown;
  annotate?(message: string, type: string): Promise<unknown>;
}

interface VitestWorker {
  onCleanup?(hook: () => unknown): void;
}

/** One that a filter leaves out has the state `skip`, or none. */
function hasPassed({ fails, result, tasks = [] }: VitestNode): boolean {
  return !fails && result?.state === "pass" && tasks.every(hasPassed);
}

/** No hook can be added to a file that is running, but its last act is to set its state. */
function onFilePassed({ result, tasks = [] }: VitestNode, hook: () => void): void {
  if (result === undefined) return;
  let { state } = result;
  const set = (next: string) => {
    state = next;
    try {
      if (state === "pass" && tasks.every(hasPassed)) hook();
    } catch (error) {
      [state, result.errors] = ["fail", [{ name: "TtyproofError", message: reason(error) }]];
    }
  };
  Object.defineProperty(result, "state", { enumerable: true, get: () => state, set });
}

function titles(task: VitestTask | undefined): string[] {
  return task ? [...titles(task.suite), task.name] : [];
}

export function vitestRunner({ task, onTestFinished, skip, annotate }: VitestContext): Runner {
  const errors = () => task.result?.errors?.map((it) => it.message).join("\n") ?? "";
  return {
    file: task.file.filepath,
    name: titles(task).join(" > "),
    identity: task,
    onEnd({ close, judge, conclude }) {
      // These hooks run in reverse, and the outcome is known only after the user's.
      const hooks = () => (task as { onFinished?: unknown[] }).onFinished;
      for (const hook of [async () => judge(), conclude]) {
        onTestFinished(hook);
        hooks()?.unshift(hooks()?.pop());
      }
      onTestFinished(close);
      // `aroundEach` can fail the test later still, and then its goldens are taken back.
      const worker = Reflect.get(globalThis, "__vitest_worker__") as VitestWorker | undefined;
      worker?.onCleanup?.(() => task.result?.state === "fail" && conclude());
    },
    onFilePassed: (hook) => onFilePassed(task.file, hook),
    failure: () => (task.result?.state === "fail" ? errors() : undefined),
    errors: () => task.result?.errors,
    isExempt: () => !!task.fails || task.result?.state === "skip",
    warn(text) {
      // The default reporter shows no annotation of a test that passes.
      console.warn(text);
      if (task.result?.state === "run") annotate?.(text, "warning").catch(() => {});
    },
    skip,
  };
}
