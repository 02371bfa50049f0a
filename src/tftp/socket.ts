import { createSocket, type Socket } from "node:dgram";
import { once } from "node:events";
import { isIPv6 } from "node:net";
import { answerToStray } from "./packets.js";
import type { Endpoint } from "./storage.js";

export async function bindSocket(
  { address, port }: Endpoint,
  receive: (packet: Buffer, sender: Endpoint) => void,
): Promise<Socket> {
  const family = isIPv6(address) ? 6 : 4;
  const socket = createSocket({
    type: `udp${family}`,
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

export function turnAway(socket: Socket, packet: Buffer, { address, port }: Endpoint): void {
  const answer = answerToStray(packet);
  if (answer) socket.send(answer, port, address);
}

/** Sends to one client: through the listening socket, until the transfer has its own port. */
export class Link {
  #own?: Socket;
  #closed = false;

  constructor(
    private readonly listening: Socket,
    readonly server: Endpoint,
    readonly client: Endpoint,
  ) {}

  /**
   * The socket stays unconnected, so that it can answer packets from other senders with an error.
   */
  async takeOwnPort(receive: (packet: Buffer) => void): Promise<void> {
    const { address, port } = this.client;
    const socket = await bindSocket({ ...this.server, port: 0 }, (packet, sender) => {
      if (sender.port === port && sender.address === address) receive(packet);
      else turnAway(socket, packet, sender);
    });
    if (this.#closed) socket.close();
    else this.#own = socket;
  }

  send(packet: Buffer): void {
    if (this.#closed) return;
    (this.#own ?? this.listening).send(packet, this.client.port, this.client.address);
  }

  close(): void {
    if (!this.#closed) this.#own?.close();
    this.#closed = true;
  }
}
