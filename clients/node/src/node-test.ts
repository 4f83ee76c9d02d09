// node:test.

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

/** Its `node:test` keeps no such record, and never aborts a test's signal. */
const IS_BUN = "bun" in process.versions;

/** node's own record of a test. */
interface InnerTest {
  name: string;
  error?: unknown;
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
  if (IS_BUN || !process.features.inspector) return undefined;
  const inspector: typeof import("node:inspector") = require("node:inspector");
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

/** As `fullName`, which node has only from 20.16 and 22.3 on. */
function fullName({ name, parent }: InnerTest): string {
  return parent?.parent ? `${fullName(parent)} > ${name}` : name;
}

/** False if some test is not known, since a filter has left it out. */
function isAloneWithItsName(own: InnerTest, within: InnerTest): boolean {
  const { subtests = [], filteredSubtestCount } = within;
  const differs = (it: InnerTest) =>
    (it === own || it.name !== own.name) && isAloneWithItsName(own, it);
  return !filteredSubtestCount && subtests.every(differs);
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

/** The first releases of node 20 do not abort the signal of a test that has ended. */
const unconcluded = new Set<() => void>();
process.on("beforeExit", () => unconcluded.forEach((conclude) => conclude()));

export function nodeRunner(context: NodeContext): Runner {
  let known: InnerTest | undefined;
  const inner = () => (known ??= innerTest(context));
  const name = context.fullName ?? fullName(inner() ?? context);
  // Before 20.12, a context does not tell of its error.
  const error = () => ("error" in context ? context.error : inner()?.error);
  return {
    // Before node 22, only this tells: each file has a process.
    file: context.filePath ?? process.argv[1] ?? "",
    name,
    // Without `fullName`, 0.2.0 left out the suites. That file may be another test's by now.
    formerName() {
      const own = name === context.name ? undefined : inner();
      return own && isAloneWithItsName(own, rootOf(own) ?? own) ? context.name : undefined;
    },
    identity: context,
    onEnd({ close, judge, conclude }) {
      // A hook that throws keeps later ones from running, so the verdict follows the user's last.
      const after = context.after.bind(context) as (...given: unknown[]) => void;
      let latest = 0;
      context.after = (...given) => {
        const own = ++latest;
        after(...given);
        after(async () => {
          if (own !== latest) return;
          // Bun counts a failed hook only after the last, and then does not wait for us.
          if (IS_BUN && error()) await conclude();
          else if (IS_BUN) setImmediate(() => conclude().catch(failProcess));
          judge();
        });
      };
      context.after(close);
      // This comes after all hooks, and node counts failed subtests before the next microtask.
      const onAbort = () => {
        if (unconcluded.delete(onAbort)) queueMicrotask(() => conclude().catch(failProcess));
      };
      if (!IS_BUN) unconcluded.add(onAbort);
      context.signal.addEventListener("abort", onAbort, { once: true });
    },
    onFilePassed(hook) {
      const root = rootOf(inner());
      process.on("exit", (code) => {
        try {
          if (code === 0 && !isFiltered() && root?.subtests?.length && haveAllPassed(root)) hook();
        } catch (error) {
          failProcess(reason(error));
        }
      });
    },
    failure: () => (error() ? reason(error()) : undefined),
    errors: error,
    isExempt: () => isExempt(inner()),
    warn: (text) => context.diagnostic(text),
  };
}
