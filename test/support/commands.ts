import { spawnSync } from "node:child_process";
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  renameSync,
  rmSync,
  symlinkSync,
} from "node:fs";
import { basename, join } from "node:path";
import { MessageChannel, receiveMessageOnPort, Worker } from "node:worker_threads";
import { expect, inject } from "vitest";

export const ROOT = join(__dirname, "..", "..");
export const COMMANDS = readdirSync(join(ROOT, "bin")).map((file) => basename(file, ".js"));

/** Node gives a child a socket for its input, which bash takes for a remote login. */
export const BASH_OPTIONS = ["--norc"];

const home = mkdtempSync(join(inject("home"), "p"));

export function launcher(name) {
  return join(ROOT, "bin", `${name}.js`);
}

mkdirSync(join(home, "bin"));
for (const name of COMMANDS) symlinkSync(launcher(name), join(home, "bin", name));

const scratchFolders = [];

/** An empty folder that is removed after the test file. */
export function scratch() {
  scratchFolders.push(mkdtempSync(join(home, "work-")));
  return scratchFolders.at(-1);
}

export function removeScratchFolders() {
  for (const folder of scratchFolders.splice(0)) rmSync(folder, { recursive: true, force: true });
}

/** Moves a scratch folder to where it lasts for the whole run, and returns its new path. */
export function keptForTheRun(folder) {
  renameSync(folder, `${folder}-kept`);
  return `${folder}-kept`;
}

/** A scratch folder with a copy of `fixtures/` in it, and farbkit installed as a library. */
export function scratchWithFixtures() {
  const folder = scratch();
  cpSync(join(ROOT, "fixtures"), folder, { recursive: true });
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(ROOT, join(folder, "node_modules", "farbkit"));
  return folder;
}

const TIMEOUT_MS = 110_000;

function outcome({ status, stdout, stderr }) {
  const bytes = Buffer.from(stdout);
  return { status, stdout: bytes, text: bytes.toString(), stderr: stderr.toString() };
}

let runner: ReturnType<typeof startRunner> | undefined;

function startRunner() {
  const done = new Int32Array(new SharedArrayBuffer(4));
  const { port1, port2 } = new MessageChannel();
  const worker = new Worker(join(__dirname, "in-process.cjs"), {
    workerData: { done, results: port2 },
    transferList: [port2],
  });
  // It serves every test file that this process runs, and ends with the process.
  worker.unref();
  return { worker, done, results: port1 };
}

/** Runs a built command in this process. Where the process itself is the point, use `sh`. */
export function run(name, args = [], { input = "", cwd = ROOT, env = {} } = {}) {
  runner ??= startRunner();
  const { worker, done, results } = runner;
  const words = [...(name === "farbkit" ? [] : [name]), ...args.map(String)];
  Atomics.store(done, 0, 0);
  worker.postMessage({ args: words, input: Buffer.from(input), cwd, env });
  // The worker sets the flag and then wakes us. If we saw the flag first, that wake-up arrives
  // during the next command, so only the flag shows that a result is there.
  const deadline = performance.now() + TIMEOUT_MS;
  while (Atomics.load(done, 0) === 0) {
    if (Atomics.wait(done, 0, 0, deadline - performance.now()) !== "timed-out") continue;
    worker.terminate();
    runner = undefined;
    throw new Error(`${words.join(" ")} did not end`);
  }
  return outcome(receiveMessageOnPort(results).message);
}

/** Runs a bash script, which stops at its first failure, with our commands first on the PATH. */
export function sh(script, { env = {}, ...options } = {}) {
  const result = spawnSync("bash", [...BASH_OPTIONS, "-euo", "pipefail", "-c", script], {
    input: "",
    maxBuffer: 1 << 28,
    timeout: TIMEOUT_MS,
    env: { ...process.env, PATH: `${join(home, "bin")}:${process.env.PATH}`, ...env },
    ...options,
  });
  // A command that fails early need not read its input.
  if (result.error && result.error.code !== "EPIPE") throw result.error;
  return outcome(result);
}

/** Checks for a quiet success, and returns the bytes of stdout. */
export function succeeded({ status, stderr, stdout }) {
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  return stdout;
}

/** Checks for a failure with a single line on stderr that starts with a program's name. */
export function expectFailure({ status, stderr }, message, expectedStatus = 1) {
  expect(stderr).toMatch(/^[\w-]+: [^\n]+\n$/);
  expect(stderr).toMatch(message);
  expect(status).toBe(expectedStatus);
}
