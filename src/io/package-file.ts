import { join } from "node:path";

export const VERSION: string = (require("../../package.json") as { version: string }).version;

/** The path of a file that ships with farbkit, given from the package's top folder. */
export function packageFile(path: string): string {
  // This holds for dist/io/ and for the bundles in dist/commands/.
  return join(__dirname, "..", "..", path);
}
