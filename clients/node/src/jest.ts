// Jest, which gives a test no context and whose copy of `process` never emits `beforeExit`.

/** Runs the hook after the file's tests, if Jest is still collecting them. Later it refuses hooks. */
export function afterJestFile(hook: () => Promise<void>): void {
  const symbols = Object.getOwnPropertySymbols(globalThis);
  const key = symbols.find((it) => it.description === "JEST_STATE_SYMBOL");
  if (key && Reflect.get(globalThis, key)?.hasStarted === false) {
    Reflect.get(globalThis, "afterAll")?.(hook);
  }
}
