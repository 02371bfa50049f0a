import { describe, expect, test } from "vitest";
import { eventually, filesIn, serve } from "./support/server.js";
import { ack, connect, data, error, firstReply, rrq, wrq } from "./support/wire.js";

const BLOCK = "x".repeat(512);
const FILES = { a: `${BLOCK}${BLOCK}end` };
const busy = (limit) => error(0, `the server is busy, with --max-clients ${limit}; ask again`);

async function after(served, ...packets) {
  const client = await connect(served);
  for (const packet of packets) await client.ask(packet);
  return client;
}

describe.each([false, true])("at the limit of clients, with singlePort %s", (singlePort) => {
  test("a new one is refused if all have answered, and they go on", async () => {
    const served = await serve(FILES, { singlePort, maxClients: 1 });
    const client = await after(served, rrq("a"), ack(1));
    expect(await firstReply(served, rrq("a"))).toBe(busy(1));
    expect(await client.ask(ack(2))).toBe(data(3, "end"));
  });

  test("a new one takes the place of the oldest that has never answered", async () => {
    const served = await serve(FILES, { singlePort });
    const active = await after(served, rrq("a"), ack(1));
    const silent = [];
    while (silent.length < 127) silent.push(await after(served, rrq("a")));
    expect(await firstReply(served, rrq("a"))).toBe(data(1, BLOCK));
    expect(await silent[0].next()).toBe(busy(128));
    expect(await served.outcome()).toMatchObject({ event: "declined", id: 2 });
    expect(served.server.clientCount).toBe(128);
    expect(await silent[1].ask(ack(1))).toBe(data(2, BLOCK));
    expect(await active.ask(ack(2))).toBe(data(3, "end"));
  });

  test("an upload that loses its place leaves nothing", async () => {
    const served = await serve(FILES, { singlePort, maxClients: 1, write: true });
    await after(served, wrq("b"));
    expect(await firstReply(served, rrq("a"))).toBe(data(1, BLOCK));
    await eventually(() => expect(filesIn(served.directory)).toEqual(FILES));
  });

  test("a request that breaks a rule takes nobody's place", async () => {
    const served = await serve(FILES, { singlePort, maxClients: 1 });
    const client = await after(served, rrq("a"));
    for (const request of [wrq("b"), rrq("../a")]) await firstReply(served, request);
    expect(await client.ask(ack(1))).toBe(data(2, BLOCK));
  });
});
