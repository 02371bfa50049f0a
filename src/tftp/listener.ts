import type { Socket } from "node:dgram";
import { errorCode, FarbkitError } from "../io/error.js";
import { option } from "../io/wording.js";
import { formatEndpoint } from "./addresses.js";
import { parseRequest, type RequestPacket } from "./packets.js";
import { bindSocket, Link, turnAway } from "./socket.js";
import type { Endpoint } from "./storage.js";
import type { Transfer } from "./transfer.js";

/** Starts a transfer. `gone` resolves once it has released its socket and its file. */
export type Start = (
  request: RequestPacket,
  link: Link,
) => { transfer: Transfer; gone: Promise<void> };

const BIND_FAILURES: Readonly<Record<string, string>> = {
  EADDRINUSE: `the port is taken; stop the server that has it, or choose another with ${option("port")}`,
  EACCES: `the port is privileged; run as root, or choose one above 1023, as with ${option("port", 6969)}`,
  EADDRNOTAVAIL: "this machine has no such address; give its own, not the board's",
  EINVAL: "the address is not usable; a link-local one needs its interface, as in fe80::1%eth0",
};

/** The listening socket of one address. It hands each packet to its client's transfer. */
export class Listener {
  /** The latest transfer of each client's port. */
  readonly #latest = new Map<string, Transfer>();
  readonly #all = new Set<Transfer>();
  readonly endpoint: Endpoint;

  private constructor(
    private readonly socket: Socket,
    address: string,
    private readonly start: Start,
  ) {
    this.endpoint = { address, port: socket.address().port };
  }

  static async open(endpoint: Endpoint, start: Start): Promise<Listener> {
    try {
      const socket = await bindSocket(endpoint, (packet, from) => listener.#receive(packet, from));
      const listener: Listener = new Listener(socket, endpoint.address, start);
      return listener;
    } catch (cause) {
      const reason = BIND_FAILURES[errorCode(cause) ?? ""] ?? (cause as Error).message;
      const message = `cannot listen on ${formatEndpoint(endpoint)}: ${reason}`;
      throw new FarbkitError("usage", message, { cause });
    }
  }

  async close(): Promise<void> {
    this.socket.removeAllListeners("message");
    await Promise.all([...this.#all].map((transfer) => transfer.stop()));
    await new Promise<void>((resolve) => this.socket.close(resolve));
  }

  #receive(packet: Buffer, { address, port }: Endpoint): void {
    const key = `${address} ${port}`;
    const current = this.#latest.get(key);
    const request = parseRequest(packet);
    if (!request) {
      if (current) current.receive(packet);
      else turnAway(this.socket, packet, { address, port });
      return;
    }
    if (current?.absorbRepeat(request)) return;
    // The client has moved on. An error would reach its new transfer, so none is sent.
    current?.abort("failed", "the client made another request");
    const link = new Link(this.socket, this.endpoint, { address, port });
    const { transfer, gone } = this.start(request, link);
    this.#latest.set(key, transfer);
    this.#all.add(transfer);
    gone.then(() => {
      this.#all.delete(transfer);
      if (this.#latest.get(key) === transfer) this.#latest.delete(key);
    });
  }
}
