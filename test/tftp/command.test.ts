import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { networkInterfaces } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { expectFailure, launcher, run, sh } from "../support/commands.js";
import { testWith } from "../support/tools.js";
import { command, eventually, filesIn, folderWith } from "./support/server.js";
import * as wire from "./support/wire.js";

const { ack, connect, data, error, firstReply, loopbackSocket, oack, rrq, wrq } = wire;
const BLOCK = "x".repeat(512);
const PATIENT = ["--timeout", "255"];

async function startUpload(served) {
  const client = await connect(served);
  await client.ask(wrq("a"));
  await client.ask(data(1, BLOCK));
  return client;
}

test("by default it serves the current directory read-only on loopback, and says so", async () => {
  const folder = folderWith({ a: "hello" });
  const served = await command([], `cd '${folder}'`);
  expect(served.first).toBe(
    `serving ${folder} (read-only) on 127.0.0.1:${served.port}, [::1]:${served.port}; ` +
      "--interface NAME or --address A lets other machines in; --write accepts uploads",
  );
  expect(await firstReply(served, rrq("a"))).toBe(data(1, "hello"));
  expect(await firstReply(served, wrq("b"))).toMatch("read-only");
});

test("--address and --interface add up, and name each address once", async () => {
  const [name] = Object.entries(networkInterfaces()).find(([, [first]]) => first.internal);
  const only = await command([folderWith(), "--address", "::1", "--write"]);
  expect(only.first).toMatch(`(writable) on [::1]:${only.port}; `);
  const all = await command([folderWith(), "--address", "::1", "--interface", name]);
  expect(all.first.match(/\[::1\]|127\.0\.0\.1/g)).toEqual(["[::1]", "127.0.0.1"]);
});

test("each limit and switch reaches the server", async () => {
  const flags = "--write --max-file-size 2K --max-name-length 3 --max-blksize 600 --ignore-case";
  const args = `${flags} --single-port --max-clients 1 --timeout 255`.split(" ");
  const served = await command([folderWith({ a: "" }), ...args]);
  expect(await firstReply(served, wrq("b", { tsize: 2049 }))).toMatch("--max-file-size 2048");
  expect(await firstReply(served, rrq("long"))).toMatch("--max-name-length 3");
  const client = await connect(served);
  expect(await client.ask(rrq("A", { blksize: 1468 }))).toBe(oack({ blksize: 600 }));
  expect(client.peer.port).toBe(served.port);
  await client.ask(ack(0));
  expect(await firstReply(served, rrq("a"))).toMatch("--max-clients 1");
});

test("the log has a line per transfer, with the client's text escaped", async () => {
  const served = await command([folderWith({ a: "hello" }), ...PATIENT]);
  const client = await connect(served);
  const logged = async () =>
    (await served.nextLine())
      .replace(/^\d{4}-\d\d-\d\dT[\d:.]{12}Z /, "")
      .replace(`127.0.0.1:${client.port} `, "")
      .replace(/ \d+\.\d{3} s /, " ");
  await client.ask(rrq("a"));
  client.send(ack(1));
  expect(await logged()).toBe('read "a" 5 bytes completed');
  await client.ask(rrq('\x1b[2J"\n'));
  expect(await logged()).toBe(
    'read "\\x1b[2J\\"\\x0a" 0 bytes declined: a name may not hold control characters',
  );
  await client.ask(rrq("a", { tsize: 0 }));
  client.send(error(8, "\x07\x9bno"));
  expect(await logged()).toBe('read "a" 0 bytes declined: the client sent error 8: \\x07\\x9bno');
});

test("--timeout and --retries decide when a silent client is logged as timed out", async () => {
  const served = await command([folderWith({ a: "" }), "--timeout", ".02", "--retries", "1"]);
  const client = await connect(served);
  client.send(rrq("a"));
  expect(await client.take(3)).toEqual([data(1), data(1), error(0, "timed out")]);
  expect(await served.nextLine()).toMatch(/ s timed out: /);
});

test("--json logs ASCII objects, from the first line on", async () => {
  const directory = folderWith();
  const served = await command([directory, "--json", "--address", "127.0.0.1"]);
  const server = { address: "127.0.0.1", port: served.port };
  expect(JSON.parse(served.first)).toMatchObject({
    event: "listening",
    directory,
    endpoints: [server],
    write: false,
  });
  const client = await connect(served);
  await client.ask(rrq("\x9b\xe9\n"));
  const line = await served.nextLine();
  expect(line).toMatch(/^[ -~]+$/);
  expect(JSON.parse(line)).toEqual({
    time: expect.stringMatching(/^\d{4}-.*Z$/),
    event: "declined",
    id: 1,
    client: { address: "127.0.0.1", port: client.port },
    server,
    direction: "read",
    name: "\x9bé\n",
    mode: "octet",
    bytes: 0,
    seconds: expect.any(Number),
    reason: "a name may not hold control characters",
  });
});

testWith("script")("a terminal gets a progress line, which makes way for the log", async () => {
  const line = `exec '${process.execPath}' '${launcher("tftp-serve")}' --port 0 --timeout 255`;
  const cwd = folderWith({ a: "x".repeat(1000) });
  const terminal = spawn("script", ["-qec", line, "/dev/null"], { cwd });
  onTestFinished(() => void terminal.kill());
  let screen = "";
  terminal.stdout.on("data", (text) => {
    screen += text;
  });
  await eventually(() => expect(screen).toMatch("\n"));
  const client = await connect({ address: "127.0.0.1", port: Number(/1:(\d+)/.exec(screen)[1]) });
  await client.ask(rrq("a"));
  await client.ask(ack(1));
  await eventually(() => expect(screen).toMatch(/1 kB \(51%\) at .*: 127.0.0.1 read a/));
  client.send(ack(2));
  await eventually(() => expect(screen.split("\r\x1b[K").at(-1)).toMatch(/^\d{4}-.* completed/));
  terminal.stdin.write("\x03");
  expect((await once(terminal, "exit"))[0]).toBe(0);
});

test.each(["SIGINT", "SIGTERM"])("%s ends it with status 0 and no partial file", async (signal) => {
  const folder = folderWith({ a: "old" });
  const served = await command([folder, "--overwrite", ...PATIENT]);
  const client = await startUpload(served);
  served.child.kill(signal);
  expect(await client.next()).toBe(error(0, "the server is shutting down"));
  expect(await served.nextLine()).toMatch(/write "a" 512 bytes .* failed: the server is shutting/);
  expect(await served.ended).toEqual({ status: 0, stderr: "" });
  expect(filesIn(folder)).toEqual({ a: "old" });
});

test("a killed server leaves the old file, and the next does not serve the partial one", async () => {
  const folder = folderWith({ a: "old" });
  const served = await command([folder, "--overwrite", ...PATIENT]);
  await startUpload(served);
  served.child.kill("SIGKILL");
  await served.ended;
  expect(readFileSync(join(folder, "a"), "utf8")).toBe("old");
  const partial = readdirSync(folder).find((name) => name !== "a");
  expect(await firstReply(await command([folder]), rrq(partial))).toMatch("reserved for partial");
});

test("a write that the system refuses gives error 3, and leaves the old file", async () => {
  const folder = folderWith({ a: "old" });
  const served = await command([folder, "--overwrite", ...PATIENT], "ulimit -f 1");
  const client = await startUpload(served);
  await client.ask(data(2, BLOCK));
  expect(await client.ask(data(3, "x"))).toBe(
    error(3, "the file is too large for the file system"),
  );
  expect(filesIn(folder)).toEqual({ a: "old" });
});

test("when the log's reader has gone, it ends quietly", async () => {
  const served = await command([folderWith()]);
  served.child.stdout.destroy();
  await firstReply(served, rrq("a"));
  expect(await served.ended).toEqual({ status: 0, stderr: "" });
});

test("a port that is taken gets the way out", async () => {
  const { port } = (await loopbackSocket()).address();
  expectFailure(
    run("tftp-serve", [folderWith(), "--port", port]),
    `cannot listen on 127.0.0.1:${port}: the port is taken; stop the server that has it, or choose`,
  );
});

testWith(
  "unshare",
  "ip",
  "setpriv",
)("a privileged port gets the way out", ({ skip }) => {
  // Only a network of its own is sure to have port 69 both free and privileged.
  if (sh("unshare -rn true").status !== 0) skip("needs user namespaces");
  const unprivileged = "setpriv --bounding-set -net_bind_service tftp-serve";
  expectFailure(
    sh(`unshare -rn sh -c 'ip link set lo up && exec ${unprivileged}'`, { cwd: folderWith() }),
    "127.0.0.1:69: the port is privileged; run as root, or choose one above 1023",
  );
});

test.each([
  ["absent", "cannot read absent: no such file or directory; check the path"],
  ["a", "a is no directory; name the one that holds it"],
  ["--port 65536", '--port is "65536"; give a whole number, from 0 to 65535'],
  ["--timeout 1s", '--timeout is "1s"; give seconds, from 0.01 to 255'],
  ["--max-file-size 1.5G", '--max-file-size is "1.5G"; give a whole number of bytes, or of K'],
  ["--interface nothing0", '"nothing0" is neither an IP address nor an interface that is up'],
])("tftp-serve %s is refused", (args, message) => {
  expectFailure(sh(`tftp-serve ${args}`, { cwd: folderWith({ a: "" }) }), message);
});
