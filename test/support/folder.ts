import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { run, scratchWithFixtures, succeeded } from "./commands.js";

/** A folder with the fixtures and these files, and ways to run commands in it. */
export function folderWith(files = {}) {
  const cwd = scratchWithFixtures();
  const put = (more) => {
    for (const [name, content] of Object.entries(more)) {
      mkdirSync(dirname(join(cwd, name)), { recursive: true });
      writeFileSync(join(cwd, name), content);
    }
  };
  put(files);
  const command = (line, input = "") => {
    const [name, ...args] = line.split(" ");
    return run(name, args, { cwd, input });
  };
  return { cwd, put, command, output: (line, input) => succeeded(command(line, input)) };
}
