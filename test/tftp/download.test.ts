import { renameSync, truncateSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { sh, succeeded } from "../support/commands.js";
import { stopClock } from "./support/clock.js";
import { serve } from "./support/server.js";
import { ack, connect, data, error, firstReply, oack, rrq, wrq } from "./support/wire.js";

const BLOCK = "x".repeat(512);

/** Ten blocks of 8 bytes, each filled with the last digit of its number, and a short one. */
const DIGITS = `${[..."1234567890"].map((digit) => digit.repeat(8)).join("")}end`;
const blocks = (...numbers) => numbers.map((n) => data(n, DIGITS.slice(8 * n - 8, 8 * n)));

test("a plain request gets block 1 from a new port, and the last ACK completes it", async () => {
  const served = await serve({ a: "hello" });
  const client = await connect(served);
  expect(await client.ask("\0\x01a\0octet\0")).toBe("\0\x03\0\x01hello");
  expect(client.peer.port).not.toBe(served.port);
  client.send("\0\x04\0\x01");
  expect(await served.outcome()).toMatchObject({ event: "completed", bytes: 5, size: 5 });
});

test("a size that is a multiple of the block ends with an empty block", async () => {
  const client = await connect(await serve({ a: BLOCK }));
  expect(await client.ask(rrq("a"))).toBe(data(1, BLOCK));
  expect(await client.ask(ack(1))).toBe(data(2));
});

test("netascii turns LF into CR LF and CR into CR NUL, across a block's end too", async () => {
  const client = await connect(await serve({ a: "1234567\na\rb" }));
  expect(await client.ask(rrq("a", { blksize: 8, tsize: 0 }, "NetASCII"))).toBe(
    oack({ blksize: 8 }),
  );
  expect(await client.ask(ack(0))).toBe(data(1, "1234567\r"));
  expect(await client.ask(ack(1))).toBe(data(2, "\na\r\0b"));
});

describe("options", () => {
  test.each([
    ["tsize\x000\0", "tsize\x005\0"],
    ["blksize\x001432\0", "blksize\x001432\0"],
    ["blksize\x0065464\0", "blksize\x001468\0"],
    ["blksize\x0099999999999999999999\0", "blksize\x001468\0"],
    ["timeout\x00255\0", "timeout\x00255\0"],
    ["interval\x00200\0", "interval\x00200\0"],
    ["windowsize\x004\0", "windowsize\x004\0"],
    ["windowsize\x0065535\0", "windowsize\x0064\0"],
    ["TSize\x000\0BLKSIZE\x00600\0", "TSize\x005\0BLKSIZE\x00600\0"],
    ["\0\0tsize\0\x000\0\0blksize\x00600\0\0\0\0", "tsize\x005\0blksize\x00600\0"],
    ["multicast\0\0tsize\x000\0rollover\x002\0", "tsize\x005\0"],
    ["blksize\x00600\0blksize\x00700\0", "blksize\x00600\0"],
    ["tsize\x000\0blksize\x00600", "tsize\x005\0"],
  ])("%j is granted as exactly %j", async (asked, granted) => {
    expect(await firstReply(await serve({ a: "hello" }), `\0\x01a\0OCTET\0${asked}`)).toBe(
      `\0\x06${granted}`,
    );
  });

  test.each([
    { blksize: 7 },
    { blksize: -512 },
    { blksize: "1e3" },
    { blksize: "" },
    { timeout: 0 },
    { timeout: 256 },
    { windowsize: 0 },
    { windowsize: 65536 },
    { constructor: 1 },
  ])("%j is left out, so the data comes at once", async (options) => {
    expect(await firstReply(await serve({ a: "hi" }), rrq("a", options))).toBe(data(1, "hi"));
  });

  test("large blocks get a smaller window", async () => {
    const served = await serve({ a: "" }, { maxBlksize: 65464 });
    expect(await firstReply(served, rrq("a", { windowsize: 64, blksize: 16384 }))).toBe(
      oack({ windowsize: 6, blksize: 16384 }),
    );
  });

  test("asking for tsize, aborting with error 8 and asking again is no failure", async () => {
    const served = await serve({ a: "hello" }, { maxClients: 1 });
    const client = await connect(served);
    expect(await client.ask(rrq("a", { tsize: 0 }))).toBe(oack({ tsize: 5 }));
    client.send(error(8, "User aborted the transfer"));
    expect(await served.outcome()).toMatchObject({
      event: "declined",
      reason: "the client sent error 8: User aborted the transfer",
    });
    expect(await client.ask(rrq("a"))).toBe(data(1, "hello"));
  });
});

test("an error from the client in mid-file is a failure", async () => {
  const served = await serve({ a: BLOCK + BLOCK });
  const client = await connect(served);
  await client.ask(rrq("a"));
  await client.ask(ack(1));
  client.send(error(3, "full"));
  expect(await served.outcome()).toMatchObject({ event: "failed", bytes: 512 });
});

test("a duplicate ACK, or one for a block not yet sent, triggers nothing", async () => {
  const client = await connect(await serve({ a: DIGITS }));
  await client.ask(rrq("a", { blksize: 8 }));
  await client.ask(ack(0));
  await client.ask(ack(1));
  for (const block of [1, 0, 1, 3, 65535]) client.send(ack(block));
  expect(await client.drain()).toEqual([]);
  expect([await client.ask(ack(2))]).toEqual(blocks(3));
});

test("each window starts after the block that was acknowledged", async () => {
  const served = await serve({ a: DIGITS });
  const client = await connect(served);
  await client.ask(rrq("a", { blksize: 8, windowsize: 4 }));
  for (const [block, window] of [
    [0, [1, 2, 3, 4]],
    [4, [5, 6, 7, 8]],
    [5, [6, 7, 8, 9]],
    [9, [10, 11]],
  ]) {
    client.send(ack(block));
    expect(await client.take(window.length)).toEqual(blocks(...window));
    expect(await client.drain()).toEqual([]);
  }
  client.send(ack(11));
  expect(await served.outcome()).toMatchObject({ event: "completed", bytes: 83 });
});

test("a repeated request starts no second transfer", async () => {
  stopClock();
  const served = await serve({ a: BLOCK });
  const client = await connect(served);
  client.send(rrq("a"));
  expect(await client.ask(rrq("a"))).toBe(data(1, BLOCK));
  client.send(rrq("a"), client.peer);
  expect(await client.drain()).toEqual([]);
  expect(served.events.map(({ event }) => event)).toEqual(["request", "repeated", "repeated"]);
  expect(await client.ask(ack(1))).toBe(data(2));
});

test.each([false, true])(
  "another request from the same port replaces the first (singlePort %s)",
  async (singlePort) => {
    const served = await serve({ a: BLOCK, b: "second" }, { singlePort, maxClients: 1 });
    const client = await connect(served);
    await client.ask(rrq("a"));
    expect(await client.ask(rrq("b"))).toBe(data(1, "second"));
    expect(client.peer.port === served.port).toBe(singlePort);
    client.send(ack(1));
    expect(await served.outcome(0)).toMatchObject({ event: "failed", name: "a" });
    expect(await served.outcome(1)).toMatchObject({ event: "completed", name: "b" });
  },
);

describe("a file that is rebuilt during a download", () => {
  /** Returns the last packet. */
  async function downloadDuring(rebuild) {
    const served = await serve({ a: "o".repeat(2_000_000) }, { maxBlksize: 60_000 });
    const client = await connect(served);
    await client.ask(rrq("a", { blksize: 60_000 }));
    rebuild(join(served.directory, "a"));
    for (let block = 0; ; block++) {
      const packet = await client.ask(ack(block));
      if (packet.length < 60_004) return packet;
    }
  }
  const changed = error(0, "the file changed while it was read; ask again");

  test("in place fails, and does not end as a mix of both", async () => {
    const rewrite = (path) => {
      writeFileSync(path, "n".repeat(2_000_000));
      utimesSync(path, 1, 1);
    };
    expect(await downloadDuring(rewrite)).toBe(changed);
    const keepingItsTime = (path) => {
      succeeded(
        sh(
          `touch -r '${path}' '${path}.time'; printf n 1<> '${path}'; touch -r '${path}.time' '${path}'`,
        ),
      );
    };
    expect(await downloadDuring(keepingItsTime)).toBe(changed);
    expect(await downloadDuring((path) => truncateSync(path, 1_000_000))).toBe(changed);
  });

  test("under a new name and renamed arrives as it was", async () => {
    const replace = (path) => {
      writeFileSync(`${path}.new`, "n");
      renameSync(`${path}.new`, path);
    };
    expect(await downloadDuring(replace)).toBe(data(34, "o".repeat(20_000)));
  });
});

test.each([
  [rrq("absent"), error(1, "file not found")],
  [rrq("a", {}, "mail"), error(4, "the mode must be octet or netascii")],
  [rrq("123456789"), error(2, "the name is past --max-name-length 8")],
  [rrq("12345678"), error(1, "file not found")],
  [wrq("b"), error(2, "the server is read-only, as --write is off")],
])("%j is declined with %j", async (request, reply) => {
  const served = await serve({ a: "" }, { maxNameLength: 8 });
  expect(await firstReply(served, request)).toBe(reply);
  expect(await served.outcome()).toMatchObject({ event: "declined", reason: reply.slice(4, -1) });
});
