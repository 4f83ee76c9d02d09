// Keeps the secrets that a test has read from a screen out of its errors and its output.

import { inspect } from "node:util";

/** A shorter word may be anywhere by chance. */
const SHORTEST_WORD = 3;

const words = new Set<string>();

/** Notes the words that only the true text has. */
export function noteSecrets(revealed: string, masked: string): void {
  const wasEmpty = words.size === 0;
  // An assertion's message escapes quotes, so it has only what is between them.
  for (const word of revealed.split(/[\s'"`\\]+/)) {
    if (word.length >= SHORTEST_WORD && !masked.includes(word)) words.add(word);
  }
  if (wasEmpty && words.size > 0) process.on("uncaughtExceptionMonitor", (it) => hideSecrets(it));
}

/** Makes `console.log` and `JSON.stringify` print `shown` in place of the value. */
export function printingAs<T extends object>(value: T, shown: object): T {
  const printed = { value: () => shown };
  return Object.defineProperties(value, { [inspect.custom]: printed, toJSON: printed });
}

/** Masks the noted words in an error that is about to be printed, and in what it holds. */
export function hideSecrets(error: unknown, seen = new Set<unknown>()): void {
  if (words.size === 0 || typeof error !== "object" || error === null || seen.has(error)) return;
  seen.add(error);
  const longestFirst = [...words].sort((a, b) => b.length - a.length);
  const hide = (text: string, word: string) => text.replaceAll(word, "▒".repeat(word.length));
  for (const key of Object.getOwnPropertyNames(error)) {
    const value: unknown = Reflect.get(error, key);
    if (typeof value === "string") Reflect.set(error, key, longestFirst.reduce(hide, value));
    else hideSecrets(value, seen);
  }
}
