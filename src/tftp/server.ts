import { EventEmitter } from "node:events";
import { addressesOf, covers, type Family, type LocalAddress } from "./addresses.js";
import { Download } from "./download.js";
import { refuse, TftpError } from "./error.js";
import { Listener, type ListenerHost } from "./listener.js";
import { type ServerSettings, serverSettings, type TftpServerOptions } from "./settings.js";
import type { Endpoint } from "./storage.js";
import type { TftpEvents, Transfer } from "./transfer.js";
import { Upload } from "./upload.js";

/** Past `maxClients`, this many transfers that have ended may still hold a socket or a file. */
const MAX_LINGERING = 128;

/**
 * A TFTP server. It listens nowhere until it is enabled for a place: an address, an interface,
 * `localhost`, or `0.0.0.0` or `::` for every address of that family.
 */
export class TftpServer extends EventEmitter<TftpEvents> {
  readonly #settings: ServerSettings;
  /** Each keeps the interface that it had when it was opened, in case the link goes down. */
  readonly #listeners = new Map<Listener, LocalAddress>();
  /**
   * Oldest first, including those that have ended but still hold a socket or a file. One that may
   * replace a paused transfer maps to it, and the two count as one client.
   */
  readonly #transfers = new Map<Transfer, Transfer | undefined>();
  #port: number;
  #lastId = 0;
  #changes: Promise<unknown> = Promise.resolve();

  constructor(options: TftpServerOptions = {}) {
    super();
    this.#settings = serverSettings(options);
    this.#port = this.#settings.port;
  }

  /** Where it listens. */
  get endpoints(): Endpoint[] {
    return [...this.#listeners.keys()].map(({ endpoint }) => endpoint);
  }

  /** The number of transfers under way. */
  get clientCount(): number {
    return this.#active.length;
  }

  /** Whether it listens at `place`, or with none, anywhere. */
  isEnabled(place?: string): boolean {
    return this.#at(place).length > 0;
  }

  /** Listens on all the addresses that `place` has now. If one fails, none of them is added. */
  enable(place = "localhost", family?: Family): Promise<void> {
    return this.#inTurn(async () => {
      const opened: Listener[] = [];
      try {
        for (const local of addressesOf(place, family)) {
          const { address } = local;
          if (this.isEnabled(address)) continue;
          const listener = await Listener.open({ address, port: this.#port }, this.#host);
          // If the system chose the port, every address shares that one.
          this.#port = listener.endpoint.port;
          this.#listeners.set(listener, local);
          opened.push(listener);
        }
      } catch (error) {
        await this.#close(opened);
        throw error;
      }
    });
  }

  /** Stops listening at `place`, or with none, everywhere, and ends the transfers there. */
  disable(place?: string): Promise<void> {
    return this.#inTurn(() => this.#close(this.#at(place)));
  }

  #at(place: string | undefined): Listener[] {
    return [...this.#listeners]
      .filter(([, local]) => place === undefined || covers(place, local))
      .map(([listener]) => listener);
  }

  async #close(listeners: Listener[]): Promise<void> {
    for (const listener of listeners) this.#listeners.delete(listener);
    await Promise.all(listeners.map((listener) => listener.close()));
  }

  /** Calls take effect in the order that they were made, awaited or not. */
  #inTurn(change: () => Promise<void>): Promise<void> {
    const done = this.#changes.then(change);
    this.#changes = done.catch(() => {});
    return done;
  }

  /** The transfers that count towards `maxClients`. */
  get #active(): Transfer[] {
    return [...this.#transfers]
      .filter(([transfer, paused]) => !transfer.ended && (!paused || paused.ended))
      .map(([transfer]) => transfer);
  }

  /** Counts a transfer in, or refuses it if there is no room. */
  #admit(transfer: Transfer, paused?: Transfer): void {
    const { maxClients } = this.#settings;
    const busy = `the server is busy, with --max-clients ${maxClients}; ask again`;
    const active = this.#active;
    const full = !paused && active.length >= maxClients;
    // Anyone can send requests and never answer, so such a client may not keep others out.
    const silent = full ? active.find((each) => each.unanswered) : undefined;
    if (full && !silent) refuse("other", busy);
    const ended = [...this.#transfers.keys()].filter((each) => each.ended);
    if (active.length + ended.length >= maxClients + MAX_LINGERING) {
      const oldest = ended.find((each) => each instanceof Upload && each.dallying);
      if (!oldest) refuse("other", busy);
      oldest.stop();
    }
    const reason = "the client had not answered, and another took its place";
    silent?.abort("declined", reason, new TftpError("other", busy));
    this.#transfers.set(transfer, paused);
  }

  readonly #host: ListenerHost = {
    start: (request, link, paused) => {
      const Direction = request.direction === "read" ? Download : Upload;
      const transfer: Transfer = new Direction(request, link, this.#settings, {
        id: ++this.#lastId,
        admit: () => this.#admit(transfer, paused),
        // Handlers run in a microtask, so they never see a transfer halfway through a step.
        emit: (event, report) => queueMicrotask(() => this.emit(event, report)),
      });
      return { transfer, gone: transfer.run().then(() => void this.#transfers.delete(transfer)) };
    },
    answererOf: (broadcast, sender) =>
      [...this.#listeners.keys()].find((listener) => listener.hears(broadcast, sender)),
  };
}
