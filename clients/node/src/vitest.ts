// vitest.

import type { Runner } from "./runner.js";

interface VitestTask {
  name: string;
  suite?: VitestTask;
}

export interface VitestContext {
  task: VitestTask & {
    file: { filepath: string };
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
