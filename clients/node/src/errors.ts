import { inspect } from "node:util";

/**
 * The cause of a `TtyproofError`. Three kinds mean that the program did not do what the test
 * expects: `"timeout"` if a wait gave up, `"ended"` if the program ended first, and `"mismatch"` if
 * a check failed.
 *
 * The others are `"invalid"` or `"request"` for a wrong argument, `"spawn"` if the program did not
 * start, `"emulator"` if the terminal emulator failed, `"io"` for an error of the system, and
 * `"skip"` if `require` could not skip the test.
 */
export type ErrorKind =
  "timeout" | "ended" | "mismatch" | "invalid" | "spawn" | "emulator" | "io" | "request" | "skip";

/**
 * The error with which a step rejects. If the program did not do what the test expects, the message
 * shows the screen.
 */
export class TtyproofError extends Error {
  /** The cause of the error. */
  readonly kind: ErrorKind;

  constructor(message: string, kind: ErrorKind = "invalid") {
    super(message);
    this.kind = kind;
  }

  /** Always `"TtyproofError"`. */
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

export function printNotes(notes: string[] = []): void {
  for (const note of notes) console.error(note);
}

/** For an error that no test can be given any more. */
export function failProcess(error: unknown): void {
  console.error(error);
  process.exitCode ||= 1;
}
