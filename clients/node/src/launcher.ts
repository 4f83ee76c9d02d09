#!/usr/bin/env node
// What `npx ttyproof` runs: it hands over to the command of this platform's package.

import { spawn } from "node:child_process";
import { constants } from "node:os";
import { installAdvice, packagedBinary } from "./binary.js";

const FORWARDED = ["SIGHUP", "SIGINT", "SIGQUIT", "SIGTERM"] as const;
/** The command's own exit code for a run that cannot start. */
const UNUSABLE = 2;

function giveUp(why: string): never {
  console.error(`error: ${why}`);
  process.exit(UNUSABLE);
}

const binary = packagedBinary() ?? giveUp(`cannot find the command; ${installAdvice()}`);
for (const signal of FORWARDED) process.on(signal, () => child.kill(signal));
const child = spawn(binary, process.argv.slice(2), { stdio: "inherit" });
child.on("error", ({ code }: NodeJS.ErrnoException) => giveUp(`cannot start ${binary}: ${code}`));
child.on("exit", (code, signal) => process.exit(signal ? 128 + constants.signals[signal] : code));
