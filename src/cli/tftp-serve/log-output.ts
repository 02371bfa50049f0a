import { fstatSync } from "node:fs";
import { Socket } from "node:net";
import { setTimeout } from "node:timers/promises";
import { systemError } from "../../io/system-error.js";
import type { Surroundings } from "../shared/surroundings.js";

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
  readonly #droppedLine: (count: number) => string;
  readonly #failed: (error: unknown) => void;

  constructor(
    output: Surroundings["output"],
    droppedLine: (count: number) => string,
    failed: (error: unknown) => void,
  ) {
    this.#output = output;
    this.#droppedLine = droppedLine;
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
        if (count > 0) this.write(this.#droppedLine(count));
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

  /** Gives the lines that wait a moment to get out. */
  async close(): Promise<void> {
    const pipe = this.#pipe;
    if (!pipe) return;
    const flushed = new Promise((resolve) => pipe.write("", resolve));
    await Promise.race([flushed, setTimeout(LAST_WAIT_MS, undefined, { ref: false })]);
    pipe.destroy();
  }
}
