import { isDeepStrictEqual } from "node:util";
import { asRefusal, refuse, TftpError } from "./error.js";
import { type FileName, fileName, namesToRead, textOf } from "./names.js";
import { type AgreedOptions, negotiate } from "./negotiate.js";
import {
  ERROR,
  errorMessageOf,
  errorPacket,
  numberOf,
  opcodeOf,
  type RequestPacket,
} from "./packets.js";
import type { ServerSettings } from "./settings.js";
import type { Link } from "./socket.js";
import type { Endpoint, FileRequest } from "./storage.js";
import { Timer } from "./timer.js";

const PROGRESS_MS = 100;

/** A request repeated this soon after an answer is a duplicate from the network, not a retry. */
const COPY_MS = 250;

/** A transfer as it stood when an event happened. */
export interface TransferReport {
  /** The same in all events of one transfer. */
  readonly id: number;
  readonly client: Endpoint;
  /** Where the request arrived. */
  readonly server: Endpoint;
  readonly direction: "read" | "write";
  /** As the client sent it, so escape it before printing. */
  readonly name: string;
  /** In lower case. */
  readonly mode: string;
  /** The bytes that have been delivered, as they are on the wire. */
  readonly bytes: number;
  /** What `bytes` will come to, if that is known. */
  readonly size?: number;
  readonly seconds: number;
  /** Why it was declined, timed out or failed. It may quote the client, or name a local path. */
  readonly reason?: string;
}

/** Each request ends in exactly one of these. */
export const OUTCOMES = ["completed", "declined", "timedOut", "failed"] as const;

export type Outcome = (typeof OUTCOMES)[number];

export type TftpEvents = Record<"request" | "repeated" | "progress" | Outcome, [TransferReport]>;

/** What a transfer needs of its server. */
interface TransferHost {
  readonly id: number;
  /** Counts the transfer towards `maxClients`, or refuses it if there is no room. */
  admit(): void;
  emit(event: keyof TftpEvents, report: TransferReport): void;
}

/** What a download and an upload share: admission, the timer, errors and the one outcome. */
export abstract class Transfer {
  /** Resolves when the transfer has its outcome. */
  readonly over: Promise<void>;
  /** Whether its first reply is an OACK. */
  grantsOptions = false;
  readonly timer: Timer;
  /** "offered" once the first reply is out, and "moving" once the client has answered it. */
  protected phase: "opening" | "offered" | "moving" | "ended" = "opening";
  protected bytes = 0;
  protected size?: number;
  /** When the first reply, or an upload's last ACK, last went out. */
  protected answeredAt = 0;
  readonly #startedAt = performance.now();
  #nextProgressAt = 0;
  #wake?: () => void;
  #announceEnd?: () => void;
  readonly #host: TransferHost;

  constructor(
    readonly request: RequestPacket,
    protected readonly link: Link,
    protected readonly settings: ServerSettings,
    host: TransferHost,
  ) {
    this.#host = host;
    this.over = new Promise((resolve) => {
      this.#announceEnd = resolve;
    });
    const giveUp = (on: "client" | "storage"): void => {
      const reason = on === "client" ? this.silence() : "the storage did not answer";
      this.abort("timedOut", reason, new TftpError("other", "timed out"));
    };
    const { timeout, retries } = settings;
    this.timer = new Timer({ timeout, retries, resend: () => this.resend(), giveUp });
  }

  /**
   * Moves the file between the storage and the link, and returns when done with the storage. Only a
   * download may have several `files` to try.
   */
  protected abstract move(files: FileRequest[]): Promise<void>;

  /** Handles a packet from the client. Returns false if it is of a kind that is not expected. */
  protected abstract take(opcode: number, packet: Buffer): boolean;

  /** Whether `packet` is what a client would send on getting the first reply. */
  abstract isFirstAnswer(packet: Buffer): boolean;

  /** Sends the first reply, and waits for the client. */
  protected abstract offer(): void;

  protected abstract resend(): void;

  /** Whether its block numbers could be taken for those of a new transfer. */
  protected abstract get nearRollover(): boolean;

  /** The reason to report when the client stops answering. */
  protected abstract silence(): string;

  get ended(): boolean {
    return this.phase === "ended";
  }

  /** Whether the first reply is out, and the client has not answered it. */
  get unanswered(): boolean {
    return this.phase === "offered";
  }

  /** Whether the client has answered the first reply, and has more to send. */
  get midway(): boolean {
    return this.phase === "moving";
  }

  /** Whether the client could be midway, as far as the server can tell. */
  get maybeMidway(): boolean {
    return this.midway;
  }

  /** Whether no data has moved, so that the first reply would do for a client that starts again. */
  get rewindable(): boolean {
    return this.bytes === 0;
  }

  /**
   * Whether a new first reply could corrupt the file unnoticed. An OACK makes curl count from block
   * 1 again without rewinding its file. curl always names a timeout, and a client that does so can
   * be relied on to repeat a request.
   */
  get isRiskyToRestart(): boolean {
    return this.timer.clientTimeout !== undefined || this.nearRollover;
  }

  /** Never rejects: a failure is an event. */
  async run(): Promise<void> {
    this.#emit("request");
    try {
      const files = this.#checkRequest().map((name) => ({ ...name, client: this.link.client }));
      this.timer.awaitStorage();
      if (!this.settings.singlePort) await this.link.takeOwnPort();
      if (!this.ended) await this.move(files);
    } catch (error) {
      this.fail(error);
    }
  }

  receive(packet: Buffer): void {
    const opcode = opcodeOf(packet);
    if (this.take(opcode, packet)) return;
    if (opcode === ERROR) {
      // UEFI and PXE ask for a file's size, turn down the reply, and ask again.
      const outcome = this.phase === "offered" ? "declined" : "failed";
      const message = errorMessageOf(packet);
      this.abort(outcome, `the client sent error ${numberOf(packet)}${message && `: ${message}`}`);
    } else {
      this.fail(new TftpError("illegalOperation", "malformed or unexpected packet"));
    }
  }

  isFor(request: RequestPacket): boolean {
    return isDeepStrictEqual(request, this.request);
  }

  /** Whether `request` only repeats this transfer's request, and so must not start a new one. */
  absorbRepeat(request: RequestPacket): boolean {
    if (this.ended || !this.isFor(request)) return false;
    this.reportRepeat();
    if (this.unanswered && !this.justAnswered) this.offer();
    return true;
  }

  reportRepeat(): void {
    if (!this.ended) this.#emit("repeated");
  }

  /** Answers a repeated request with the first reply again. */
  rewind(): void {
    this.reportRepeat();
    this.offer();
  }

  /** Until `resume`, it sends nothing and does not give up. */
  pause(): void {
    this.link.muted = true;
    this.timer.pause();
  }

  resume(): void {
    this.link.muted = false;
    this.timer.resume();
  }

  /** Ends it early, and tells the client `refusal` if there is one. */
  abort(outcome: Outcome, reason: string, refusal?: TftpError): void {
    if (this.ended) return;
    // A broadcast is refused in silence, as another server may have the file.
    const quiet = this.link.broadcast !== undefined && this.phase === "opening";
    if (refusal && !quiet) this.link.send(errorPacket(refusal.kind, refusal.message));
    this.link.close();
    this.end(outcome, reason);
  }

  /** Resolves when it has left nothing half done in the storage. */
  async stop(): Promise<void> {
    this.fail(new TftpError("other", "the server is shutting down"));
  }

  protected get justAnswered(): boolean {
    return performance.now() - this.answeredAt < COPY_MS;
  }

  protected fail(error: unknown): void {
    const refusal = asRefusal(error);
    const cause = refusal ?? error;
    this.abort(
      refusal && this.phase === "opening" ? "declined" : "failed",
      cause instanceof Error ? cause.message : String(cause),
      refusal ?? new TftpError("other", "server error; see its log"),
    );
  }

  protected end(outcome: Outcome, reason?: string): void {
    this.phase = "ended";
    this.timer.stop();
    this.wake();
    this.#emit(outcome, reason);
    this.#announceEnd?.();
  }

  protected agree(tsize: number | undefined): AgreedOptions {
    const agreed = negotiate(this.request, this.settings.maxBlksize, tsize);
    this.timer.clientTimeout = agreed.timeout;
    this.grantsOptions = agreed.oack !== undefined;
    return agreed;
  }

  protected advance(bytes: number): void {
    this.phase = "moving";
    this.bytes += bytes;
    const now = performance.now();
    if (now < this.#nextProgressAt) return;
    this.#nextProgressAt = now + PROGRESS_MS;
    this.#emit("progress");
  }

  /** Lets `move` wait until a packet, or the end, has changed something. */
  protected sleep(): Promise<void> {
    return new Promise((resolve) => {
      this.#wake = resolve;
    });
  }

  protected wake(): void {
    this.#wake?.();
    this.#wake = undefined;
  }

  #emit(event: keyof TftpEvents, reason?: string): void {
    const { direction, mode } = this.request;
    const name = textOf(this.request.name);
    const { client, server } = this.link;
    const { bytes, size } = this;
    const seconds = (performance.now() - this.#startedAt) / 1000;
    const { id } = this.#host;
    const report = { id, client, server, direction, name, mode, bytes, size, seconds, reason };
    this.#host.emit(event, report);
  }

  /** Returns the names to ask the storage for, or refuses the request. */
  #checkRequest(): FileName[] {
    const { direction, name, mode } = this.request;
    const { write, maxNameLength } = this.settings;
    if (mode !== "octet" && mode !== "netascii") {
      refuse("illegalOperation", "the mode must be octet or netascii");
    }
    if (direction === "write" && !write) {
      refuse("accessViolation", "the server is read-only, as --write is off");
    }
    if (name.length > maxNameLength) {
      refuse("accessViolation", `the name is past --max-name-length ${maxNameLength}`);
    }
    const names = direction === "read" ? namesToRead(name) : [fileName(name)];
    // Last, so that a request that is refused anyway takes nobody's place.
    this.#host.admit();
    return names;
  }
}
