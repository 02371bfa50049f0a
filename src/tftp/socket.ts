import { createSocket, type Socket } from "node:dgram";
import { once } from "node:events";
import { isIPv6 } from "node:net";
import { answerToStray } from "./packets.js";
import type { Endpoint } from "./storage.js";

export async function bindSocket(
  { address, port }: Endpoint,
  receive: (packet: Buffer, sender: Endpoint) => void,
  reuseAddr = false,
): Promise<Socket> {
  const family = isIPv6(address) ? 6 : 4;
  const socket = createSocket({
    type: `udp${family}`,
    reuseAddr,
    // Every address here is numeric, and Node's own look-up would put off each send by a tick.
    lookup: (host, _options, found) => found(null, host, family),
  });
  socket.on("message", (packet, sender) => {
    // Port 0 cannot be answered.
    if (sender.port !== 0) receive(packet, sender);
  });
  // A failed send or receive is a lost packet, which the protocol mends.
  socket.on("error", () => {});
  try {
    const listening = once(socket, "listening");
    socket.bind({ address, port, exclusive: true });
    await listening;
    return socket;
  } catch (error) {
    socket.close();
    throw error;
  }
}

/** Answers a packet that belongs to no transfer. */
export function rejectStray(socket: Socket, packet: Buffer, { address, port }: Endpoint): void {
  const answer = answerToStray(packet);
  if (answer) socket.send(answer, port, address);
}

/** Sends to one client: through the listening socket, until the transfer has its own port. */
export class Link {
  /** While this is set, packets are dropped as a network might drop them. */
  muted = false;
  /** The first is the one that sends. */
  readonly #own: Socket[] = [];
  #closed = false;
  readonly #listening: Socket;
  readonly #receive: (packet: Buffer) => void;

  /**
   * `receive` gets what the client sends to the transfer's own port. `broadcast` is the address
   * that the request was sent to, if it was a broadcast.
   */
  constructor(
    listening: Socket,
    readonly server: Endpoint,
    readonly client: Endpoint,
    receive: (packet: Buffer) => void,
    readonly broadcast?: string,
  ) {
    this.#listening = listening;
    this.#receive = receive;
  }

  /** The socket stays unconnected, so that it can answer other senders' packets with an error. */
  async takeOwnPort(): Promise<void> {
    const socket = await this.#bind({ ...this.server, port: 0 }, (packet, sender) =>
      rejectStray(socket, packet, sender),
    );
    // Some clients take the port from the reply, but go on sending to the address that they asked.
    if (this.broadcast && !this.#closed) {
      await this.#bind({ address: this.broadcast, port: socket.address().port });
    }
  }

  send(packet: Buffer): void {
    if (this.#closed || this.muted) return;
    (this.#own[0] ?? this.#listening).send(packet, this.client.port, this.client.address);
  }

  close(): void {
    for (const socket of this.#own.splice(0)) socket.close();
    this.#closed = true;
  }

  async #bind(at: Endpoint, stray?: (packet: Buffer, sender: Endpoint) => void): Promise<Socket> {
    const { address, port } = this.client;
    const socket = await bindSocket(at, (packet, sender) => {
      if (sender.port === port && sender.address === address) this.#receive(packet);
      else stray?.(packet, sender);
    });
    if (this.#closed) socket.close();
    else this.#own.push(socket);
    return socket;
  }
}
