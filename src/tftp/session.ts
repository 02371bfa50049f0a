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
// Where the file could be corrupted (see `Transfer.fragile`), no silence is long enough.
import { isDeepStrictEqual } from "node:util";
import { ACK, DATA, opcodeOf, type RequestPacket } from "./packets.js";
import type { Transfer } from "./transfer.js";

/** How long the client must stay silent in step 3. */
const SILENCE_MS = 250;

/** The further silence before an OACK. A client in mid-file usually resends within 5 seconds. */
const LONG_SILENCE_MS = 5750;

/** In a fragile transfer, a retry comes no sooner than this. No client can name a shorter timeout. */
const RETRY_GAP_MS = 750;

/** A fragile transfer waits at least this long for a retry, and twice the client's timeout. */
const PATIENCE_SECONDS = 10;

/**
 * A download goes on after this long, in case its client is only waiting for a lost block. An
 * upload stays paused: its client resends unasked, and could take a stale ACK for the rival's.
 */
const PAUSE_MS = 2500;

/** Starts the transfer for a request. It shares its place under `maxClients` with `paused`. */
export type Begin = (paused?: Transfer) => Transfer;

/** A request that may be a copy. */
interface Doubt {
  readonly request: RequestPacket;
  readonly begin: Begin;
  /** Whether only a retry can show that it is no copy. */
  readonly needsRetry: boolean;
  /** Whether the request is old enough that another like it is a retry, and not one more copy. */
  awaitsRetry?: boolean;
  rival?: Transfer;
}

/** All that goes on with one port of one client. */
export class Session {
  #current: Transfer;
  #doubt?: Doubt;
  #timeout?: NodeJS.Timeout;

  constructor(begin: Begin) {
    this.#current = this.#watch(begin());
  }

  request(request: RequestPacket, begin: Begin): void {
    if (this.#doubt && isDeepStrictEqual(request, this.#doubt.request)) {
      const { rival, awaitsRetry } = this.#doubt;
      if (rival?.absorbRepeat(request)) this.#pauseForRival();
      else if (!rival && awaitsRetry) this.#restart(this.#doubt);
      else this.#current.reportRepeat();
      return;
    }
    if (this.#doubt?.rival) this.#replace(this.#doubt.rival);
    this.#settle();
    const current = this.#current;
    const needsRetry = current.fragile && current.isFor(request);
    if (needsRetry ? current.maybeMidway : current.midway) {
      const doubt = { request, begin, needsRetry };
      this.#doubt = doubt;
      current.pause();
      if (needsRetry) this.#after(RETRY_GAP_MS, () => this.#awaitRetry(doubt));
      else this.#after(SILENCE_MS, () => this.#answer(doubt));
    } else if (!current.absorbRepeat(request)) {
      this.#startAfresh(begin);
    }
  }

  /** Any packet but a request. `owner` is the transfer at whose own port it came, if any. */
  receive(packet: Buffer, owner?: Transfer): void {
    const current = this.#current;
    const doubt = this.#doubt;
    const opcode = opcodeOf(packet);
    if (!doubt || (owner && owner !== current && owner !== doubt.rival)) {
      (owner ?? current).receive(packet);
    } else if (owner !== current && doubt.rival?.isFirstAnswer(packet)) {
      doubt.rival.receive(packet);
      if (!doubt.rival.unanswered) this.#replace(doubt.rival);
    } else if (opcode === ACK || opcode === DATA) {
      // Even at the rival's port, as some clients answer whichever port spoke last.
      this.#carryOn(doubt, packet);
    } else {
      for (const each of owner ? [owner] : [current, doubt.rival]) each?.receive(packet);
    }
  }

  /** Forgets a request that is still waiting for its answer. */
  close(): void {
    this.#settle();
  }

  #carryOn({ request, begin, rival }: Doubt, packet: Buffer): void {
    const current = this.#current;
    this.#settle();
    rival?.abort("declined", "the request was a late copy");
    current.receive(packet);
    // The request for the next file may have overtaken the last ACK of this one.
    if (current.ended && !current.isFor(request)) this.#startAfresh(begin);
    else if (!rival) current.reportRepeat();
  }

  #answer(doubt: Doubt): void {
    const current = this.#current;
    if (!current.isFor(doubt.request)) {
      this.#startAfresh(doubt.begin);
    } else if (current.grantsOptions) {
      doubt.awaitsRetry = true;
      this.#after(LONG_SILENCE_MS, () => this.#restart(doubt));
    } else {
      this.#restart(doubt);
    }
  }

  #awaitRetry(doubt: Doubt): void {
    const current = this.#current;
    const seconds = Math.max(PATIENCE_SECONDS, 2 * (current.clientTimeout ?? 0));
    doubt.awaitsRetry = true;
    this.#after(1000 * seconds - RETRY_GAP_MS, () => {
      current.reportRepeat();
      this.#settle();
    });
  }

  /** Answers a request that is the same as the current transfer's. */
  #restart(doubt: Doubt): void {
    const current = this.#current;
    if (current.ended) {
      this.#startAfresh(doubt.begin);
    } else if (current.rewindable) {
      this.#settle();
      current.rewind();
    } else {
      doubt.rival = this.#watch(doubt.begin(current));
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
      const doubt = this.#doubt;
      if (!doubt) return;
      if (transfer === doubt.rival) this.#settle();
      else if (transfer !== this.#current) return;
      else if (doubt.rival) this.#replace(doubt.rival);
      else if (doubt.needsRetry) this.#settle();
      else this.#startAfresh(doubt.begin);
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
    this.#settle();
  }

  #settle(): void {
    this.#stopWaiting();
    this.#doubt = undefined;
    this.#current.resume();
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
