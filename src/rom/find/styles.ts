// The odds of a pixel, in three styles of art.
//
//   corner  up  ahead     Each colour among the neighbours gets a vote, and one more vote is shared
//   left    ?             by all colours, as they came lately. A colour's odds are its share of votes.

/** A colour's vote is `base`, times a factor for each neighbour that has it. */
interface Style {
  readonly base: number;
  /** For the pixel at the left, and again for the one above. */
  readonly side: number;
  readonly ahead: number;
  readonly corner: number;
}

// Fitted to the ROMs of docs/roms.md. A low `corner` makes edges go on: where it shares the colour
// of one side, the pixel most likely has that of the other.
const SHADED = { base: 0.18, side: 5.4, ahead: 1.5, corner: 1 };
const FLAT = { base: 2.8, side: 2.2, ahead: 0.8, corner: 0.22 };
const DITHERED = { base: 0.5, side: 0.5, ahead: 7, corner: 4 };
const STYLES: readonly Style[] = [SHADED, FLAT, DITHERED];

/** The numbers in `oddsTable` for one case. */
const CASE = 2 * STYLES.length;

/** Where `oddsTable` has a pixel with these neighbours. Only which of them are alike matters. */
export function caseOf(
  pixel: number,
  left: number,
  up: number,
  ahead: number,
  corner: number,
): number {
  const alike =
    +(pixel === left) |
    (+(pixel === up) << 1) |
    (+(pixel === ahead) << 2) |
    (+(pixel === corner) << 3) |
    (+(left === up) << 4) |
    (+(left === ahead) << 5) |
    (+(left === corner) << 6) |
    (+(up === ahead) << 7) |
    (+(up === corner) << 8) |
    (+(ahead === corner) << 9);
  return alike * CASE;
}

function voteFor(colour: number, neighbours: readonly number[], style: Style): number {
  const { base, side, ahead, corner } = style;
  const factors = [side, side, ahead, corner].filter((_, i) => neighbours[i] === colour);
  return factors.length > 0 ? factors.reduce((vote, factor) => vote * factor, base) : 0;
}

let table: Float64Array | undefined;

/** For each case and style: the odds for each share of the recent colours, and those to add. */
export function oddsTable(): Float64Array {
  if (table) return table;
  table = new Float64Array(1024 * CASE);
  // Four colours make every pattern of neighbours, and a fifth is like none of them.
  const colours = [0, 1, 2, 3, 4];
  for (let digits = 0; digits < 256; digits += 4) {
    const neighbours = [0, 2, 4, 6].map((shift) => (digits >> shift) & 3);
    const [left, up, ahead, corner] = neighbours;
    for (const [i, style] of STYLES.entries()) {
      const votes = colours.map((colour) => voteFor(colour, neighbours, style));
      const total = votes.reduce((sum, vote) => sum + vote, 1);
      for (const pixel of colours) {
        table.set(
          [1 / total, votes[pixel] / total],
          caseOf(pixel, left, up, ahead, corner) + 2 * i,
        );
      }
    }
  }
  return table;
}
