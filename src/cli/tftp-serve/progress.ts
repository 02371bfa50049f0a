import { printable } from "../../io/text.js";
import type { TransferReport } from "../../tftp/index.js";

const REDRAW_MS = 100;
const ERASE = "\r\x1b[K";

/** With wrapping off, a line that is too wide is cut, and so can still be erased. */
const WRAP_OFF = "\x1b[?7l";
const WRAP_ON = "\x1b[?7h";

function amount(bytes: number): string {
  return bytes < 1e6 ? `${(bytes / 1e3).toFixed(0)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

/** A line at the foot of a terminal, which follows the oldest transfer and counts the others. */
export class ProgressLine {
  readonly #transfers = new Map<number, TransferReport>();
  #drawnAt?: number;

  /** `show` must not throw, as a server may outlive its terminal. */
  constructor(private readonly show: (text: string) => void) {}

  update(transfer: TransferReport): void {
    this.#transfers.set(transfer.id, transfer);
    const now = performance.now();
    if (this.#drawnAt !== undefined && now - this.#drawnAt < REDRAW_MS) return;
    this.#drawnAt = now;
    const [{ client, direction, name, bytes, size, seconds }] = this.#transfers.values();
    const share = size ? ` (${Math.min(100, Math.floor((100 * bytes) / size))}%)` : "";
    const others = this.#transfers.size > 1 ? `[1 of ${this.#transfers.size}] ` : "";
    const figures = `${amount(bytes)}${share} at ${amount(bytes / seconds)}/s`;
    const line = `${others}${figures}: ${client.address} ${direction} ${printable(name)}`;
    this.show(`${ERASE}${WRAP_OFF}${line}${WRAP_ON}`);
  }

  /** Also erases the line, so that the log can take its place. */
  remove({ id }: TransferReport): void {
    this.#transfers.delete(id);
    if (this.#drawnAt !== undefined) this.show(ERASE);
    this.#drawnAt = undefined;
  }
}
