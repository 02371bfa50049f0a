// Builds generated servers on our runtime or on plan9port, and runs them.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createConnection } from "node:net";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { expect, onTestFinished, test } from "vitest";
import {
  keptForTheRun,
  scratch,
  scratchWithFixtures,
  sh,
  succeeded,
} from "../../support/commands.js";
import { testWith } from "../../support/tools.js";
import { Client } from "./client.js";

const { PLAN9 } = process.env;

/** For plan9port's programs, with their sockets in `folder`. */
export function plan9Environment(folder) {
  return { PATH: `${process.env.PATH}:${PLAN9}/bin`, NAMESPACE: folder };
}

const CC = `cc -std=c11 -pedantic -Wall -Wextra -Werror -g -I lib9p \
  -fsanitize=address,undefined -fno-sanitize-recover=all`;

/** `script` is run in a copy of the fixtures, to link `program` from `sources`. */
function library(name, test, script) {
  const built = new Map();
  let folder = "";
  const inFolder = (commands) => {
    folder ||= join(keptForTheRun(scratchWithFixtures()), "fsgen");
    succeeded(sh(commands, { cwd: folder }));
  };
  /**
   * The path of `program`, which is built once for all the test files of a process, so no two
   * programs may share a name. `generate` makes any of its `sources`.
   */
  const link = (program, sources, generate = "") => {
    if (!built.has(program)) {
      inFolder(`${generate}\n${script(program, sources)}`);
      built.set(program, join(folder, program));
    }
    return built.get(program);
  };
  const build = (fs) => link(fs, `${fs}.c`, `fsgen --main ${fs}.fs > ${fs}.c`);
  const buildBoth = () =>
    link("both", "both.c a.c b.c", "fsgen lamps.fs > a.c; fsgen later.fs > b.c");
  /** Declares tests that each get a session with the server of `fs`. */
  const sessionTest = (fs) => (title, use, options) =>
    test(title, () => session(build(fs), use, options));
  return { name, test, link, build, buildBoth, sessionTest };
}

export const OURS = library(
  "our runtime",
  testWith("cc"),
  (program, sources) => `
    [ -d lib9p ] || { fsgen --runtime lib9p; ${CC} -c lib9p/*.c; mv *.o lib9p; }
    ${CC} -o ${program} ${sources} lib9p/*.o`,
);

export const PLAN9PORT = library(
  "plan9port",
  // Debian does not package it, so even CI may go without.
  PLAN9 ? testWith("cc") : (title) => test.skip(title, { tags: ["tools"] }, () => {}),
  (program, sources) => `
    PATH=$PATH:$PLAN9/bin
    9c ${sources} >&2
    9l -o ${program} ${sources.replaceAll(".c", ".o")} >&2`,
);

/** Starts `program`. `exit` resolves to its status and its stderr. */
export function start(program, args = [], options = {}) {
  const child = spawn(program, args, options);
  let stderr = "";
  child.stderr.on("data", (chunk) => {
    stderr += chunk;
  });
  const exit = once(child, "close").then(([status]) => ({ status, stderr }));
  onTestFinished(() => child.kill("SIGKILL"));
  return { child, exit };
}

/** A server on stdio, and its client. */
export function converse(program, cwd) {
  const { child, exit } = start(program, [], { cwd });
  return { client: new Client(child.stdout, child.stdin), exit };
}

/** Gives `use` an attached client, then checks for a clean end: under ASan, one with no leak. */
export async function session(program, use, { msize = 8192, stderr = "", cwd } = {}) {
  const { client, exit } = converse(program, cwd);
  try {
    await use(await client.start(msize));
  } finally {
    client.output.end();
    expect(await exit).toEqual({ status: 0, stderr });
  }
}

/** A socket to `path`, once something listens there. */
export async function dial(path) {
  for (let tries = 0; ; tries++) {
    const socket = createConnection(path);
    try {
      await once(socket, "connect");
      onTestFinished(() => socket.destroy());
      return socket;
    } catch (error) {
      if (tries === 3000) throw error;
      await setTimeout(10);
    }
  }
}

export async function connect(path, msize = 8192) {
  const socket = await dial(path);
  return new Client(socket, socket).start(msize);
}

/** Gives `use` the socket of a server on our runtime, then checks that a signal ends it cleanly. */
export async function listening(program, use, stderr = /^$/) {
  const path = join(scratch(), "socket");
  const { child, exit } = start(program, ["-s", path]);
  try {
    (await dial(path)).destroy();
    await use(path);
  } finally {
    child.kill("SIGTERM");
    expect(await exit).toEqual({ status: 0, stderr: expect.stringMatching(stderr) });
  }
}
