import { readdirSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { command, eventually, folderWith, serve } from "./support/server.js";
import { ack, connect, data, error, firstReply, rrq, wrq } from "./support/wire.js";

const BLOCK = "x".repeat(512);
const MALFORMED = error(4, "malformed packet");
const UNKNOWN = error(5, "unknown transfer ID");

describe.each([false, true])("with singlePort %s, a transfer goes on", (singlePort) => {
  async function during(disturbance, options = {}) {
    const served = await serve({ a: `${BLOCK}end` }, { singlePort, ...options });
    const client = await connect(served);
    await client.ask(rrq("a"));
    await disturbance(await connect(served), served, client.peer);
    expect(await client.drain()).toEqual([]);
    expect(await client.ask(ack(1))).toBe(data(2, "end"));
  }

  test("after malformed packets, which get error 4", () =>
    during(async (stranger, served) => {
      const long = rrq("a".repeat(2000));
      for (const packet of ["", "\0", "\0\x01", "\0\x01name", "\0\x01a\0octet", "\0\x09ab", long]) {
        expect(await stranger.ask(packet, served), JSON.stringify(packet)).toBe(MALFORMED);
      }
    }));

  test("after a stranger's ACK or DATA, which get error 5, and its error, which gets nothing", () =>
    during(async (stranger, _, transfer) => {
      expect(await stranger.ask(ack(1), transfer)).toBe(UNKNOWN);
      expect(await stranger.ask(data(1, "x"), transfer)).toBe(UNKNOWN);
      stranger.send(error(0, "stop"), transfer);
      stranger.send("\0\x05", transfer);
      expect(await stranger.drain()).toEqual([]);
    }));

  test("after random packets at both ports", () =>
    during(
      async (stranger, served, transfer) => {
        const word = fc.constantFrom("\0", "a", "b", "octet\0", "netascii\0", "blksize\0", "8\0");
        const byte = fc.integer({ min: 0, max: 255 }).map((code) => String.fromCharCode(code));
        const packets = fc.tuple(fc.nat(7), fc.array(fc.oneof(word, word, byte)));
        for (const [i, [opcode, parts]] of fc.sample(packets, 2000).entries()) {
          stranger.send(String.fromCharCode(0, opcode) + parts.join(""), i % 3 ? served : transfer);
          // A full socket buffer would drop the packets of the transfer under test.
          if (i % 50 === 49) await firstReply(served, "").then(() => firstReply(transfer, ""));
        }
      },
      { write: true },
    ));
});

test("a malformed packet from the client itself ends its transfer with error 4", async () => {
  const served = await serve({ a: BLOCK });
  const client = await connect(served);
  await client.ask(rrq("a"));
  expect(await client.ask("\0\x04\0")).toBe(error(4, "malformed or unexpected packet"));
  expect(await served.outcome()).toMatchObject({ event: "failed" });
});

describe.runIf(process.platform === "linux")("descriptors", () => {
  async function watched(args, before?) {
    const served = await command([folderWith({ a: "x".repeat(1 << 20) }), ...args], before);
    const count = () => readdirSync(`/proc/${served.child.pid}/fd`).length;
    const idle = count();
    return { ...served, extra: () => count() - idle };
  }

  test("all come back after transfers that are declined or cut off", async () => {
    const served = await watched(["--write", "--timeout", "255"]);
    for (let i = 0; i < 20; i++) {
      for (const request of [rrq("a"), rrq("a", { tsize: 0 }), rrq("absent"), wrq("a"), wrq("b")]) {
        const client = await connect(served);
        await client.ask(request);
        client.send(error(8, ""));
      }
    }
    await eventually(() => expect(served.extra()).toBe(0));
  });

  test("stay bounded while finished uploads wait to repeat their last ACK", async () => {
    const served = await watched(["--overwrite", "--max-clients", "2", "--timeout", "255"]);
    for (let i = 0; i < 200; i++) {
      const client = await connect(served);
      expect(await client.ask(wrq("b"))).toBe(ack(0));
      expect(await client.ask(data(1))).toBe(ack(1));
    }
    expect(served.extra()).toBeLessThanOrEqual(130);
  });

  test("running out of them fails only the newcomer", async () => {
    const served = await watched(["--timeout", "255"], "ulimit -n 64");
    const first = await connect(served);
    let reply = await first.ask(rrq("a"));
    for (let i = 0; i < 64 && reply === data(1, BLOCK); i++) {
      reply = await firstReply(served, rrq("a"));
    }
    expect(reply).toBe(error(0, "server error; see its log"));
    expect(await firstReply(served, rrq("a"))).toBe(reply);
    expect(await first.ask(ack(1))).toBe(data(2, BLOCK));
  });
});
