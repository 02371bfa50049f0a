// Every command starts here, so this imports nothing of ours.

import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Script } from "node:vm";
import type { Tool } from "./shared/tool.js";

/** What esbuild.config.mjs makes of `src/cli/NAME.ts`. */
export interface Bundle {
  readonly tool: Tool;
  main(args?: readonly string[]): Promise<void>;
}

const DIRECTORY = join(__dirname, "..", "commands");

/** Bytecode suits only the Node that made it. Under any other, the source is compiled as usual. */
export function bytecodePath(name: string): string {
  return join(DIRECTORY, `${name}.${process.version}-${process.platform}-${process.arch}.cache`);
}

export function compile(name: string): Script {
  const filename = join(DIRECTORY, `${name}.js`);
  const cache = bytecodePath(name);
  const source = `(function (module, exports, require, __dirname) {${readFileSync(filename, "utf8")}\n})`;
  return new Script(source, {
    filename,
    cachedData: existsSync(cache) ? readFileSync(cache) : undefined,
  });
}

/** As `require`, but with the bytecode that the build has stored, which Node 20 cannot use itself. */
export function loadBundle(name: string, script = compile(name)): Bundle {
  const module = { exports: {} };
  script.runInThisContext()(module, module.exports, require, DIRECTORY);
  return module.exports as Bundle;
}
