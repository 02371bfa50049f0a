import { TftpError } from "./error.js";
import type { Transfer } from "./transfer.js";
import { Upload } from "./upload.js";

/** Past `maxClients`, this many transfers that have ended may still hold a socket or a file. */
const MAX_LINGERING = 128;

/** Keeps a server to `maxClients` transfers at once. */
export class Seats {
  /**
   * Oldest first, each with the paused transfer whose seat it shares, if any. It includes those
   * that have ended but still hold a socket or a file.
   */
  readonly #transfers = new Map<Transfer, Transfer | undefined>();
  readonly #maxClients: number;

  constructor(maxClients: number) {
    this.#maxClients = maxClients;
  }

  /** One transfer for each seat that is taken. */
  get taken(): Transfer[] {
    const taken: Transfer[] = [];
    for (const [transfer, paused] of this.#transfers) {
      if (!transfer.ended && (!paused || paused.ended)) taken.push(transfer);
    }
    return taken;
  }

  /** Throws the refusal if there is no room. */
  take(transfer: Transfer, paused?: Transfer): void {
    const { taken } = this;
    const full = !paused && taken.length >= this.#maxClients;
    // Anyone can send requests and never answer, so such a client may not keep others out.
    const silent = full ? taken.find((each) => each.unanswered) : undefined;
    if ((full && !silent) || !this.#limitLingering()) throw this.#busy();
    silent?.abort(
      "declined",
      "the client had not answered, and another took its place",
      this.#busy(),
    );
    this.#transfers.set(transfer, paused);
  }

  release(transfer: Transfer): void {
    this.#transfers.delete(transfer);
  }

  #limitLingering(): boolean {
    const ended = [...this.#transfers.keys()].filter((each) => each.ended);
    if (this.taken.length + ended.length < this.#maxClients + MAX_LINGERING) return true;
    const oldest = ended.find((each) => each instanceof Upload && each.dallying);
    oldest?.stop();
    return oldest !== undefined;
  }

  #busy(): TftpError {
    const message = `the server is busy, with --max-clients ${this.#maxClients}; ask again`;
    return new TftpError("other", message);
  }
}
