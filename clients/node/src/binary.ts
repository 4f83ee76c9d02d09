// Finds the `ttyproof` command. Each platform has it in a package of its own.

import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

const PLATFORM_PACKAGE = `@ttyproof/${process.platform}-${process.arch}`;

export function packagedBinary(): string | undefined {
  try {
    return require.resolve(`${PLATFORM_PACKAGE}/bin/ttyproof`);
  } catch {
    return undefined;
  }
}

/** A package manager puts our own launcher first on `PATH`, and that needs the platform's package. */
function binaryOnPath(): string | undefined {
  const directories = (process.env.PATH ?? "").split(delimiter);
  return directories
    .filter((it) => it !== "" && !it.endsWith(join("node_modules", ".bin")))
    .map((it) => join(it, process.platform === "win32" ? "ttyproof.exe" : "ttyproof"))
    .find((it) => existsSync(it));
}

export function binary(): string {
  return process.env.TTYPROOF_BINARY || (packagedBinary() ?? binaryOnPath() ?? "ttyproof");
}

export function installAdvice(): string {
  return `install ${PLATFORM_PACKAGE}, the optional dependency that contains the command`;
}
