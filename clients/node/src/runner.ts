// What a session needs to know of the test that it belongs to.

/** The stages of a test's end, in order. */
export interface Ending {
  /** After the test's function. It never rejects. */
  close(): Promise<void>;
  /** After the user's hooks. What it throws fails the test. */
  judge(): void;
  /** Once the outcome is known, and again if it changes. */
  conclude(): Promise<void>;
}

export interface Runner {
  file: string;
  name: string;
  /** The name under which 0.2.0 may have stored its goldens, if that is another. */
  formerName?(): string | undefined;
  /** Is the same for all contexts of one test. */
  identity: object;
  onEnd(ending: Ending): void;
  /** Calls it at the very end, and only if every test of the file is known to have run and passed. */
  onFilePassed(hook: () => void): void;
  /** Why the test has failed so far, if it has. */
  failure(): string | undefined;
  /** What the runner is going to print of that. */
  errors(): unknown;
  /** It is expected to fail, or is skipped, so an update keeps its goldens. */
  isExempt(): boolean;
  warn(text: string): void;
  /** Throws, if the runner can skip that way. */
  skip?(why: string): void;
}
