import type { TransferReport } from "../../tftp/index.js";
import { StatusLine } from "../shared/status-line.js";

function amount(bytes: number): string {
  return bytes < 1e6 ? `${(bytes / 1e3).toFixed(0)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

/** A line at the foot of a terminal, which follows the oldest transfer and counts the others. */
export class ProgressLine {
  readonly #transfers = new Map<number, TransferReport>();
  readonly #line: StatusLine;

  /** `show` must not throw, as a server may outlive its terminal. */
  constructor(show: (text: string) => void) {
    this.#line = new StatusLine(show);
  }

  update(transfer: TransferReport): void {
    this.#transfers.set(transfer.id, transfer);
    if (!this.#line.isDue) return;
    const [{ client, direction, name, bytes, size, seconds }] = this.#transfers.values();
    const share = size ? ` (${Math.min(100, Math.floor((100 * bytes) / size))}%)` : "";
    const others = this.#transfers.size > 1 ? `[1 of ${this.#transfers.size}] ` : "";
    const figures = `${amount(bytes)}${share} at ${amount(bytes / seconds)}/s`;
    this.#line.draw(`${others}${figures}: ${client.address} ${direction} ${name}`);
  }

  /** Also erases the line, so that the log can take its place. */
  remove({ id }: TransferReport): void {
    this.#transfers.delete(id);
    this.#line.erase();
  }
}
