// A late copy of a request, just when a lost packet keeps its client silent.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { beforeEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { randomBytes } from "../support/random.js";
import { testWith } from "../support/tools.js";
import { stopClock } from "./support/clock.js";
import { gate, serve } from "./support/server.js";
import { ack, connect, data, firstReply, loopbackSocket, rrq, wrq } from "./support/wire.js";

beforeEach(stopClock);

const BYTES = randomBytes(4 * 512 + 100);

/** Lets `seconds` pass in small steps, and the server act after each. */
async function pass(served, seconds) {
  const stranger = await connect(served);
  for (let step = 0; step < 4 * seconds; step++) {
    vi.advanceTimersByTime(250);
    for (let turn = 0; turn < 5; turn++) await stranger.ask("", served);
  }
}

/**
 * Runs curl through a relay that loses the first packet to begin with `lost`, and delivers the
 * request again a second later. Returns what curl printed.
 */
async function curlThrough(served, lost, ...args) {
  const [front, back] = [await loopbackSocket(), await loopbackSocket()];
  const ports = { client: 0, server: served.port };
  const loss = gate();
  let request: Buffer | undefined;
  let hasLost = false;
  function forward(packet, socket, port) {
    if (hasLost || !packet.toString("latin1").startsWith(lost)) {
      socket.send(packet, port, "127.0.0.1");
    } else {
      hasLost = true;
      loss.open();
    }
  }
  front.on("message", (packet, { port }) => {
    request ??= packet;
    ports.client = port;
    forward(packet, back, ports.server);
  });
  back.on("message", (packet, { port }) => {
    ports.server = port;
    forward(packet, front, ports.client);
  });
  const url = `tftp://127.0.0.1:${front.address().port}/a`;
  // This makes curl name a timeout of 5 seconds, after which it resends.
  const curl = spawn("curl", ["-q", "-sS", "--noproxy", "*", "--max-time", "100", ...args, url]);
  onTestFinished(() => void curl.kill());
  curl.stdin.on("error", () => {}).end(BYTES);
  const [output, closed] = [buffer(curl.stdout), once(curl, "close")];
  await loss.opened;
  await pass(served, 1);
  back.send(request, served.port, "127.0.0.1");
  await firstReply(served, "");
  await pass(served, 11);
  expect(await closed).toEqual([0, null]);
  return output;
}

describe.each([false, true])("with singlePort %s", (singlePort) => {
  for (const [what, lost] of [
    ["first ACK", ack(1)],
    ["third block", data(3)],
  ]) {
    testWith("curl")(`curl's download is exact though its ${what} is lost`, async () => {
      const served = await serve({ a: BYTES }, { singlePort });
      expect(await curlThrough(served, lost)).toEqual(BYTES);
    });
  }

  for (const [what, lost] of [
    ["first block", data(1)],
    ["third block", data(3)],
    ["last ACK", ack(5)],
  ]) {
    testWith("curl")(`curl's upload from a pipe is exact though its ${what} is lost`, async () => {
      const served = await serve({}, { singlePort, overwrite: true });
      await curlThrough(served, lost, "-T", "-");
      expect(readFileSync(join(served.directory, "a"))).toEqual(BYTES);
    });
  }
});

describe("where the block numbers roll over", () => {
  const options = { blksize: 8, windowsize: 64 };

  async function expectNoAnswer(served, client, request) {
    await pass(served, 1);
    client.send(request);
    await pass(served, 5);
    expect(await client.drain()).toEqual([]);
  }

  test("a download gets no first reply, whose block 1 would pass for the next", async () => {
    const served = await serve({ a: Buffer.alloc(8 * 65536 + 1) }, { singlePort: true });
    const client = await connect(served);
    await client.ask(rrq("a", options));
    for (let count = 0; count < 65536; count += 64) {
      client.send(ack(count));
      await client.take(64);
    }
    await client.ask(ack(65536));
    await expectNoAnswer(served, client, rrq("a", options));
  });

  test("an upload's next block 1 starts no new file", async () => {
    const served = await serve({}, { singlePort: true, write: true });
    const client = await connect(served);
    await client.ask(wrq("a", options));
    for (let count = 1; count <= 65536; count++) {
      client.send(data(count, "12345678"));
      if (count % 64 === 0) await client.next();
    }
    await expectNoAnswer(served, client, wrq("a", options));
    expect(await client.ask(data(1, "end"))).toBe(ack(1));
    expect(readFileSync(join(served.directory, "a"))).toHaveLength(8 * 65536 + 3);
  });
});
