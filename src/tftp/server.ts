import { EventEmitter } from "node:events";
import { addressesOf, covers, type Family, type LocalAddress } from "./addresses.js";
import { Download } from "./download.js";
import type { TftpEvents } from "./events.js";
import { Listener, type Start } from "./listener.js";
import { type Settings, settle, type TftpServerOptions } from "./settings.js";
import type { Endpoint } from "./storage.js";
import type { Transfer } from "./transfer.js";
import { Upload } from "./upload.js";

/** Past `maxClients`, this many transfers that have ended may still hold a socket or a file. */
const MAX_LINGERING = 128;

/**
 * A TFTP server. It listens nowhere until it is enabled for a place: an address, an interface,
 * `localhost`, or `0.0.0.0` or `::` for every address of that family.
 */
export class TftpServer extends EventEmitter<TftpEvents> {
  readonly #settings: Settings;
  /** Each keeps the interface that it had when it was opened, in case the link goes down. */
  readonly #listeners = new Map<Listener, LocalAddress>();
  /** Oldest first. It includes those that have ended but still hold a socket or a file. */
  readonly #transfers = new Set<Transfer>();
  #port: number;
  #lastId = 0;
  #changes: Promise<unknown> = Promise.resolve();

  constructor(options: TftpServerOptions = {}) {
    super();
    this.#settings = settle(options);
    this.#port = this.#settings.port;
  }

  /** Where it listens. */
  get endpoints(): Endpoint[] {
    return [...this.#listeners.keys()].map(({ endpoint }) => endpoint);
  }

  /** The number of transfers under way. */
  get clientCount(): number {
    let count = 0;
    for (const transfer of this.#transfers) if (!transfer.ended) count++;
    return count;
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
          const listener = await Listener.open({ address, port: this.#port }, this.#start);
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

  #makeRoom(): boolean {
    const { maxClients } = this.#settings;
    if (this.clientCount >= maxClients) return false;
    if (this.#transfers.size < maxClients + MAX_LINGERING) return true;
    const oldest = [...this.#transfers].find((each) => each instanceof Upload && each.dallying);
    oldest?.stop();
    return oldest !== undefined;
  }

  readonly #start: Start = (request, link) => {
    const transfer = new (request.direction === "read" ? Download : Upload)({
      id: ++this.#lastId,
      request,
      link,
      settings: this.#settings,
      busy: !this.#makeRoom(),
      // Handlers run in a microtask, so they never see a transfer halfway through a step.
      emit: (event, report) => queueMicrotask(() => this.emit(event, report)),
    });
    this.#transfers.add(transfer);
    return { transfer, gone: transfer.run().then(() => void this.#transfers.delete(transfer)) };
  };
}
