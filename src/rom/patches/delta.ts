// Chooses the commands of a BPS patch. Data that has only moved is copied from where it was, which
// keeps the patch small, and keeps the game's own bytes out of it.

/** In the order of their numbers. A read takes bytes from the same place, or from the patch. */
export const KINDS = ["sourceRead", "targetRead", "sourceCopy", "targetCopy"] as const;

export interface Command {
  readonly kind: (typeof KINDS)[number];
  readonly length: number;
  /** For a copy, the distance from the end of the last copy of its kind. */
  readonly move?: number;
}

interface Match {
  readonly kind: Exclude<Command["kind"], "targetRead">;
  readonly from: number;
  /** Its place in the new file. */
  readonly start: number;
  readonly length: number;
  /** The bytes that it saves the patch. */
  readonly gain: number;
}

const KEY_BYTES = 4;
const HASH_BITS = 20;
/** A longer file has only every so many places indexed, which still finds all but short copies. */
const MAX_PLACES = 2 ** 22;
const MAX_TRIES = 24;
/** With this many bytes unchanged, no copy is looked for. */
const LONG_MATCH = 32;

function hashAt(bytes: Uint8Array, at: number): number {
  const key = bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24);
  return Math.imul(key, 0x9e3779b1) >>> (32 - HASH_BITS);
}

/** Hash chains over the start of a file, which grow as more of it is asked for. */
class PlaceIndex {
  readonly #bytes: Uint8Array;
  readonly #step: number;
  readonly #latest = new Int32Array(2 ** HASH_BITS).fill(-1);
  readonly #earlier: Int32Array;
  #count = 0;

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
    this.#step = Math.ceil(bytes.length / MAX_PLACES) || 1;
    this.#earlier = new Int32Array(Math.ceil(bytes.length / this.#step));
  }

  /** The last few places before `end` whose bytes have this hash. */
  placesOf(hash: number, end: number): number[] {
    const limit = Math.min(end, this.#bytes.length - KEY_BYTES + 1);
    for (; this.#count * this.#step < limit; this.#count++) {
      const own = hashAt(this.#bytes, this.#count * this.#step);
      this.#earlier[this.#count] = this.#latest[own];
      this.#latest[own] = this.#count;
    }
    const places: number[] = [];
    for (let i = this.#latest[hash]; i >= 0 && places.length < MAX_TRIES; i = this.#earlier[i])
      places.push(i * this.#step);
    return places;
  }
}

function numberSize(value: number): number {
  return Math.ceil((32 - Math.clz32(value | 1)) / 7);
}

/** Takes the match that saves most at each place, and spells out the bytes that have none. */
export function* commandsFor(source: Uint8Array, target: Uint8Array): Generator<Command> {
  const indexes = { sourceCopy: new PlaceIndex(source), targetCopy: new PlaceIndex(target) };
  const cursors = { sourceCopy: 0, targetCopy: 0 };
  let written = 0;

  const matchOf = (kind: Match["kind"], place: number, at: number): Match => {
    const bytes = kind === "targetCopy" ? target : source;
    let [from, start, end] = [place, at, at];
    while (end < target.length && target[end] === bytes[place + end - at]) end++;
    for (; end > at && start > written && target[start - 1] === bytes[from - 1]; start--) from--;
    const length = end - start;
    const moveSize = kind === "sourceRead" ? 0 : numberSize(Math.abs(from - cursors[kind]) * 2);
    // Bytes that are spelt out after it need a command of their own.
    return { kind, from, start, length, gain: length - numberSize(length * 4) - moveSize - 1 };
  };

  const bestAt = (at: number): Match => {
    let best = matchOf("sourceRead", at, at);
    if (best.length >= LONG_MATCH) return best;
    for (const kind of ["sourceCopy", "targetCopy"] as const) {
      const end = kind === "sourceCopy" ? source.length : at;
      // After a small edit, moved data goes on where it left off. A run copies its own last byte.
      const likely = kind === "sourceCopy" ? cursors[kind] + at - written : at - 1;
      for (const place of [likely, ...indexes[kind].placesOf(hashAt(target, at), end)]) {
        const match = matchOf(kind, place, at);
        if (match.gain > best.gain) best = match;
      }
    }
    return best;
  };

  for (let at = 0; at < target.length; at = Math.max(at + 1, written)) {
    const { kind, from, start, length, gain } = bestAt(at);
    if (gain <= 0) continue;
    if (start > written) yield { kind: "targetRead", length: start - written };
    if (kind === "sourceRead") {
      yield { kind, length };
    } else {
      yield { kind, length, move: from - cursors[kind] };
      cursors[kind] = from + length;
    }
    written = start + length;
  }
  if (written < target.length) yield { kind: "targetRead", length: target.length - written };
}
