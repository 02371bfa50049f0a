import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { test } from "vitest";

/**
 * `test`, for a test that needs programs or files of Debian's. Without one of them it is skipped, or, with
 * CI=true, failed.
 */
export function testWith(...programs) {
  const missing = programs.filter((program) =>
    program.startsWith("/")
      ? !existsSync(program)
      : spawnSync("sh", ["-c", 'command -v "$0"', program]).status !== 0,
  );
  if (missing.length === 0) return test;
  const reason = `needs ${missing.join(", ")}; .ci/run installs what the tests need`;
  return (title) =>
    test(title, ({ skip }) => {
      if (process.env.CI === "true") throw new Error(reason);
      skip(reason);
    });
}
