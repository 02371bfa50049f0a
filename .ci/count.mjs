// Prints the summed counts of Vitest's JSON reports, and fails if any of them shows a failure.
import { existsSync, readFileSync } from "node:fs";

let [passed, failed, skipped] = [0, 0, 0];
for (const path of process.argv.slice(2)) {
  if (!existsSync(path)) {
    console.log(`${path} is missing: its script ended early, which counts as one failure`);
    failed++;
    continue;
  }
  const report = JSON.parse(readFileSync(path, "utf8"));
  // A file can fail with no failed test: when it cannot be loaded, or when a hook throws.
  const brokenFiles = report.testResults.filter(
    (file) =>
      file.status === "failed" && file.assertionResults.every((test) => test.status !== "failed"),
  );
  passed += report.numPassedTests;
  failed += report.numFailedTests + brokenFiles.length;
  skipped += report.numPendingTests;
}
console.log(`${passed} passed, ${failed} failed${skipped ? `, ${skipped} skipped` : ""}`);
process.exitCode = failed ? 1 : 0;
