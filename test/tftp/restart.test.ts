import { readdirSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeEach, describe, expect, test, vi } from "vitest";
import { expectAfter, stopClock } from "./support/clock.js";
import { filesIn, serve } from "./support/server.js";
import { ack, connect, data, error, firstReply, oack, rrq, wrq } from "./support/wire.js";

beforeEach(stopClock);

const [A, B, C] = [..."abc"].map((letter) => letter.repeat(512));

describe.each([false, true])("with singlePort %s", (singlePort) => {
  async function start(files, options = {}) {
    const served = await serve(files, { singlePort, timeout: 1, maxClients: 1, ...options });
    const client = await connect(served);
    /** Sends a request, and checks that the server has handled it without a word. */
    async function repeat(request) {
      client.send(request);
      await firstReply(served, "");
      expect(await client.drain()).toEqual([]);
    }
    /** Also lets the client fall silent, and returns the port that it was talking to. */
    async function askAgain(request, reply) {
      const { peer } = client;
      await repeat(request);
      await expectAfter(0.25, client, reply);
      return peer;
    }
    const story = () => served.events.map(({ event }) => event).filter((e) => e !== "progress");
    return { served, client, repeat, askAgain, story };
  }

  /** Block 3 is on its way. */
  async function downloading(options = {}) {
    const scene = await start({ a: `${A}${B}${C}end`, b: "second" }, options);
    for (const packet of [rrq("a"), ack(1), ack(2)]) await scene.client.ask(packet);
    return scene;
  }

  /** Two blocks have been acknowledged. */
  async function uploading(options = {}) {
    const scene = await start({ a: "old" }, { overwrite: true, ...options });
    for (const packet of [wrq("a"), data(1, A), data(2, B)]) await scene.client.ask(packet);
    return scene;
  }

  describe("a board that resets and asks again from the same port", () => {
    test("gets the file afresh, as it is now, and no stale block", async () => {
      const { served, client, askAgain, story } = await downloading();
      writeFileSync(join(served.directory, "rebuilt"), `${C}new`);
      renameSync(join(served.directory, "rebuilt"), join(served.directory, "a"));
      // The old block is due to be resent while the request waits.
      vi.advanceTimersByTime(900);
      await askAgain(rrq("a"), data(1, C));
      expect(served.server.clientCount).toBe(1);
      expect(await client.ask(ack(1))).toBe(data(2, "new"));
      client.send(ack(2));
      expect(await served.outcome(0)).toMatchObject({ id: 1, bytes: 1024 });
      expect(await served.outcome(1)).toMatchObject({ id: 2, bytes: 515 });
      expect(story()).toEqual(["request", "request", "failed", "completed"]);
    });

    test("is answered again if that answer is lost", async () => {
      const { client, askAgain } = await downloading();
      await askAgain(rrq("a"), data(1, A));
      await expectAfter(1, client, data(1, A));
      vi.advanceTimersByTime(500);
      expect(await client.ask(rrq("a"))).toBe(data(1, A));
      expect(await client.ask(ack(1))).toBe(data(2, B));
    });

    test("gets the OACK again from the same port, if no data had moved", async () => {
      const { client, repeat } = await start({ a: "hello" });
      const options = { blksize: 1024 };
      await client.ask(rrq("a", options));
      await client.ask(ack(0));
      const { peer } = client;
      await repeat(rrq("a", options));
      await expectAfter(0.25, client);
      await client.drain();
      expect(await client.ask(rrq("a", options))).toBe(oack(options));
      expect(client.peer).toEqual(peer);
      expect(await client.ask(ack(0))).toBe(data(1, "hello"));
    });

    test("need not wait for the timer, if it had answered nothing", async () => {
      const { client } = await start({ a: "hello" }, { timeout: 255 });
      await client.ask(rrq("a"));
      vi.advanceTimersByTime(250);
      expect(await client.ask(rrq("a"))).toBe(data(1, "hello"));
    });

    test("gets another file if it asks for that", async () => {
      const { askAgain, story } = await downloading();
      await askAgain(rrq("b"), data(1, "second"));
      expect(story()).toEqual(["request", "failed", "request"]);
    });

    test("is answered at once when it has turned the old transfer down", async () => {
      const { client, repeat } = await downloading();
      await repeat(rrq("a"));
      expect(await client.ask(error(5, "not mine"))).toBe(data(1, A));
    });

    test("uploads afresh, and the old file stays until then", async () => {
      const { served, client, askAgain } = await uploading();
      await askAgain(wrq("a"), ack(0));
      expect(await client.ask(data(1, C))).toBe(ack(1));
      expect(await served.outcome()).toMatchObject({ event: "failed", bytes: 1024 });
      while (readdirSync(served.directory).length > 2) await new Promise(setImmediate);
      expect(filesIn(served.directory).a).toBe("old");
      expect(await client.ask(data(2, "new"))).toBe(ack(2));
      expect(filesIn(served.directory)).toEqual({ a: `${C}new` });
    });

    test("never has its new blocks added to its old ones", async () => {
      const { served, client, repeat } = await start({}, { write: true, timeout: 255 });
      const options = { windowsize: 4 };
      await client.ask(wrq("a", options));
      client.send(data(1, A));
      await client.drain();
      await repeat(wrq("a", options));
      await expectAfter(0.25, client);
      await client.drain();
      expect(await client.ask(wrq("a", options))).toBe(oack(options));
      // Block 1 is lost, and block 2 is just what the old upload is waiting for.
      expect(await client.ask(data(2, "new"))).toBe(ack(0));
      client.send(data(1, C));
      expect(await client.ask(data(2, "new"))).toBe(ack(2));
      await served.server.disable();
      expect(filesIn(served.directory)).toEqual({ a: `${C}new` });
    });

    test("is not answered by a server that was disabled meanwhile", async () => {
      const { served, client, repeat, story } = await downloading();
      await repeat(rrq("a"));
      await served.server.disable();
      expect(await client.next()).toBe(error(0, "the server is shutting down"));
      expect(vi.getTimerCount()).toBe(0);
      expect(story()).toEqual(["request", "failed"]);
    });
  });

  describe("a late copy of a request does no harm", () => {
    test.each(["a", "b"])("to a download that goes on, if it is for %s", async (name) => {
      const { client, repeat, story } = await downloading();
      await repeat(rrq(name));
      expect(await client.ask(ack(3))).toBe(data(4, "end"));
      await expectAfter(1, client, data(4, "end"));
      expect(story()).toEqual(["request", "repeated"]);
    });

    test("to a download whose client is slow", async () => {
      const { served, client, askAgain, story } = await downloading();
      const first = await askAgain(rrq("a"), data(1, A));
      expect(await client.ask(ack(3), first)).toBe(data(4, "end"));
      client.send(ack(4));
      expect(await served.outcome(1)).toMatchObject({ id: 1, bytes: 1539 });
      expect(story()).toEqual(["request", "request", "declined", "completed"]);
    });

    test("to a download whose client answers whichever port spoke last", async () => {
      const { client, askAgain } = await downloading();
      const first = await askAgain(rrq("a"), data(1, A));
      expect(await client.ask(ack(3))).toBe(data(4, "end"));
      expect(client.peer).toEqual(first);
    });

    test("to a download whose client waits in silence for a lost block", async () => {
      const { client, askAgain } = await downloading({ timeout: 2 });
      await askAgain(rrq("a"), data(1, A));
      await expectAfter(2, client, data(1, A));
      await expectAfter(0.5, client, data(3, C));
      expect(await client.ask(ack(3))).toBe(data(4, "end"));
    });

    test.each([false, true])("to an upload (slow %s)", async (slow) => {
      const { served, client, repeat, askAgain } = await uploading();
      const first = client.peer;
      await (slow ? askAgain(wrq("a"), ack(0)) : repeat(wrq("a")));
      expect(await client.ask(data(3, "end"), first)).toBe(ack(3));
      await served.server.disable();
      expect(filesIn(served.directory)).toEqual({ a: `${A}${B}end` });
    });
  });

  describe.each([
    ["download", rrq, ack(1), ack(2), data(3, "end")],
    ["upload", wrq, data(1, A), data(2, B), ack(2)],
  ])("an OACK in the middle of a %s", (_, kind, first, next, reply) => {
    const options = { blksize: 512 };
    const request = kind("a", options);
    const timed = kind("a", { timeout: 6 });

    async function underWay(asked = request) {
      const scene = await start({ a: `${A}${B}end` }, { overwrite: true, timeout: 255 });
      await scene.client.ask(asked);
      if (kind === rrq) await scene.client.ask(ack(0));
      await scene.client.ask(first);
      return scene;
    }

    async function inDoubt() {
      const { client, repeat } = await underWay();
      vi.advanceTimersByTime(1000);
      await repeat(request);
      await repeat(request);
      await expectAfter(0.25, client);
      expect(await client.drain()).toEqual([]);
      return client;
    }

    test("goes to a client that asks once more", async () => {
      expect(await (await inDoubt()).ask(request)).toBe(oack(options));
    });

    test("goes to one that stays silent, with no stale packet before it", async () => {
      await expectAfter(5.75, await inDoubt(), oack(options));
    });

    test("goes to one that named a timeout only when it asks once more", async () => {
      const { client, repeat } = await underWay(timed);
      vi.advanceTimersByTime(2000);
      await repeat(timed);
      await expectAfter(0.5, client);
      await repeat(timed);
      await expectAfter(0.25, client);
      await expectAfter(6, client);
      expect(await client.ask(timed)).toBe(oack({ timeout: 6 }));
    });

    test("does not go to one that named a timeout and is gone, which is given up", async () => {
      const { served, repeat, story } = await underWay(timed);
      await repeat(timed);
      while (served.server.clientCount > 0) {
        vi.advanceTimersByTime(1000);
        await firstReply(served, "");
      }
      expect(story()).toEqual(["request", "repeated", "timedOut"]);
    });

    test("does not go to one that goes on", async () => {
      const client = await inDoubt();
      await expectAfter(5, client);
      expect(await client.ask(next)).toBe(reply);
      vi.advanceTimersByTime(10_000);
      expect(await client.drain()).toEqual([]);
    });
  });

  test("a board that named a timeout may upload a file again, by asking twice", async () => {
    const { served, client, repeat } = await start({}, { overwrite: true });
    const request = wrq("a", { timeout: 1 });
    for (const packet of [request, data(1, "old")]) await client.ask(packet);
    await repeat(request);
    await expectAfter(1, client);
    await client.drain();
    expect(await client.ask(request)).toBe(oack({ timeout: 1 }));
    expect(await client.ask(data(1, "new"))).toBe(ack(1));
    expect(filesIn(served.directory)).toEqual({ a: "new" });
  });

  test("an upload that named a timeout gets a lost OACK again, by asking twice", async () => {
    const { client, repeat } = await start({}, { write: true });
    const request = wrq("a", { timeout: 1 });
    await client.ask(request);
    await repeat(request);
    await expectAfter(1, client);
    await client.drain();
    expect(await client.ask(request)).toBe(oack({ timeout: 1 }));
    expect(await client.ask(data(1, "new"))).toBe(ack(1));
  });

  test("a request for the next file may overtake the last ACK", async () => {
    const { client, repeat, story } = await downloading();
    await client.ask(ack(3));
    await repeat(rrq("b"));
    expect(await client.ask(ack(4))).toBe(data(1, "second"));
    expect(story()).toEqual(["request", "completed", "request"]);
  });
});
