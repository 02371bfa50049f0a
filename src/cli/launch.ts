// Every command starts here, so this imports nothing of ours.

import { existsSync } from "node:fs";
import { join } from "node:path";

/** What the build makes of each command: see rolldown.config.mjs. */
interface Bundle {
  start(args: readonly string[]): Promise<void>;
}

function bundlePath(name: string): string {
  return join(__dirname, "..", "commands", `${name}.js`);
}

export function launch(
  name: string,
  args: readonly string[] = process.argv.slice(2),
): Promise<void> {
  const [first = "", ...rest] = args;
  // The bundle of farbkit has every command in it, and one alone loads sooner.
  if (
    name === "farbkit" &&
    /^(?!farbkit$)[a-z\d-]+$/.test(first) &&
    existsSync(bundlePath(first))
  ) {
    return launch(first, rest);
  }
  // From version 22.8, Node can keep what it compiles for the next run.
  (require("node:module") as { enableCompileCache?(): void }).enableCompileCache?.();
  return (require(bundlePath(name)) as Bundle).start(args);
}
