// Installs the packed package on Windows' Node under Wine, and runs lines in cmd.exe there.

import { spawnSync } from "node:child_process";
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { COMMANDS, ROOT, scratch, sh } from "../support/commands.js";

const NODE = join(ROOT, "node_modules/.cache/node-windows/node.exe");

/** What a test must pass to `testWith`. */
export const WINE_TOOLS = ["wine", "wineserver", "ld", "npm", NODE];

/** Should the tests be killed, Wine ends by itself once it has been idle for this long. */
const IDLE_SECONDS = 30;

/** Many users have a space in their path. */
const PROJECT = "my project";

function shell(script, cwd) {
  // npm needs the caller's settings to reach its registry.
  const env = { ...globalThis.callersEnvironment, PATH: process.env.PATH, BASH_ENV: "" };
  const { status, text, stderr } = sh(script, { cwd, env, timeout: 280_000 });
  expect(status, `${script}\n${text}${stderr}`).toBe(0);
}

/** Packs a copy, without `prepare`, since other tests are using dist/ while this runs. */
function installPackage(project) {
  const copy = scratch();
  shell(
    `tar -cC "${ROOT}" --exclude=./{.git,node_modules} . | tar -x
    npm pkg delete scripts.prepare
    npm pack --silent
    npm install --prefix "${project}" --os=win32 --cpu=x64 --prefer-offline --no-audit ./*.tgz`,
    copy,
  );
}

/**
 * Puts node and the launcher in the place of each of our commands. Under Wine 8, npm's own .cmd
 * shims print nothing, and any shim loses what lies between two percent signs.
 */
function withLaunchers(line) {
  return line.replace(/"[^"]*"|(?<=^|\| *)[\w-]+/g, (word) =>
    COMMANDS.includes(word)
      ? `node "C:\\${PROJECT}\\node_modules\\farbkit\\bin\\${word}.js"`
      : word,
  );
}

/** sharp imports ProcessPrng from a DLL that Wine 8 lacks. RtlGenRandom takes the same arguments. */
function linkMissingDll(folder) {
  const cwd = scratch();
  writeFileSync(
    join(cwd, "exports.def"),
    "LIBRARY bcryptprimitives.dll\nEXPORTS\nProcessPrng = advapi32.SystemFunction036\n",
  );
  shell(
    `as /dev/null -o nothing.o
    objcopy --output-target pe-x86-64 nothing.o
    ld -m i386pep --dll --entry 0 exports.def nothing.o -o "${folder}/bcryptprimitives.dll"`,
    cwd,
  );
}

/** One Wine prefix and one session, for all the tests of a file. */
export class Windows {
  #home = scratch();
  #prefix = join(this.#home, "prefix");
  #project = join(this.#prefix, "drive_c", PROJECT);
  #env = {
    ...process.env,
    HOME: this.#home,
    TMPDIR: this.#home,
    WINEPREFIX: this.#prefix,
    WINEARCH: "win64",
    WINEDEBUG: "-all",
    WINEPATH: "C:\\bin",
    // Otherwise a new prefix asks for .NET and a browser, and adds to the desktop's menus.
    WINEDLLOVERRIDES: "mscoree,mshtml,winemenubuilder.exe=",
  };

  start() {
    mkdirSync(this.#prefix);
    this.#spawn("wineserver", [`-p${IDLE_SECONDS}`]);
    // This first program also fills the prefix. Node refuses Wine's default, which is Windows 7.
    expect(this.#spawn("wine", ["winecfg", "-v", "win10"])).toBe(0);
    const bin = join(this.#prefix, "drive_c/bin");
    for (const folder of [bin, this.#project]) mkdirSync(folder);
    copyFileSync(NODE, join(bin, "node.exe"));
    writeFileSync(join(bin, "line.cmd"), "@%LINE%\r\n");
    linkMissingDll(join(this.#prefix, "drive_c/windows/system32"));
    installPackage(this.#project);
  }

  stop() {
    for (const flag of ["-k", "-w"]) this.#spawn("wineserver", [flag]);
  }

  /** An empty folder on drive C, from which `require` finds the package. */
  newFolder() {
    return mkdtempSync(join(this.#project, "work-"));
  }

  /** Makes `folder` the drive of that letter. */
  mount(letter, folder) {
    symlinkSync(folder, join(this.#prefix, "dosdevices", `${letter}:`));
  }

  /**
   * Runs a line as if typed. It travels in a variable, which keeps its quotes and accents. The
   * streams are opened by cmd.exe, since Node cannot `fstat` those that Wine inherits from Linux.
   */
  run(line, cwd) {
    const args = ["cmd", "/c", "line.cmd", "<NUL", ">C:\\stdout", "2>C:\\stderr"];
    const env = { LINE: withLaunchers(line).replaceAll("%", "%%") };
    const streams = ["stdout", "stderr"].map((name) => join(this.#prefix, "drive_c", name));
    for (const path of streams) rmSync(path, { force: true });
    // If cmd.exe opened no streams, Wine failed before the line began, so it is safe to start again.
    for (let tries = 0; tries < 3; tries++) {
      const status = this.#spawn("wine", args, { cwd, env });
      if (!streams.every(existsSync)) continue;
      const [text, stderr] = streams.map((path) => readFileSync(path, "utf8"));
      return { status, text, stderr };
    }
    throw new Error(`Wine did not start cmd.exe for ${line}`);
  }

  /** It has no pipes, since Wine's services would keep them open. Returns the exit status. */
  #spawn(program, args, { cwd = this.#home, env = {} } = {}) {
    const { status, error } = spawnSync(program, args, {
      cwd,
      env: { ...this.#env, ...env },
      stdio: "ignore",
      timeout: 110_000,
      killSignal: "SIGKILL",
    });
    if (error) throw error;
    return status;
  }
}
