import { chmodSync, readdirSync, statSync, writeFileSync } from "node:fs";
import { open } from "node:fs/promises";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { eventually, filesIn, serve } from "./support/server.js";
import { ack, connect, data, error, firstReply, oack, rrq, wrq } from "./support/wire.js";

const BLOCK = "x".repeat(512);
const EXISTS = error(6, "the file exists, and --overwrite is off");

/** A client that has sent one full block of `name`. */
async function halfway(served, name, options = {}) {
  const client = await connect(served);
  await client.ask(wrq(name, options));
  expect(await client.ask(data(1, BLOCK))).toBe(ack(1));
  return client;
}

/** What every open file inherits, for a test to spy on. */
async function fileMethods() {
  const file = await open(__filename);
  await file.close();
  onTestFinished(() => void vi.restoreAllMocks());
  return Object.getPrototypeOf(file);
}

test("an upload has no name until its last ACK, and is then whole", async () => {
  const served = await serve({}, { write: true });
  const client = await connect(served);
  expect(await client.ask("\0\x02a\0octet\0")).toBe("\0\x04\0\0");
  expect(await client.ask(data(1, BLOCK))).toBe("\0\x04\0\x01");
  expect(await firstReply(served, rrq("a"))).toBe(error(1, "file not found"));
  expect(await client.ask(data(2, "end"))).toBe(ack(2));
  expect(filesIn(served.directory)).toEqual({ a: `${BLOCK}end` });
  expect(await served.outcome(1)).toMatchObject({ event: "completed", bytes: 515 });
});

test("the last ACK waits until the file and its name are on disk", async () => {
  const served = await serve({}, { write: true });
  const syncs = [];
  vi.spyOn(await fileMethods(), "sync").mockImplementation(
    () => new Promise((resolve) => syncs.push(resolve)),
  );
  const client = await halfway(served, "a");
  client.send(data(2));
  for (const [i, named] of [false, true].entries()) {
    await eventually(() => expect(syncs).toHaveLength(i + 1));
    client.send(data(2));
    expect(await client.drain()).toEqual([]);
    expect(readdirSync(served.directory).includes("a")).toBe(named);
    syncs[i]();
  }
  expect(await client.next()).toBe(ack(2));
});

test("a partial file is neither served nor replaced, under any spelling", async () => {
  const served = await serve({}, { overwrite: true, ignoreCase: true });
  await halfway(served, "a");
  const [partial] = readdirSync(served.directory);
  for (const request of [rrq(partial), rrq(`/${partial.toUpperCase()}`), wrq(partial)]) {
    expect(await firstReply(served, request)).toBe(
      error(2, "the name is reserved for partial files"),
    );
  }
});

test.each([false, true])("a lost last ACK is sent again (singlePort %s)", async (singlePort) => {
  const served = await serve({}, { write: true, singlePort, maxClients: 1 });
  const client = await halfway(served, "a");
  expect(await client.ask(data(2, "end"))).toBe(ack(2));
  expect(await firstReply(served, wrq("b"))).toBe(ack(0));
  expect(await client.ask(data(2, "end"))).toBe(ack(2));
});

test("a repeated block is acknowledged again and stored once", async () => {
  const served = await serve({}, { write: true });
  const client = await halfway(served, "a");
  expect(await client.ask(data(1, BLOCK))).toBe(ack(1));
  await client.ask(data(2));
  expect(filesIn(served.directory)).toEqual({ a: BLOCK });
});

test("an ACK 0 that answers the OACK is ignored, early or late, but no other ACK", async () => {
  const served = await serve({}, { write: true });
  const client = await connect(served);
  await client.ask(wrq("a", { tsize: 0 }));
  for (const block of [1, 2]) {
    client.send(ack(0));
    expect(await client.ask(data(block, BLOCK))).toBe(ack(block));
  }
  expect(await client.ask(ack(2))).toBe(error(4, "malformed or unexpected packet"));
});

test("a window gets one ACK, and a gap in it gets one for the last block in order", async () => {
  const served = await serve({}, { write: true });
  const client = await connect(served);
  const options = { blksize: 8, windowsize: 4 };
  expect(await client.ask(wrq("a", options))).toBe(oack(options));
  for (const [window, last] of [
    [[1, 2, 3, 4], 4],
    [[5, 7, 8], 5],
    [[6, 7, 8, 9], 9],
    [[6, 7, 8, 9], 9],
  ]) {
    for (const block of window) client.send(data(block, String(block).repeat(8)));
    expect(await client.next()).toBe(ack(last));
    expect(await client.drain()).toEqual([]);
  }
  expect(await client.ask(data(10))).toBe(ack(10));
  expect(filesIn(served.directory).a).toBe("123456789".replace(/./g, "$&".repeat(8)));
});

test("netascii is undone across blocks, and a stray CR is kept", async () => {
  const served = await serve({}, { write: true });
  const client = await connect(served);
  await client.ask(wrq("a", { blksize: 8 }, "netascii"));
  for (const [i, text] of ["1234567\r", "\na\r\0bcd\r", "\0\rx\r\r\n\r"].entries()) {
    await client.ask(data(i + 1, text));
  }
  expect(filesIn(served.directory).a).toBe("1234567\na\rbcd\r\rx\r\n\r");
});

describe("without overwrite", () => {
  test("a name that exists is declined", async () => {
    const served = await serve({ a: "old" }, { write: true });
    expect(await firstReply(served, wrq("a"))).toBe(EXISTS);
    expect(filesIn(served.directory)).toEqual({ a: "old" });
  });

  test("a file that appears during the upload is kept", async () => {
    const served = await serve({}, { write: true });
    const client = await halfway(served, "a");
    writeFileSync(join(served.directory, "a"), "first");
    expect(await client.ask(data(2))).toBe(EXISTS);
    expect(filesIn(served.directory)).toEqual({ a: "first" });
  });
});

test("overwrite replaces a file at the end, and keeps its permissions", async () => {
  const served = await serve({ a: "old" }, { overwrite: true });
  chmodSync(join(served.directory, "a"), 0o762);
  const client = await halfway(served, "a");
  expect(await firstReply(served, rrq("a"))).toBe(data(1, "old"));
  await client.ask(data(2));
  expect(filesIn(served.directory)).toEqual({ a: BLOCK });
  expect(statSync(join(served.directory, "a")).mode & 0o777).toBe(0o762);
});

describe("the size limit", () => {
  const TOO_LARGE = error(3, "the file is past --max-file-size 600");
  const limited = () => serve({}, { write: true, maxFileSize: 600 });

  test("declines a tsize past it, and echoes one within it", async () => {
    const served = await limited();
    expect(await firstReply(served, wrq("a", { tsize: 601 }))).toBe(TOO_LARGE);
    expect(await firstReply(served, wrq("a", { tsize: "9".repeat(400) }))).toBe(TOO_LARGE);
    expect(await firstReply(served, wrq("a", { tsize: 600 }))).toBe(oack({ tsize: 600 }));
  });

  test.each([{}, { tsize: 0 }, { tsize: 520 }])("holds to the byte with %j", async (options) => {
    const served = await limited();
    expect(await (await halfway(served, "a", options)).ask(data(2, "x".repeat(89)))).toBe(
      TOO_LARGE,
    );
    expect(await (await halfway(served, "b", options)).ask(data(2, "x".repeat(88)))).toBe(ack(2));
    await eventually(() => expect(readdirSync(served.directory)).toEqual(["b"]));
  });
});

describe("the old file stays, and nothing else", () => {
  const noSpace = Object.assign(new Error("ENOSPC: write '/srv/a'"), { code: "ENOSPC" });
  const diskFullAt = (method) => async (client) => {
    vi.spyOn(await fileMethods(), method).mockRejectedValue(noSpace);
    expect(await client.ask(data(2, "x".repeat(88)))).toBe(error(3, "the disk is full"));
  };

  test.each(
    Object.entries({
      "the client sends an error": (client) => client.send(error(0, "reset")),
      "the disk fills at a write": diskFullAt("appendFile"),
      "the disk fills at the flush": diskFullAt("sync"),
      "the file ends short of its tsize": async (client) =>
        expect(await client.ask(data(2))).toBe(
          error(0, "the file ended after 512 of its 600 bytes"),
        ),
      "a block is too long": async (client) =>
        expect(await client.ask(data(2, `${BLOCK}x`))).toBe(
          error(4, "malformed or unexpected packet"),
        ),
      "the server is disabled": async (client, server) => {
        await server.disable();
        expect(await client.next()).toBe(error(0, "the server is shutting down"));
      },
    }),
  )("when %s", async (_, mishap) => {
    const served = await serve({ a: "old" }, { overwrite: true });
    await mishap(await halfway(served, "a", { tsize: 600 }), served.server);
    expect(await served.outcome()).toMatchObject({ event: "failed" });
    await served.server.disable();
    expect(filesIn(served.directory)).toEqual({ a: "old" });
  });
});
