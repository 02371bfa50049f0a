import type { Socket } from "node:dgram";
import { errorCode, fail } from "../io/error.js";
import { option } from "../io/wording.js";
import { broadcastsTo, formatEndpoint, isNeighbour } from "./addresses.js";
import { parseRequest, type RequestPacket } from "./packets.js";
import { type Begin, Session } from "./session.js";
import { bindSocket, Link, rejectStray } from "./socket.js";
import type { Endpoint } from "./storage.js";
import type { Transfer } from "./transfer.js";

/** What a listener needs of its server. */
export interface ListenerHost {
  /** Starts a transfer. `gone` resolves once it has released its socket and its file. */
  start(
    request: RequestPacket,
    link: Link,
    paused?: Transfer,
  ): { transfer: Transfer; gone: Promise<void> };
  /** Several listeners may hear a broadcast, and only this one is to answer it. */
  answererOf(broadcast: string, sender: Endpoint): Listener | undefined;
}

const BIND_FAILURES: Readonly<Record<string, string>> = {
  EADDRINUSE: `the port is taken; stop the server that has it, or choose another with ${option("port")}`,
  EACCES: `the port is privileged; run as root, or choose one above 1023, as with ${option("port", 6969)}`,
  EADDRNOTAVAIL: "this machine has no such address; give its own, not the board's",
  EINVAL: "the address is not usable; a link-local one needs its interface, as in fe80::1%eth0",
};

/** The listening sockets of one address. It hands each packet to its client's session. */
export class Listener {
  /** A session for each client's port, for as long as it has a transfer. */
  readonly #sessions = new Map<string, Session>();
  /** Each transfer, with the key of its session. */
  readonly #transfers = new Map<Transfer, string>();
  readonly #broadcasts = new Map<string, Socket>();
  #closed = false;
  readonly endpoint: Endpoint;
  readonly #socket: Socket;
  readonly #host: ListenerHost;

  private constructor(socket: Socket, address: string, host: ListenerHost) {
    this.#socket = socket;
    this.#host = host;
    this.endpoint = { address, port: socket.address().port };
  }

  static async open(endpoint: Endpoint, host: ListenerHost): Promise<Listener> {
    let listener: Listener | undefined;
    try {
      const socket = await bindSocket(endpoint, (packet, from) => {
        if (listener) listener.#receive(packet, from);
      });
      listener = new Listener(socket, endpoint.address, host);
      for (const address of broadcastsTo(endpoint.address)) await listener.#listenAt(address);
      return listener;
    } catch (cause) {
      await listener?.close();
      const reason = BIND_FAILURES[errorCode(cause) ?? ""] ?? (cause as Error).message;
      const message = `cannot listen on ${formatEndpoint(endpoint)}: ${reason}`;
      fail("usage", message, { cause });
    }
  }

  /** Only senders on its own network count: a broadcast socket hears every interface. */
  hears(broadcast: string, sender: Endpoint): boolean {
    return this.#broadcasts.has(broadcast) && isNeighbour(sender.address, this.endpoint.address);
  }

  async close(): Promise<void> {
    this.#closed = true;
    for (const session of this.#sessions.values()) session.dropPending();
    await Promise.all([...this.#transfers.keys()].map((transfer) => transfer.stop()));
    const sockets = [this.#socket, ...this.#broadcasts.values()];
    await Promise.all(sockets.map((socket) => new Promise<void>((done) => socket.close(done))));
  }

  async #listenAt(broadcast: string): Promise<void> {
    const receive = (packet: Buffer, sender: Endpoint): void => {
      if (this.#host.answererOf(broadcast, sender) === this)
        this.#receive(packet, sender, broadcast);
    };
    try {
      // The port is shared, as the servers of other interfaces bind the same address.
      const socket = await bindSocket({ ...this.endpoint, address: broadcast }, receive, true);
      this.#broadcasts.set(broadcast, socket);
    } catch (error) {
      // Not every system can bind such an address, and another program may be answering there.
      if (errorCode(error) !== "EADDRNOTAVAIL" && errorCode(error) !== "EADDRINUSE") throw error;
    }
  }

  /** `owner` is the transfer at whose own port the packet came, if any. */
  #receive(packet: Buffer, sender: Endpoint, broadcast?: string, owner?: Transfer): void {
    if (this.#closed) return;
    const key = `${sender.address} ${sender.port}`;
    const session = this.#sessions.get(key);
    const request = parseRequest(packet);
    if (!request) {
      if (session) session.receive(packet, owner);
      else if (!broadcast) rejectStray(this.#socket, packet, sender);
      return;
    }
    const begin: Begin = (paused) => {
      const client = { address: sender.address, port: sender.port };
      const receive = (next: Buffer): void => this.#receive(next, client, broadcast, transfer);
      const link = new Link(this.#socket, this.endpoint, client, receive, broadcast);
      const { transfer, gone } = this.#host.start(request, link, paused);
      this.#transfers.set(transfer, key);
      gone.then(() => this.#forget(transfer, key));
      return transfer;
    };
    if (session) session.request(request, begin);
    else this.#sessions.set(key, new Session(begin));
  }

  #forget(transfer: Transfer, key: string): void {
    this.#transfers.delete(transfer);
    if ([...this.#transfers.values()].includes(key)) return;
    this.#sessions.get(key)?.dropPending();
    this.#sessions.delete(key);
  }
}
