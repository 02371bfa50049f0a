import { readdirSync, readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { defineConfig } from "vitest/config";

const TESTS = readdirSync(join(import.meta.dirname, "test"), { recursive: true, encoding: "utf8" })
  .filter((file) => file.endsWith(".test.ts"))
  .map((file) => `test/${file}`);

// Test files share processes, because starting one and loading src/ takes longer than most files do.
// But a mocked module or a registered format cannot be taken back, so such a file gets its own.
const ISOLATED = TESTS.filter((file) =>
  /\b(vi\.mock|vi\.doMock|registerFormat)\(/.test(
    readFileSync(join(import.meta.dirname, file), "utf8"),
  ),
);

// The mode is "quick" for `npm test`, and "tools" for `npm run test:tools`: see test/support/tools.ts.
export default defineConfig(({ mode }) => {
  const common = {
    setupFiles: ["test/support/setup.ts"],
    tags: [{ name: "tools", description: "needs a program besides Node and the shell" }],
    provide: { mode },
    // Most of what the tests allocate dies young, so a larger nursery saves collections.
    execArgv: ["--max-semi-space-size=64"],
    // All the tests of a file may belong to the other script.
    passWithNoTests: true,
    // Many tests start processes and compilers; the limit only catches a hang.
    testTimeout: 120_000,
    hookTimeout: 300_000,
  };
  const shared = { include: ["test/**/*.test.ts"], exclude: ISOLATED, isolate: false };
  return {
    test: {
      globalSetup: ["test/support/home.ts"],
      // Many quick tests only wait for a socket or a timer, so the cores can take one more file.
      maxWorkers: availableParallelism() + (mode === "quick" ? 1 : 0),
      projects: [
        { test: { ...common, name: "shared", ...shared } },
        { test: { ...common, name: "isolated", include: ISOLATED } },
      ],
      reporters: ["default", "json"],
      outputFile: { json: `node_modules/.cache/test-results/${mode}.json` },
    },
  };
});
