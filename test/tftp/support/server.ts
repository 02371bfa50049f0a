import { spawn } from "node:child_process";
import { EventEmitter, once } from "node:events";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { createInterface } from "node:readline";
import { onTestFinished, vi } from "vitest";
import { TftpServer } from "../../../src/tftp/index.js";
import { BASH_OPTIONS, launcher, scratch } from "../../support/commands.js";

export function folderWith(files = {}) {
  const folder = scratch();
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

/** The files of a folder, hidden ones too, as text. */
export function filesIn(folder) {
  return Object.fromEntries(
    readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), "latin1")]),
  );
}

/** A promise that a test resolves when it chooses. */
export function gate() {
  let open = () => {};
  const opened = new Promise((resolve) => {
    open = resolve;
  });
  return { open, opened };
}

/** Retries `check` until it passes, for as long as a loaded machine may need. */
export function eventually(check) {
  return vi.waitFor(check, { timeout: 60_000, interval: 5 });
}

/** A server in this process. Its timeout is so long that no test sees a resend by chance. */
export async function serve(files = {}, options = {}, address = "127.0.0.1") {
  const directory = options.storage ? undefined : folderWith(files);
  const server = new TftpServer({ directory, port: 0, timeout: 255, ...options });
  const events = [];
  const outcomes = [];
  const ends = new EventEmitter().setMaxListeners(0);
  for (const event of ["request", "repeated", "progress"]) {
    server.on(event, (report) => events.push({ event, ...report }));
  }
  for (const event of ["completed", "declined", "timedOut", "failed"]) {
    server.on(event, (report) => {
      for (const list of [events, outcomes]) list.push({ event, ...report });
      ends.emit("end");
    });
  }
  await server.enable(address);
  onTestFinished(() => server.disable());
  /** How the `index`th transfer to end did. */
  async function outcome(index = 0) {
    while (!outcomes[index]) await once(ends, "end");
    return outcomes[index];
  }
  return { server, directory, events, outcome, ...server.endpoints[0] };
}

/** The built command, on a free port. `before` is shell code that runs first, such as a `ulimit`. */
export async function command(args, before = ":") {
  const words = [process.execPath, launcher("tftp-serve"), "--port", "0", ...args];
  const child = spawn("bash", [...BASH_OPTIONS, "-c", `${before}; exec "$@"`, "bash", ...words]);
  onTestFinished(() => void child.kill("SIGKILL"));
  let stderr = "";
  child.stderr.on("data", (text) => {
    stderr += text;
  });
  const ended = once(child, "close").then(([status]) => ({ status, stderr }));
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  const nextLine = async () => (await lines.next()).value;
  const first = await nextLine();
  if (!first) throw new Error((await ended).stderr);
  const port = Number(/(?:\.\d+:|\]:|"port":)(\d+)/.exec(first)[1]);
  return { child, first, nextLine, ended, address: "127.0.0.1", port };
}
