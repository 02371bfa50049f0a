import { readdirSync } from "node:fs";
import { packageFile } from "../../io/package-file.js";

const FOLDER = "src/embed/fsgen/runtime";

/** The files of our lib9p, as paths in the package. */
export function fsgenRuntime(): string[] {
  return readdirSync(packageFile(FOLDER)).map((name) => `${FOLDER}/${name}`);
}
