import { inspect } from "node:util";

/** The first three mean that the program did not do what the test expects. */
export type ErrorKind =
  "timeout" | "ended" | "mismatch" | "invalid" | "spawn" | "emulator" | "io" | "request" | "skip";

/** What a step rejects with. */
export class TtyproofError extends Error {
  readonly kind: ErrorKind;

  constructor(message: string, kind: ErrorKind = "invalid") {
    super(message);
    this.kind = kind;
  }

  override get name(): string {
    return "TtyproofError";
  }
}

export function wrong(what: string, value: unknown): TtyproofError {
  const shown = inspect(value, { breakLength: Infinity }).slice(0, 200);
  return new TtyproofError(`expected ${what}, and not ${shown}`);
}

export function reason(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** For an error that no test can be given any more. */
export function failProcess(error: unknown): void {
  console.error(error);
  process.exitCode ||= 1;
}
