// A test that is declared with `testWith` runs in `npm run test:tools`, and any other in `npm test`.
// A bare `npx vitest run` runs both kinds.

import { existsSync } from "node:fs";
import { join } from "node:path";
import { TestRunner, test } from "vitest";

function isInstalled(program) {
  if (program.startsWith("/")) return existsSync(program);
  return process.env.PATH.split(":").some((folder) => existsSync(join(folder, program)));
}

/**
 * `test`, for a test that needs programs or files besides Node and the shell. Without one of them it
 * is skipped, or, with CI=true, failed.
 */
export function testWith(...programs) {
  if (programs.length === 0) return test;
  const missing = programs.filter((program) => !isInstalled(program));
  const reason = `needs ${missing.join(", ")}; .ci/run installs what the tests need`;
  function withoutThem({ skip }) {
    if (process.env.CI === "true") throw new Error(reason);
    skip(reason);
  }
  return (title, ...rest) => {
    const [options, body] = typeof rest[0] === "function" ? [{ timeout: rest[1] }, rest[0]] : rest;
    test(title, { ...options, tags: ["tools"] }, missing.length ? withoutThem : body);
  };
}

/**
 * Drops the other script's tests from the file that is being collected. Vitest's own filter of tags
 * would report them as skipped, and so hide the tests that really are.
 */
export function collectOnly(mode) {
  function keep(task) {
    if (task.type === "test") return (task.tags ?? []).includes("tools") === (mode === "tools");
    task.tasks = task.tasks.filter(keep);
    return task.tasks.length > 0;
  }
  const collector = TestRunner.getCurrentSuite();
  const { collect } = collector;
  collector.collect = async (file) => {
    const suite = await collect(file);
    if (!keep(suite)) file.mode = "skip";
    return suite;
  };
}
