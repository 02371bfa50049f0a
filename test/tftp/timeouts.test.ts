import { beforeEach, describe, expect, test, vi } from "vitest";
import { expectAfter, stopClock } from "./support/clock.js";
import { filesIn, serve } from "./support/server.js";
import { ack, connect, data, error, oack, rrq, wrq } from "./support/wire.js";

const realTimeout = setTimeout;
beforeEach(stopClock);

const BLOCK = "x".repeat(512);
const TIMED_OUT = error(0, "timed out");

test("by default a silent client gets five resends, ever later, and is given up", async () => {
  const served = await serve({ a: BLOCK }, { timeout: undefined });
  const client = await connect(served);
  await client.ask(rrq("a"));
  for (const seconds of [1, 2, 4, 8, 8]) await expectAfter(seconds, client, data(1, BLOCK));
  await expectAfter(8, client, TIMED_OUT);
  expect(await served.outcome()).toMatchObject({
    event: "timedOut",
    reason: "the client stopped answering",
  });
  expect(served.server.clientCount).toBe(0);
});

test("a new ACK restarts the wait and the retries, and a duplicate does not", async () => {
  const served = await serve({ a: BLOCK + BLOCK }, { timeout: 1, retries: 1 });
  const client = await connect(served);
  await client.ask(rrq("a"));
  await expectAfter(1, client, data(1, BLOCK));
  await client.ask(ack(1));
  vi.advanceTimersByTime(500);
  await client.ask(ack(2));
  vi.advanceTimersByTime(500);
  client.send(ack(2));
  await client.drain();
  await expectAfter(0.5, client, data(3));
  await expectAfter(2, client, TIMED_OUT);
  expect((await served.outcome()).reason).toMatch(/^no ACK came for the last block/);
});

test.each(["timeout", "interval"])("the option %s sets every wait", async (option) => {
  const client = await connect(await serve({ a: "" }, { timeout: 1, retries: 2 }));
  const granted = await client.ask(rrq("a", { [option]: 3 }));
  for (const packet of [granted, granted, TIMED_OUT]) await expectAfter(3, client, packet);
});

test("an ACK that is waiting to be read when the time runs out prevents the resend", async () => {
  const client = await connect(await serve({ a: "" }, { timeout: 1 }));
  await client.ask(rrq("a", { blksize: 8 }));
  // Stand where real timers run, just before the sockets are read.
  await new Promise((resolve) => realTimeout(resolve));
  client.send(ack(0));
  await new Promise(process.nextTick);
  vi.advanceTimersByTime(1000);
  expect(await client.drain()).toEqual([data(1)]);
});

test("a window that gets no ACK is sent again whole", async () => {
  const client = await connect(await serve({ a: BLOCK.repeat(3) }, { timeout: 1 }));
  await client.ask(rrq("a", { windowsize: 2 }));
  client.send(ack(0));
  await expectAfter(1, client, ...(await client.take(2)));
});

test("a short timeout backs off past the five seconds that tftp-hpa waits in silence", async () => {
  const client = await connect(await serve({}, { write: true, timeout: 0.25, retries: 6 }));
  await client.ask(wrq("a"));
  for (const seconds of [0.25, 0.5, 1, 2, 4, 8]) await expectAfter(seconds, client, ack(0));
});

describe("an ACK that may only echo blocks that were sent twice brings the new blocks alone", () => {
  const blocks = (...numbers) => numbers.map((block) => data(block, BLOCK));

  async function afterEcho() {
    const client = await connect(await serve({ a: BLOCK.repeat(20) }));
    await client.ask(rrq("a", { windowsize: 4 }));
    for (const [block, window] of [
      [0, [1, 2, 3, 4]],
      [2, [3, 4, 5, 6]],
      [4, [7, 8]],
    ]) {
      client.send(ack(block));
      expect(await client.drain()).toEqual(blocks(...window));
    }
    return client;
  }

  test("and nothing more is repeated if it was an echo", async () => {
    const client = await afterEcho();
    client.send(ack(8));
    expect(await client.drain()).toEqual(blocks(9, 10, 11, 12));
    vi.advanceTimersByTime(1000);
    expect(await client.drain()).toEqual([]);
  });

  test("and the whole window follows shortly if it was a loss", async () => {
    await expectAfter(0.02, await afterEcho(), ...blocks(5, 6, 7, 8));
  });
});

describe("a repeated ACK in a window", () => {
  const blocks = (...numbers) => numbers.map((block) => data(block, BLOCK));

  /** Each step is an ACK, and the blocks that it must bring at once. */
  async function follow(client, ...steps) {
    for (const [block, window] of steps) {
      client.send(ack(block));
      expect(await client.drain(), `ACK ${block}`).toEqual(blocks(...window));
    }
  }

  async function start() {
    const client = await connect(await serve({ a: BLOCK.repeat(20) }));
    await client.ask(rrq("a", { windowsize: 2 }));
    await follow(client, [0, [1, 2]]);
    return client;
  }

  test("brings that window once more, and only once", async () => {
    const client = await start();
    await follow(client, [2, [3, 4]], [2, [3, 4]], [2, []], [0, []]);
    await expectAfter(255, client, ...blocks(3, 4));
  });

  test("does so for the first window, and again for a later one", async () => {
    await follow(await start(), [0, [1, 2]], [2, [3, 4]], [4, [5, 6]], [4, [5, 6]]);
  });

  test.each([0, 300])("doubles no later window, where each takes %i ms", async (ms) => {
    const client = await start();
    await follow(client, [0, [1, 2]]);
    // The client got that window twice, and so acknowledges it twice.
    vi.advanceTimersByTime(ms);
    await follow(client, [2, [3, 4]], [2, []]);
    vi.advanceTimersByTime(ms);
    await follow(client, [4, [5, 6]]);
    vi.advanceTimersByTime(1000);
    expect(await client.drain()).toEqual([]);
  });

  test("that might be such an echo brings the window shortly, if no other follows", async () => {
    const client = await start();
    await follow(client, [0, [1, 2]], [2, [3, 4]], [2, []]);
    await expectAfter(0.02, client, ...blocks(3, 4));
  });
});

test("a client that sends each block twice gets one ACK for each, and a second if it stops", async () => {
  const client = await connect(await serve({}, { write: true }));
  await client.ask(wrq("a"));
  for (const block of [1, 1, 2, 2]) client.send(data(block, BLOCK));
  expect(await client.drain()).toEqual([ack(1), ack(2)]);
  await expectAfter(0.05, client, ack(2));
});

test("a client that vanishes in an upload is prompted, and leaves the old file", async () => {
  const served = await serve({ a: "old" }, { overwrite: true, timeout: 1, retries: 1 });
  const client = await connect(served);
  expect(await client.ask(wrq("a", { windowsize: 4 }))).toBe(oack({ windowsize: 4 }));
  client.send(data(1, BLOCK));
  await client.drain();
  await expectAfter(1, client, ack(1));
  await expectAfter(2, client, TIMED_OUT);
  expect(await served.outcome()).toMatchObject({ event: "timedOut", bytes: 512 });
  await served.server.disable();
  expect(filesIn(served.directory)).toEqual({ a: "old" });
});

test("a finished upload repeats its last ACK for 30 seconds, however short the timeout", async () => {
  const client = await connect(await serve({}, { write: true, timeout: 0.01, singlePort: true }));
  await client.ask(wrq("a"));
  await client.ask(data(1));
  vi.advanceTimersByTime(29_999);
  expect(await client.ask(data(1))).toBe(ack(1));
  vi.advanceTimersByTime(1);
  expect(await client.ask(data(1))).toBe(error(5, "unknown transfer ID"));
});

test("a storage that never answers is given up after a minute", async () => {
  const storage = { read: () => new Promise(() => {}) };
  const served = await serve({}, { storage, timeout: 1, singlePort: true });
  const client = await connect(served);
  client.send(rrq("a"));
  await client.drain();
  await expectAfter(60, client, TIMED_OUT);
  expect((await served.outcome()).reason).toBe("the storage did not answer");
});
