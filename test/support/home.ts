import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** Makes the folder that holds all scratch folders of a run, and removes it afterwards. */
export default function setup(project) {
  const home = mkdtempSync(join(tmpdir(), "farbkit-test-"));
  project.provide("home", home);
  return () => rmSync(home, { recursive: true, force: true });
}
