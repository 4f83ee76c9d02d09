// Has `drive` look for unused goldens, once all tests of a file have passed.

import { existsSync, writeSync } from "node:fs";
import { dirname, join } from "node:path";
import { checked, type Answer } from "./connection.js";
import { TtyproofError } from "./errors.js";
import type { Runner } from "./runner.js";
import { askNow } from "./store.js";

const used = new Set<string>();
const watched = new Set<string>();

export function noteUsed(answer: Answer): Answer {
  if (answer.used !== undefined) used.add(answer.used);
  return answer;
}

export function watchFile({ file, onFilePassed }: Runner): void {
  if (watched.has(file) || !existsSync(join(dirname(file), "__screens__"))) return;
  watched.add(file);
  onFilePassed(() => {
    for (const answer of askNow([{ unused: file, used: [...used] }])) {
      // A runner no longer listens to the console by now.
      checked(answer).remarks?.forEach((remark) => writeSync(2, remark + "\n"));
      if (answer.errors.length > 0) {
        throw new TtyproofError(answer.errors.map((it) => it.message).join("\n"), "mismatch");
      }
    }
  });
}
