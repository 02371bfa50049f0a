// Packets as Latin-1 text, written out here from the RFCs so that no test leans on our own code.
import { createSocket } from "node:dgram";
import { on, once } from "node:events";
import { expect, onTestFinished } from "vitest";

const word = (number) => String.fromCharCode((number >> 8) & 255, number & 255);
const fields = (list) => list.map((field) => `${field}\0`).join("");
const request =
  (opcode) =>
  (name, options = {}, mode = "octet") =>
    word(opcode) + fields([name, mode, ...Object.entries(options).flat()]);

export const rrq = request(1);
export const wrq = request(2);
export const data = (block, text = "") => word(3) + word(block) + text;
export const ack = (block) => word(4) + word(block);
export const error = (code, message) => word(5) + word(code) + fields([message]);
export const oack = (options) => word(6) + fields(Object.entries(options).flat());

/** A socket on loopback that is closed after the test. */
export async function loopbackSocket(address = "127.0.0.1") {
  const socket = createSocket(address.includes(":") ? "udp6" : "udp4").bind(0, address);
  await once(socket, "listening");
  onTestFinished(() => void socket.close());
  return socket;
}

/** A client that a test drives packet by packet. */
export async function connect(server) {
  return clientOn(await loopbackSocket(server.address.includes(":") ? "::1" : "127.0.0.1"), server);
}

export function clientOn(socket, server) {
  const arrivals = on(socket, "message");
  const client = {
    port: socket.address().port,
    /** Where the last packet came from. */
    peer: server,
    /** Requests go to the listening port, and the rest to the transfer's. */
    send(text, to = [word(1), word(2)].includes(text.slice(0, 2)) ? server : client.peer) {
      socket.send(Buffer.from(text, "latin1"), to.port, to.address);
    },
    async next() {
      const [packet, { address, port }] = (await arrivals.next()).value;
      client.peer = { address, port };
      return packet.toString("latin1");
    },
    async take(count) {
      const packets = [];
      while (packets.length < count) packets.push(await client.next());
      return packets;
    },
    ask(text, to?) {
      client.send(text, to);
      return client.next();
    },
    /**
     * Returns once the server has handled all that was sent to the transfer's port, with what it
     * has sent meanwhile. No clock is needed: a stranger's packet queues up behind ours.
     */
    async drain() {
      const { peer } = client;
      await (await connect(peer)).ask(ack(0));
      client.send("mark", socket.address());
      const packets = [];
      for (let text = await client.next(); text !== "mark"; text = await client.next()) {
        packets.push(text);
      }
      client.peer = peer;
      return packets;
    },
  };
  return client;
}

/** The first reply to `packet`, for a client of its own. */
export async function firstReply(server, packet) {
  return (await connect(server)).ask(packet);
}

/** Uploads a file of one block. */
export async function upload(server, name, text) {
  const client = await connect(server);
  expect(await client.ask(wrq(name))).toBe(ack(0));
  expect(await client.ask(data(1, text))).toBe(ack(1));
}
