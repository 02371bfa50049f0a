import { buffer } from "node:stream/consumers";
import { beforeEach, expect, test } from "vitest";
import { expectAfter, stopClock } from "./support/clock.js";
import { serve } from "./support/server.js";
import { ack, connect, data, firstReply, oack, rrq, wrq } from "./support/wire.js";

beforeEach(stopClock);

/** Each block holds its count, so one that is skipped or stored twice shows. */
const content = (count) => String(count).padStart(8);

/** An upload whose first 65535 blocks have been sent. */
async function atTheLastNumber(windowsize) {
  let stored = "";
  async function write(_, chunks) {
    stored = String(await buffer(chunks));
  }
  const client = await connect(await serve({}, { storage: { write }, write: true }));
  await client.ask(wrq("a", { blksize: 8, windowsize }));
  for (let count = 1; count <= 65535; count++) {
    client.send(data(count, content(count)));
    if (count % windowsize === 0) await client.next();
  }
  return { client, tail: () => stored.slice(8 * 65534) };
}

/** Sends blocks, and returns the replies. */
function exchange(client, blocks) {
  for (const [number, text] of blocks) client.send(data(number, text));
  return client.drain();
}

/** `length` full blocks from the 65536th on, numbered from `first`. */
const run = (first, length) => Array.from({ length }, (_, i) => [first + i, content(65536 + i)]);
const textOf = (blocks) => content(65535) + blocks.map(([, text]) => text).join("");

test("in lockstep, block 1 may follow block 65535", async () => {
  const { client, tail } = await atTheLastNumber(1);
  expect(await client.ask(data(1, "   65536"))).toBe(ack(1));
  expect(await client.ask(data(2, "end"))).toBe(ack(2));
  expect(tail()).toBe("   65535   65536end");
});

test("so it may in a window, and again after the next 65535 blocks", async () => {
  const { client, tail } = await atTheLastNumber(51);
  const blocks = run(1, 65535);
  expect(await exchange(client, blocks.slice(0, 51))).toEqual([ack(65535), ack(51)]);
  for (const [number, text] of blocks.slice(51)) {
    client.send(data(number, text));
    if (number % 51 === 0) expect(await client.next()).toBe(ack(number));
  }
  expect(await client.ask(data(1, "end"))).toBe(ack(1));
  expect(tail() === `${textOf(blocks)}end`).toBe(true);
});

test("a loss in the window after it is mended", async () => {
  const { client, tail } = await atTheLastNumber(64);
  const blocks = run(1, 64);
  expect(await exchange(client, blocks.slice(0, 1))).toEqual([ack(65535)]);
  expect(await exchange(client, blocks.toSpliced(62, 1))).toEqual([ack(62)]);
  await exchange(client, blocks.slice(62));
  expect(await client.ask(data(65, "end"))).toBe(ack(65));
  expect(tail()).toBe(`${textOf(blocks)}end`);
});

test("a lost block 0 is not mistaken for it, however often it is lost", async () => {
  const { client, tail } = await atTheLastNumber(51);
  const blocks = run(0, 51);
  expect(await exchange(client, blocks.slice(1))).toEqual([ack(65535)]);
  for (let i = 0; i < 4; i++) expect(await exchange(client, blocks.slice(1))).toEqual([]);
  expect(await exchange(client, blocks)).toEqual([ack(50)]);
  expect(await client.ask(data(51, "end"))).toBe(ack(51));
  expect(tail()).toBe(`${textOf(blocks)}end`);
});

test.each([0, 1])(
  "a file that ends within that window is asked for its end again: %i",
  async (first) => {
    const { client, tail } = await atTheLastNumber(51);
    const blocks = [...run(first, 2), [first + 2, "end"]];
    const fromOne = blocks.filter(([number]) => number > 0);
    expect(await exchange(client, fromOne)).toEqual([ack(65535)]);
    await expectAfter(0.05, client, ack(65535));
    expect(await exchange(client, fromOne)).toEqual([]);
    await expectAfter(0.05, client, ack(65535));
    for (const [number, text] of blocks) client.send(data(number, text));
    expect(await client.next()).toBe(ack(first + 2));
    expect(tail()).toBe("   65535   65536   65537end");
  },
);

test.each([
  [undefined, [65535, 0, 1], [65534, 65535, 0]],
  [0, [65535, 0, 1], [65534, 65535, 0]],
  [1, [65535, 1, 2], [65535, 1, 2]],
])("a download with rollover %s is numbered so, twice over", async (rollover, first, second) => {
  const length = 2 * 65535 + 2;
  const file = Array.from({ length }, (_, i) => content(i + 1)).join("");
  const client = await connect(await serve({ a: file }));
  const options = { blksize: 8, windowsize: 64, ...(rollover === undefined ? {} : { rollover }) };
  expect(await client.ask(rrq("a", options))).toBe(oack(options));
  const numberOf = (packet) => packet.charCodeAt(2) * 256 + packet.charCodeAt(3);
  const packets = [];
  while (packets.length < length) {
    client.send(ack(packets.length > 0 ? numberOf(packets.at(-1)) : 0));
    packets.push(...(await client.take(Math.min(64, length - packets.length))));
  }
  expect(packets.slice(65534, 65537).map(numberOf)).toEqual(first);
  expect(packets.slice(-3).map(numberOf)).toEqual(second);
  expect(packets.map((packet) => packet.slice(4)).join("") === file).toBe(true);
});

test("the rollover option is left out if it is past 1, or in an upload", async () => {
  const served = await serve({ a: "text" }, { write: true });
  expect(await firstReply(served, rrq("a", { rollover: 2 }))).toBe(data(1, "text"));
  expect(await firstReply(served, wrq("b", { rollover: 1 }))).toBe(ack(0));
});
