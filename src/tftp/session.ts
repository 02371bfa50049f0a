// A request that comes in the middle of a transfer, from the same port, is one of two things: the
// client has started again, or the network has delivered a late copy. Nothing in the packet says
// which, so the client's next packet decides:
//
//   1. The transfer is paused, so that a board that has reset gets no stale block.
//   2. If the client goes on with the transfer, the request was a copy.
//   3. If it stays silent, a second transfer, the rival, answers the request.
//   4. The client answers one of the two, and the other ends.
//
// Silence proves little, as packets may be getting lost, and an OACK derails a client in mid-file.
// So before an OACK, step 3 waits for the client to ask once more, or for a much longer silence.
// Where the file could be corrupted (see `Transfer.isRiskyToRestart`), only a retry will do.
import { isDeepStrictEqual } from "node:util";
import { ACK, DATA, opcodeOf, type RequestPacket } from "./packets.js";
import type { Transfer } from "./transfer.js";

/** How long the client must stay silent in step 3. */
const SILENCE_MS = 250;

/** The further silence before an OACK. A client in mid-file usually resends within 5 seconds. */
const LONG_SILENCE_MS = 5750;

/** If a restart is risky, a retry must take this long. No client can name a shorter timeout. */
const RETRY_GAP_MS = 750;

/** Then the wait for a retry is this long, or twice the client's timeout if that is longer. */
const PATIENCE_SECONDS = 10;

/**
 * A download goes on after this long, in case its client is only waiting for a lost block. An
 * upload stays paused: its client resends unasked, and could take a stale ACK for the rival's.
 */
const PAUSE_MS = 2500;

/** Starts the transfer for a request. It shares its place under `maxClients` with `paused`. */
export type Begin = (paused?: Transfer) => Transfer;

/** A request that is waiting for its answer, as it may be a late copy. */
interface PendingRequest {
  readonly request: RequestPacket;
  readonly begin: Begin;
  /** Whether only a retry can show that it is no copy. */
  readonly needsRetry: boolean;
  /** Whether the request is old enough that another like it is a retry, and not one more copy. */
  awaitsRetry?: boolean;
  rival?: Transfer;
}

/** The transfers and requests from one port of one client. */
export class Session {
  #current: Transfer;
  #pending?: PendingRequest;
  #timeout?: NodeJS.Timeout;

  constructor(begin: Begin) {
    this.#current = this.#watch(begin());
  }

  request(request: RequestPacket, begin: Begin): void {
    if (this.#pending && isDeepStrictEqual(request, this.#pending.request)) {
      const { rival, awaitsRetry } = this.#pending;
      if (rival?.absorbRepeat(request)) this.#pauseForRival();
      else if (!rival && awaitsRetry) this.#restart(this.#pending);
      else this.#current.reportRepeat();
      return;
    }
    if (this.#pending?.rival) this.#replace(this.#pending.rival);
    this.dropPending();
    const current = this.#current;
    const needsRetry = current.isRiskyToRestart && current.isFor(request);
    if (needsRetry ? current.maybeMidway : current.midway) {
      const pending = { request, begin, needsRetry };
      this.#pending = pending;
      current.pause();
      if (needsRetry) this.#after(RETRY_GAP_MS, () => this.#awaitRetry(pending));
      else this.#after(SILENCE_MS, () => this.#answer(pending));
    } else if (!current.absorbRepeat(request)) {
      this.#startAfresh(begin);
    }
  }

  /** Any packet but a request. `owner` is the transfer at whose own port it came, if any. */
  receive(packet: Buffer, owner?: Transfer): void {
    const current = this.#current;
    const pending = this.#pending;
    const opcode = opcodeOf(packet);
    if (!pending || (owner && owner !== current && owner !== pending.rival)) {
      (owner ?? current).receive(packet);
    } else if (owner !== current && pending.rival?.isFirstAnswer(packet)) {
      pending.rival.receive(packet);
      if (!pending.rival.unanswered) this.#replace(pending.rival);
    } else if (opcode === ACK || opcode === DATA) {
      // Even at the rival's port, as some clients answer whichever port spoke last.
      this.#carryOn(pending, packet);
    } else {
      for (const each of owner ? [owner] : [current, pending.rival]) each?.receive(packet);
    }
  }

  /** Forgets the pending request, if any, and lets the current transfer go on. */
  dropPending(): void {
    this.#stopWaiting();
    this.#pending = undefined;
    this.#current.resume();
  }

  #carryOn({ request, begin, rival }: PendingRequest, packet: Buffer): void {
    const current = this.#current;
    this.dropPending();
    rival?.abort("declined", "the request was a late copy");
    current.receive(packet);
    // The request for the next file may have overtaken the last ACK of this one.
    if (current.ended && !current.isFor(request)) this.#startAfresh(begin);
    else if (!rival) current.reportRepeat();
  }

  #answer(pending: PendingRequest): void {
    const current = this.#current;
    if (!current.isFor(pending.request)) {
      this.#startAfresh(pending.begin);
    } else if (current.grantsOptions) {
      pending.awaitsRetry = true;
      this.#after(LONG_SILENCE_MS, () => this.#restart(pending));
    } else {
      this.#restart(pending);
    }
  }

  #awaitRetry(pending: PendingRequest): void {
    const current = this.#current;
    const seconds = Math.max(PATIENCE_SECONDS, 2 * (current.timer.clientTimeout ?? 0));
    pending.awaitsRetry = true;
    this.#after(1000 * seconds - RETRY_GAP_MS, () => {
      current.reportRepeat();
      this.dropPending();
    });
  }

  /** Answers a request that is the same as the current transfer's. */
  #restart(pending: PendingRequest): void {
    const current = this.#current;
    if (current.ended) {
      this.#startAfresh(pending.begin);
    } else if (current.rewindable) {
      this.dropPending();
      current.rewind();
    } else {
      pending.rival = this.#watch(pending.begin(current));
      this.#pauseForRival();
    }
  }

  #pauseForRival(): void {
    const current = this.#current;
    current.pause();
    this.#stopWaiting();
    if (current.request.direction === "read") this.#after(PAUSE_MS, () => current.resume());
  }

  /** When one of the two transfers ends by itself, the other is the client's. */
  #watch(transfer: Transfer): Transfer {
    transfer.over.then(() => {
      const pending = this.#pending;
      if (!pending) return;
      if (transfer === pending.rival) this.dropPending();
      else if (transfer !== this.#current) return;
      else if (pending.rival) this.#replace(pending.rival);
      else if (pending.needsRetry) this.dropPending();
      else this.#startAfresh(pending.begin);
    });
    return transfer;
  }

  #startAfresh(begin: Begin): void {
    this.#abandon();
    this.#current = this.#watch(begin());
  }

  #replace(rival: Transfer): void {
    this.#abandon();
    this.#current = rival;
  }

  /** The client has moved on. An error would reach its new transfer, so none is sent. */
  #abandon(): void {
    this.#current.abort("failed", "the client made another request");
    this.dropPending();
  }

  #stopWaiting(): void {
    clearTimeout(this.#timeout);
    this.#timeout = undefined;
  }

  #after(ms: number, action: () => void): void {
    this.#stopWaiting();
    const timeout = setTimeout(() => {
      // Timers run before sockets are read. On a busy machine the answer may be waiting in one.
      setImmediate(() => {
        if (this.#timeout === timeout) action();
      });
    }, ms);
    this.#timeout = timeout;
  }
}
