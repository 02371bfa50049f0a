import { Readable } from "node:stream";
import { isNotFound, refuse } from "./error.js";
import type { AgreedOptions } from "./negotiate.js";
import { blockNumber, blocksAhead, isNearRollover } from "./numbering.js";
import {
  ACK,
  DATA,
  numberOf,
  opcodeOf,
  PACKET_HEADER_BYTES,
  toNetascii,
  withHeader,
} from "./packets.js";
import type { FileContent, FileRequest, FileStream, TftpStorage } from "./storage.js";
import { type Outcome, Transfer } from "./transfer.js";

/** The storage is read this far ahead of the window, so that an ACK finds its reply ready. */
const AHEAD_BYTES = 128 << 10;
const AHEAD_BLOCKS = 256;

/**
 * An echo is an ACK that only answers a block which was sent twice. After a possible echo, wait
 * at least this long for a newer ACK before resending the window.
 */
const ECHO_MS = 20;

/** A batch is at most about this many bytes and blocks, however large a storage's chunks are. */
const BATCH_BYTES = 64 << 10;
const BATCH_BLOCKS = 128;

/** Cuts a file into batches of DATA packets. The last packet is short, and empty if need be. */
async function* dataPackets(
  content: Uint8Array | FileStream,
  { blksize, rollover }: AgreedOptions,
  netascii: boolean,
): AsyncGenerator<Buffer[]> {
  const { size, chunks } = content instanceof Uint8Array ? { chunks: [content] } : content;
  const step = Math.min(BATCH_BYTES, BATCH_BLOCKS * blksize);
  const stride = PACKET_HEADER_BYTES + blksize;
  let block = 0;
  const nextPacket = (packet: Buffer): Buffer =>
    withHeader(packet, DATA, blockNumber(++block, rollover));
  let total = 0;
  let rest: Uint8Array = new Uint8Array();
  for await (const chunk of chunks) {
    if (!(chunk instanceof Uint8Array)) throw new TypeError("a chunk is not a Uint8Array");
    total += chunk.length;
    for (let start = 0; start < chunk.length; start += step) {
      const piece = chunk.subarray(start, start + step);
      const bytes = Buffer.concat([rest, netascii ? toNetascii(piece) : piece]);
      const count = Math.floor(bytes.length / blksize);
      // One allocation holds all packets of a batch.
      const slab = Buffer.allocUnsafe(count * stride);
      const batch: Buffer[] = [];
      for (let i = 0; i < count; i++) {
        bytes.copy(slab, i * stride + PACKET_HEADER_BYTES, i * blksize, (i + 1) * blksize);
        batch.push(nextPacket(slab.subarray(i * stride, (i + 1) * stride)));
      }
      rest = bytes.subarray(count * blksize);
      yield batch;
    }
  }
  if (size !== undefined && total !== size) {
    throw new Error(`the storage gave ${total} bytes for a size of ${size}`);
  }
  yield [nextPacket(Buffer.concat([Buffer.alloc(PACKET_HEADER_BYTES), rest]))];
}

/** The first of `files` that exists. */
async function readFirst(storage: TftpStorage, files: FileRequest[]): Promise<FileContent> {
  for (const file of files) {
    try {
      const content = await storage.read(file);
      if (content) return content;
    } catch (error) {
      if (file === files.at(-1) || !isNotFound(error)) throw error;
    }
  }
  return undefined;
}

/** Sends a file to a client. */
export class Download extends Transfer {
  /** The DATA packets that are not yet acknowledged. */
  readonly #queue: Buffer[] = [];
  /** How many of them have been sent. */
  #sent = 0;
  #acknowledged = 0;
  /** The last block that has been sent more than once. */
  #repeated = -1;
  /** Whether a repeat of the last ACK has been answered. */
  #lossReported = false;
  /** When this window first went out, and how long the last one took to be acknowledged. */
  #sentAt = 0;
  #roundTripMs = 0;
  #oack?: Buffer;
  #oackPending = false;
  #windowsize = 1;
  #rollover?: number;
  #fullQueue = 0;
  #allRead = false;
  /** Whether the client is waiting for packets that the storage has yet to fill. */
  #awaitsStorage = true;
  #stream?: Readable;

  isFirstAnswer(packet: Buffer): boolean {
    return this.unanswered && opcodeOf(packet) === ACK && this.#isNew(numberOf(packet));
  }

  protected get nearRollover(): boolean {
    const number = blockNumber(this.#acknowledged, this.#rollover);
    return isNearRollover(number, this.#acknowledged, this.#windowsize);
  }

  protected async move(files: FileRequest[]): Promise<void> {
    const content = await readFirst(this.settings.storage, files);
    if (!content) refuse("notFound", "file not found");
    const size = content instanceof Uint8Array ? content.length : content.size;
    if ("chunks" in content && content.chunks instanceof Readable) this.#stream = content.chunks;
    if (this.ended) this.#stream?.destroy();
    const netascii = this.request.mode === "netascii";
    // Netascii changes the size. A size of 0 is not told either, as curl fails on it.
    this.size = netascii ? undefined : size;
    const agreed = this.agree(this.size || undefined);
    const { blksize, windowsize, rollover, oack } = agreed;
    this.#oack = oack;
    this.#oackPending = oack !== undefined;
    this.#windowsize = windowsize;
    this.#rollover = rollover;
    this.#fullQueue = windowsize + Math.min(AHEAD_BLOCKS, Math.ceil(AHEAD_BYTES / blksize));

    for await (const batch of dataPackets(content, agreed, netascii)) {
      if (this.ended) return;
      this.#queue.push(...batch);
      this.#allRead = batch.some((packet) => packet.length < PACKET_HEADER_BYTES + blksize);
      if (this.#awaitsStorage && this.#ready) this.#sendNext();
      while (this.#queue.length >= this.#fullQueue && !this.ended) await this.sleep();
      if (this.ended) return;
    }
    while (!this.ended) await this.sleep();
  }

  protected take(opcode: number, packet: Buffer): boolean {
    if (opcode !== ACK) return false;
    if (this.phase === "opening" || this.ended) return true;
    const count = blocksAhead(numberOf(packet), this.#acknowledged, this.#rollover);
    // Answering any other ACK would double every later packet (RFC 1123, 4.2.3.1).
    if (this.#isNew(count)) this.#acknowledge(count);
    else if (count === 0 && this.#windowsize > 1) this.#reportLoss();
    return true;
  }

  protected offer(): void {
    this.#oackPending = this.#oack !== undefined;
    this.#awaitsStorage = false;
    this.#sentAt = performance.now();
    this.resend();
    this.timer.awaitClient();
  }

  protected resend(): void {
    if (this.unanswered) this.answeredAt = performance.now();
    if (this.#oack && this.#oackPending) this.link.send(this.#oack);
    else this.#sendWindow(0);
  }

  protected override end(outcome: Outcome, reason?: string): void {
    super.end(outcome, reason);
    // A stream that is waiting for data would not see its reader leave.
    this.#stream?.destroy();
  }

  protected silence(): string {
    return this.#allRead && this.#sent === this.#queue.length && this.phase === "moving"
      ? "no ACK came for the last block; the client may have it all the same"
      : "the client stopped answering";
  }

  get #ready(): boolean {
    return this.#oackPending || this.#allRead || this.#queue.length >= this.#windowsize;
  }

  /** Whether an ACK for `count` more blocks is news. */
  #isNew(count: number): boolean {
    return count === 0 ? this.#oackPending : count <= this.#sent;
  }

  /**
   * A client that misses the first block of a window repeats its last ACK (RFC 7440, section 4). It
   * may do so for each block that follows, so only the first repeat counts.
   */
  #reportLoss(): void {
    if (this.#lossReported || this.#awaitsStorage) return;
    this.#lossReported = true;
    // If it may be an echo, the window's own ACK is on its way, and takes about as long as the last.
    if (this.#acknowledged > this.#repeated) this.resend();
    else this.timer.defer(ECHO_MS + 2 * this.#roundTripMs, () => this.resend());
  }

  #acknowledge(count: number): void {
    let bytes = 0;
    for (const packet of this.#queue.splice(0, count)) bytes += packet.length - PACKET_HEADER_BYTES;
    this.#oackPending = false;
    this.#lossReported = false;
    this.#roundTripMs = performance.now() - this.#sentAt;
    this.#acknowledged += count;
    this.#sent -= count;
    const finished = this.#allRead && this.#queue.length === 0;
    if (!finished) this.#sendNext();
    this.advance(bytes);
    if (finished) {
      this.link.close();
      this.end("completed");
    } else if (this.#queue.length < this.#fullQueue) {
      this.wake();
    }
  }

  /** A window starts after the last ACK, even one from the middle of a window (RFC 7440). */
  #sendNext(): void {
    this.#awaitsStorage = !this.#ready;
    if (this.#awaitsStorage) {
      this.timer.awaitStorage();
      return;
    }
    if (this.phase === "opening") this.phase = "offered";
    this.#sentAt = performance.now();
    // Clients acknowledge a repeated block again. Treating that echo as a loss would repeat more
    // blocks, which would echo in turn, to the end of the file. So first send only the new blocks.
    const echo = this.#sent > 0 && this.#acknowledged === this.#repeated;
    if (echo) this.#sendWindow(this.#sent);
    else this.resend();
    this.timer.awaitClient();
    if (echo) this.timer.defer(ECHO_MS, () => this.resend());
  }

  #sendWindow(skip: number): void {
    if (skip < this.#sent) this.#repeated = this.#acknowledged + this.#sent;
    this.#sent = Math.min(this.#windowsize, this.#queue.length);
    for (let i = skip; i < this.#sent; i++) this.link.send(this.#queue[i]);
  }
}
