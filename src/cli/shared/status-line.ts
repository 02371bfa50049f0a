import { printable } from "../../io/text.js";

const REDRAW_MS = 100;
const ERASE = "\r\x1b[K";

/** With wrapping off, a line that is too wide is cut, and so can still be erased. */
const WRAP_OFF = "\x1b[?7l";
const WRAP_ON = "\x1b[?7h";

/** A line at the foot of a terminal, which is drawn over itself. */
export class StatusLine {
  #drawnAt?: number;
  readonly #show: (text: string) => void;

  constructor(show: (text: string) => void) {
    this.#show = show;
  }

  /** Whether enough time has passed to draw it again. */
  get isDue(): boolean {
    return this.#drawnAt === undefined || performance.now() - this.#drawnAt >= REDRAW_MS;
  }

  draw(text: string): void {
    this.#drawnAt = performance.now();
    this.#show(`${ERASE}${WRAP_OFF}${printable(text)}${WRAP_ON}`);
  }

  erase(): void {
    if (this.#drawnAt !== undefined) this.#show(ERASE);
    this.#drawnAt = undefined;
  }
}
