import { refuse, type TftpError } from "./error.js";
import { type AgreedOptions, asked, PLAIN_BLKSIZE } from "./negotiate.js";
import { isNearRollover, Numbering } from "./numbering.js";
import {
  ACK,
  ackPacket,
  DATA,
  NetasciiDecoder,
  numberOf,
  opcodeOf,
  PACKET_HEADER_BYTES,
  type RequestPacket,
} from "./packets.js";
import type { FileRequest } from "./storage.js";
import { type Outcome, Transfer } from "./transfer.js";

/** How long a finished upload stays to repeat its last ACK: longer than any usual client waits. */
const DALLY_SECONDS = 30;

/**
 * A repeated block is acknowledged again only if no new one follows in this time. Some clients
 * answer every ACK, so an ACK for every repeat would double the rest of the upload.
 */
const REPEAT_DELAY_MS = 50;

/** Some clients acknowledge the OACK, as they would in a download, before they send block 1. */
function acknowledgesOack(packet: Buffer): boolean {
  return opcodeOf(packet) === ACK && numberOf(packet) === 0;
}

const CHUNK_BYTES = 64 << 10;
const FULL_CHUNKS = 4;

/** Gathers an upload's blocks into larger chunks for the storage. */
class WriteBuffer {
  readonly #chunks: Buffer[] = [];
  #open = Buffer.alloc(0);
  #length = 0;

  /** Whether the storage has fallen behind. */
  get full(): boolean {
    return this.#chunks.length >= FULL_CHUNKS;
  }

  /** Whether more than a whole window has come since it was full. */
  get overfull(): boolean {
    return this.#chunks.length >= 2 * FULL_CHUNKS;
  }

  get empty(): boolean {
    return this.#chunks.length === 0;
  }

  /** `bytes` is one block, which always fits a chunk. */
  add(bytes: Uint8Array): void {
    if (this.#length + bytes.length > this.#open.length) {
      this.flush();
      this.#open = Buffer.alloc(CHUNK_BYTES);
    }
    this.#open.set(bytes, this.#length);
    this.#length += bytes.length;
  }

  flush(): void {
    if (this.#length > 0) this.#chunks.push(this.#open.subarray(0, this.#length));
    this.#open = Buffer.alloc(0);
    this.#length = 0;
  }

  next(): Buffer | undefined {
    return this.#chunks.shift();
  }
}

/** Takes a file from a client. */
export class Upload extends Transfer {
  readonly #buffer = new WriteBuffer();
  readonly #decoder = this.request.mode === "netascii" ? new NetasciiDecoder() : undefined;
  readonly #tsize = asked(this.request, "tsize");
  readonly #agreed: AgreedOptions = this.agree(this.#tsize);
  readonly #numbering = new Numbering(this.#agreed.blksize, this.#agreed.windowsize);
  /** How many blocks have come in order, and how many were acknowledged. */
  #received = 0;
  #acknowledged = 0;
  #gapReported = false;
  #storedBytes = 0;
  /**
   * "held": the storage is behind, so an ACK is kept back. "received": all has come. "committing":
   * the storage knows that, and can no longer be stopped. "dallying": the last ACK is out.
   */
  #state: "receiving" | "held" | "received" | "committing" | "dallying" = "receiving";
  #stored?: Promise<void>;
  #dismissed = false;

  /** Whether it is complete, and stays only in case its last ACK was lost. */
  get dallying(): boolean {
    return this.#state === "dallying" && !this.#dismissed;
  }

  override get midway(): boolean {
    return super.midway && (this.#state === "receiving" || this.#state === "held");
  }

  /** Its first block may be on the way, or its last ACK lost. */
  override get maybeMidway(): boolean {
    return this.midway || this.unanswered || this.dallying;
  }

  isFirstAnswer(packet: Buffer): boolean {
    if (!this.unanswered) return false;
    if (opcodeOf(packet) !== DATA) return acknowledgesOack(packet);
    return numberOf(packet) >= 1 && numberOf(packet) <= this.#agreed.windowsize;
  }

  override abort(outcome: Outcome, reason: string, refusal?: TftpError): void {
    if (this.#state !== "committing") super.abort(outcome, reason, refusal);
  }

  override absorbRepeat(request: RequestPacket): boolean {
    return this.dallying ? this.justAnswered && this.isFor(request) : super.absorbRepeat(request);
  }

  override async stop(): Promise<void> {
    this.#dismissed = true;
    this.wake();
    await super.stop();
    await this.#stored;
  }

  protected get nearRollover(): boolean {
    const number = this.#numbering.numberOf(this.#received);
    return isNearRollover(number, this.#received, this.#agreed.windowsize);
  }

  protected async move([file]: FileRequest[]): Promise<void> {
    this.#checkSize(this.#tsize ?? 0);
    // A client that reads from a pipe gives a size of 0.
    this.size = this.#decoder ? undefined : this.#tsize || undefined;
    this.#stored = this.#store(file);
    await this.#stored;
    if (this.dallying) {
      const seconds = Math.max(DALLY_SECONDS, 2 * (this.#agreed.timeout ?? 0));
      this.timer.after(seconds, () => this.stop());
    }
    while (this.dallying) await this.sleep();
    this.timer.stop();
    this.link.close();
  }

  protected take(opcode: number, packet: Buffer): boolean {
    if (opcode !== DATA) return acknowledgesOack(packet);
    if (packet.length > PACKET_HEADER_BYTES + this.#agreed.blksize) return false;
    const numbering = this.#numbering;
    const ahead = numbering.ahead(numberOf(packet), this.#received);
    if (this.dallying && ahead === 0) this.resend();
    if (this.phase === "opening" || this.ended || this.#state !== "receiving") return true;
    const block = packet.subarray(PACKET_HEADER_BYTES);
    const kept = numbering.learn(numberOf(packet), block, this.#received);
    if (kept) {
      this.#acceptAll(kept);
      if (kept.length < numberOf(packet) && this.midway) this.#reportGap();
    } else if (ahead === 1) {
      this.#acceptAll([block]);
    } else if (numbering.awaitsRound) {
      this.timer.defer(REPEAT_DELAY_MS, () => {
        numbering.nextRound();
        this.resend();
      });
    } else if (ahead === 0) {
      this.timer.defer(REPEAT_DELAY_MS, () => this.resend());
    } else if ((ahead <= this.#agreed.windowsize || this.#received === 0) && !this.#gapReported) {
      // Once is enough: each report makes the client send a whole window (RFC 7440).
      this.#reportGap();
    }
    return true;
  }

  protected offer(): void {
    this.answeredAt = performance.now();
    this.link.send(this.#agreed.oack ?? ackPacket(0));
    this.timer.awaitClient();
  }

  /**
   * Sends an ACK, and never the OACK again: curl takes a second OACK for an ACK, and sends its next
   * bytes as block 1 again. A client that missed the OACK repeats its request instead.
   * Such a client would take ACK 0 to mean that no options were granted. So ACK 0 is sent only if
   * the agreed block and window sizes are the defaults, or if data shows that the OACK arrived.
   */
  protected resend(): void {
    const { blksize, windowsize } = this.#agreed;
    const plain = blksize === PLAIN_BLKSIZE && windowsize === 1;
    if (this.#received === 0 && !plain && !this.#gapReported) return;
    this.#acknowledged = this.#received;
    this.link.send(ackPacket(this.#numbering.numberOf(this.#received)));
  }

  protected silence(): string {
    return "the client stopped sending";
  }

  async #store(file: FileRequest): Promise<void> {
    try {
      await this.settings.storage.write?.(file, this.#chunks());
      if (this.#state !== "committing") throw new Error("the storage did not take the whole file");
    } catch (error) {
      this.#state = "received";
      return this.fail(error);
    }
    this.#state = "dallying";
    this.answeredAt = performance.now();
    this.resend();
    this.end("completed");
  }

  async *#chunks(): AsyncGenerator<Uint8Array> {
    if (!this.ended) {
      this.phase = "offered";
      this.offer();
    }
    while (!this.ended) {
      const chunk = this.#buffer.next();
      if (chunk) {
        if (this.#state === "held" && !this.#buffer.full) this.#askForMore();
        yield chunk;
      } else if (this.#state === "received") {
        this.#state = "committing";
        return;
      } else {
        await this.sleep();
      }
    }
    throw new Error("the upload broke off");
  }

  #acceptAll(blocks: Buffer[]): void {
    try {
      for (const block of blocks) if (this.#state === "receiving") this.#accept(block);
    } catch (error) {
      this.fail(error);
    }
  }

  #reportGap(): void {
    this.#gapReported = true;
    this.resend();
  }

  #accept(block: Buffer): void {
    const last = block.length < this.#agreed.blksize;
    const bytes = this.#decoder?.decode(block, last) ?? block;
    this.#storedBytes += bytes.length;
    this.#checkSize(this.#storedBytes);
    this.#received++;
    this.#gapReported = false;
    this.#buffer.add(bytes);
    this.advance(block.length);
    if (last && this.bytes < (this.size ?? 0)) {
      refuse("other", `the file ended after ${this.bytes} of its ${this.size} bytes`);
    }
    const windowEnds = this.#received - this.#acknowledged === this.#agreed.windowsize;
    if (last) {
      this.#buffer.flush();
      this.#awaitStorage("received");
    } else if (this.#buffer.full && (windowEnds || this.#buffer.overfull)) {
      this.#awaitStorage("held");
    } else if (windowEnds) {
      this.#askForMore();
    } else {
      this.timer.awaitClient();
    }
    if (last || !this.#buffer.empty) this.wake();
  }

  #askForMore(): void {
    this.#state = "receiving";
    this.resend();
    this.timer.awaitClient();
  }

  #awaitStorage(state: "held" | "received"): void {
    this.#state = state;
    this.timer.awaitStorage();
  }

  #checkSize(bytes: number): void {
    const { maxFileSize } = this.settings;
    if (bytes > maxFileSize) {
      refuse("diskFull", `the file is past --max-file-size ${maxFileSize}`);
    }
  }
}
