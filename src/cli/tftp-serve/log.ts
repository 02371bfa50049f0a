import { fstatSync } from "node:fs";
import { Socket } from "node:net";
import { resolve } from "node:path";
import { setTimeout } from "node:timers/promises";
import { systemError } from "../../io/descriptor.js";
import { plural, printable } from "../../io/text.js";
import {
  type Endpoint,
  formatEndpoint,
  type Outcome,
  type TransferReport,
} from "../../tftp/index.js";
import type { Surroundings } from "../shared/context.js";

interface Service {
  readonly directory: string;
  readonly endpoints: readonly Endpoint[];
  readonly write: boolean;
  readonly overwrite: boolean;
}

/** Each method returns one line. */
interface Log {
  start(service: Service): string;
  transfer(outcome: Outcome, transfer: TransferReport): string;
  dropped(lines: number): string;
}

function accessHints({ endpoints, write }: Service): string[] {
  const loopback = endpoints.every(({ address }) => /^(127\.|::1$)/.test(address));
  return [
    ...(loopback ? ["--interface NAME or --address A lets other machines in"] : []),
    ...(write ? [] : ["--write accepts uploads"]),
  ];
}

export const textLog: Log = {
  start(service) {
    const { directory, endpoints, write, overwrite } = service;
    const access = overwrite ? "writable, with overwriting" : write ? "writable" : "read-only";
    const where = endpoints.map(formatEndpoint).join(", ");
    const serving = `serving ${resolve(directory)} (${access}) on ${where}`;
    return `${printable([serving, ...accessHints(service)].join("; "))}\n`;
  },
  transfer(outcome, { client, direction, name, bytes, seconds, reason }) {
    // The quotes keep a name from passing for the rest of a line.
    const file = `"${name.replaceAll('"', '\\"')}"`;
    const who = `${new Date().toISOString()} ${formatEndpoint(client)} ${direction} ${file}`;
    const amount = `${plural(bytes, "byte")} ${seconds.toFixed(3)} s`;
    const ending = (outcome === "timedOut" ? "timed out" : outcome) + (reason ? `: ${reason}` : "");
    return `${printable(`${who} ${amount} ${ending}`)}\n`;
  },
  dropped: (lines) =>
    `${new Date().toISOString()} ${plural(lines, "line")} dropped, as the log was not read\n`,
};

/** In ASCII, since JSON leaves some characters unescaped that control a terminal. */
function jsonLine(event: string, fields: object): string {
  const json = JSON.stringify({ time: new Date(), event, ...fields });
  const escaped = (unit: string): string =>
    `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return `${json.replace(/[^ -~]/g, escaped)}\n`;
}

export const jsonLog: Log = {
  start: (service) =>
    jsonLine("listening", {
      ...service,
      directory: resolve(service.directory),
      hint: accessHints(service).join("; ") || undefined,
    }),
  transfer: (outcome, transfer) =>
    jsonLine(outcome, { ...transfer, seconds: Number(transfer.seconds.toFixed(6)) }),
  dropped: (lines) => jsonLine("dropped", { lines }),
};

const MAX_WAITING_BYTES = 1 << 20;
const LAST_WAIT_MS = 1000;

/**
 * The log on standard output. A pipe that nobody reads, as under a paused pager, must not stop the
 * server, so lines for a pipe wait in memory and, past a limit, are counted and dropped.
 */
export class LogOutput {
  readonly #pipe?: Socket;
  #dropped = 0;
  readonly #output: Surroundings["output"];
  readonly #failed: (error: unknown) => void;

  constructor(
    output: Surroundings["output"],
    droppedLine: (count: number) => string,
    failed: (error: unknown) => void,
  ) {
    this.#output = output;
    this.#failed = failed;
    const { descriptor } = output;
    if (descriptor === undefined) return;
    const stats = fstatSync(descriptor);
    if (!stats.isFIFO() && !stats.isSocket()) return;
    this.#pipe = new Socket({ fd: descriptor, readable: false })
      .on("error", (error) => failed(systemError("write", "standard output", error)))
      .on("drain", () => {
        const count = this.#dropped;
        this.#dropped = 0;
        if (count > 0) this.write(droppedLine(count));
      });
  }

  write(line: string): void {
    try {
      if (!this.#pipe) this.#output.write(Buffer.from(line));
      else if (this.#dropped > 0 || this.#pipe.writableLength > MAX_WAITING_BYTES) this.#dropped++;
      else this.#pipe.write(line);
    } catch (error) {
      this.#failed(error);
    }
  }

  /** Gives the waiting lines a moment to be written. */
  async close(): Promise<void> {
    const pipe = this.#pipe;
    if (!pipe) return;
    const flushed = new Promise((resolve) => pipe.write("", resolve));
    await Promise.race([flushed, setTimeout(LAST_WAIT_MS, undefined, { ref: false })]);
    pipe.destroy();
  }
}
