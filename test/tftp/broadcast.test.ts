import { describe, expect } from "vitest";
import { testWith } from "../support/tools.js";
import { NETWORK_TOOLS, privateNetwork } from "./support/network.js";
import { command, filesIn, folderWith } from "./support/server.js";
import { ack, clientOn, data, rrq, wrq } from "./support/wire.js";

const test = testWith(...NETWORK_TOOLS);
const BLOCK = "x".repeat(512);

/** A broadcast also comes back to the machine that sent it, so one namespace holds both sides. */
async function lab(skip) {
  const network = await privateNetwork(skip, [
    "link add lab type veth peer name office",
    "address add 192.0.2.1/25 dev lab",
    "address add 192.0.2.2/25 dev lab",
    "address add 198.51.100.1/24 dev office",
    "link set lab up",
    "link set office up",
  ]);
  return {
    async serve(args, files = { a: `${BLOCK}end` }) {
      const directory = folderWith(files);
      const words = [directory, "--port", "69", "--timeout", "255", ...args.split(" ")];
      const before = `set -- ${network.enter.join(" ")} "$@"`;
      return { ...(await command(words, before)), directory };
    },
    async client(from, to) {
      const socket = await network.socket(from);
      socket.setBroadcast(true);
      return clientOn(socket, { address: to, port: 69 });
    },
  };
}

describe.each(["255.255.255.255", "192.0.2.127"])("a request to %s", (broadcast) => {
  test("is answered once, from an address on the client's network", async ({ skip }) => {
    const { serve, client } = await lab(skip);
    await serve("--address 0.0.0.0");
    const board = await client("192.0.2.2", broadcast);
    expect(await board.ask(rrq("a"))).toBe(data(1, BLOCK));
    expect(board.peer.address).toBe("192.0.2.1");
    expect(await board.ask(ack(1))).toBe(data(2, "end"));
  });

  for (const mode of ["--write", "--write --single-port"]) {
    test(`may be followed by blocks to the same address, with ${mode}`, async ({ skip }) => {
      const { serve, client } = await lab(skip);
      const served = await serve(`--address 192.0.2.1 ${mode}`, {});
      const board = await client("192.0.2.2", broadcast);
      expect(await board.ask(wrq("dump"))).toBe(ack(0));
      expect(await board.ask(data(1, "ram"), { ...board.peer, address: broadcast })).toBe(ack(1));
      expect(filesIn(served.directory)).toEqual({ dump: "ram" });
    });
  }

  test("is refused only in the log, and other packets there get nothing", async ({ skip }) => {
    const { serve, client } = await lab(skip);
    const served = await serve("--address 192.0.2.1");
    const board = await client("192.0.2.2", broadcast);
    for (const packet of ["noise", ack(1), rrq("absent")]) board.send(packet);
    expect(await served.nextLine()).toMatch(/"absent" .* declined: file not found$/);
    expect(await board.ask(rrq("a"))).toBe(data(1, BLOCK));
  });
});

test("servers on two networks each answer only their own broadcasts", async ({ skip }) => {
  const { serve, client } = await lab(skip);
  const addresses = ["192.0.2.1", "198.51.100.1"];
  const servers = await Promise.all(addresses.map((address) => serve(`--address ${address}`)));
  for (const i of [0, 1, 0]) {
    const board = await client(addresses[i], "255.255.255.255");
    board.send(rrq(`for-${i}`));
    expect(await servers[i].nextLine()).toMatch(`"for-${i}"`);
  }
});
