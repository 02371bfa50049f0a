/** A limit on work that grows with the file, so that no data can stall a search. */
export class Budget {
  #credit: number;
  #paidUpTo = 0;
  readonly #perByte: number;
  readonly #most: number;

  /** Each byte that is passed earns `perByte`, and `most` can be saved up. */
  constructor(perByte: number, most: number) {
    this.#perByte = perByte;
    this.#most = most;
    this.#credit = most;
  }

  /** Whether any is left at `offset`. Offsets must come in rising order. */
  isLeftAt(offset: number): boolean {
    this.#credit = Math.min(this.#most, this.#credit + (offset - this.#paidUpTo) * this.#perByte);
    this.#paidUpTo = offset;
    return this.#credit > 0;
  }

  spend(amount: number): void {
    this.#credit -= amount;
  }
}
