// Only the goldens of "a" and "last" may be stored.
import { describe, test } from "node:test";
import { spawn } from "ttyproof";

const show = async (context) => (await spawn(["echo", "hi"], { test: context })).assertScreen();
const fail = () => Promise.reject(new Error("own reason"));

describe("group", () => {
  test("a", (context) => show(context));
});
test("fails", (context) => show(context).then(fail));
test("a subtest fails", (context) => show(context).then(() => context.test("inner", fail)));
test("a hook fails", (context) => show(context).then(() => context.after(fail)));
test("crashes", async (context) => {
  await show(context);
  await (await spawn(["sh", "-c", "echo hi; kill -SEGV $$"], { test: context })).see("hi");
});
test("last", (context) => show(context));
