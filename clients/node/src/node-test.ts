// node:test.

import { createRequire } from "node:module";
import { failProcess, reason } from "./errors.js";
import type { Runner } from "./runner.js";

export interface NodeContext {
  name: string;
  fullName?: string;
  filePath?: string;
  passed?: boolean;
  error?: unknown;
  signal: AbortSignal;
  after(hook: () => Promise<void>): void;
  diagnostic(message: string): void;
}

/** node's own record of a test. */
interface InnerTest {
  isTodo?: boolean;
  expectFailure?: unknown;
  skipped?: boolean;
  parent?: InnerTest | null;
  passed?: boolean;
  subtests?: InnerTest[];
  /** Since node 22, a test that a filter leaves out is only counted. */
  filtered?: boolean;
  filteredSubtestCount?: number;
}

/** A context does not tell whether its test is `todo`. Only the inspector can read its private field. */
function innerTest(context: NodeContext): InnerTest | undefined {
  if (!process.features.inspector) return undefined;
  const inspector: typeof import("node:inspector") = createRequire(import.meta.url)(
    "node:inspector",
  );
  const session = new inspector.Session();
  // In its own thread, the inspector answers at once.
  const post = (method: string, parameters: object) => {
    let result: any;
    session.post(method, parameters, (_, it) => (result = it));
    return result;
  };
  const slot: { context: NodeContext; test?: InnerTest } = { context };
  const [key, expression] = [Symbol.for("ttyproof"), 'globalThis[Symbol.for("ttyproof")]'];
  Reflect.set(globalThis, key, slot);
  session.connect();
  try {
    const { objectId } = post("Runtime.evaluate", { expression: `${expression}.context` }).result;
    const fields = post("Runtime.getProperties", { objectId, ownProperties: true });
    const field = fields.privateProperties?.find((it: { name: string }) => it.name === "#test");
    const functionDeclaration = `function () { ${expression}.test = this; }`;
    if (field)
      post("Runtime.callFunctionOn", { objectId: field.value.objectId, functionDeclaration });
    return slot.test;
  } finally {
    session.disconnect();
    Reflect.deleteProperty(globalThis, key);
  }
}

function isExempt(test: InnerTest | null | undefined): boolean {
  return !!test && (!!(test.isTodo || test.expectFailure || test.skipped) || isExempt(test.parent));
}

function rootOf(test: InnerTest | undefined): InnerTest | undefined {
  return test?.parent ? rootOf(test.parent) : test;
}

function haveAllPassed({ subtests, filteredSubtestCount }: InnerTest): boolean {
  const hasPassed = (it: InnerTest) =>
    !!it.passed && !it.filtered && !isExempt(it) && haveAllPassed(it);
  return !filteredSubtestCount && !!subtests?.every(hasPassed);
}

function isFiltered(): boolean {
  const options = [...process.execArgv, process.env.NODE_OPTIONS ?? ""].join(" ");
  return /--test-(only|name-pattern|skip-pattern|rerun-failures)/.test(options);
}

export function nodeRunner(context: NodeContext): Runner {
  let inner: InnerTest | undefined;
  return {
    // Before node 22, only this tells: each file has a process.
    file: context.filePath ?? process.argv[1] ?? "",
    name: context.fullName ?? context.name,
    identity: context,
    onEnd({ close, judge, conclude }) {
      // A hook that throws keeps later ones from running, so the verdict follows the user's last.
      const after = context.after.bind(context) as (...given: unknown[]) => void;
      let latest = 0;
      context.after = (...given) => {
        const own = ++latest;
        after(...given);
        after(async () => own === latest && judge());
      };
      context.after(close);
      // This comes after all hooks, and node counts failed subtests before the next microtask.
      const onAbort = () => queueMicrotask(() => conclude().catch(failProcess));
      context.signal.addEventListener("abort", onAbort, { once: true });
    },
    onFilePassed(hook) {
      const root = rootOf((inner ??= innerTest(context)));
      process.on("exit", (code) => {
        try {
          if (code === 0 && !isFiltered() && root?.subtests?.length && haveAllPassed(root)) hook();
        } catch (error) {
          failProcess(reason(error));
        }
      });
    },
    failure: () => (context.error ? reason(context.error) : undefined),
    errors: () => context.error,
    isExempt: () => isExempt((inner ??= innerTest(context))),
    warn: (text) => context.diagnostic(text),
  };
}
