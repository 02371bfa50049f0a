import type { Format } from "../codec/format.js";
import type { ColourTraits } from "../palette/machine-colours.js";
import type { Checksum } from "./checksums.js";

/** How a machine builds a screen from 8x8 tiles. */
export interface ScreenTraits {
  /**
   * A map entry, high bit first: Tile, Palette, H and V flip, and `o` for priority, which puts a
   * tile in front of sprites.
   */
  readonly entry: string;
  readonly bigEndian?: true;
  /** Present if the map holds only each entry's low byte, and attribute bytes hold its other bits. */
  readonly attributes?: {
    /** The side, in tiles, of an attribute area, whose entries all share those bits. */
    readonly areaSide: number;
    /** The side, in tiles, that one byte covers. It has its areas in reading order, low bits first. */
    readonly byteSide: number;
    /** The bytes follow the map, or each of its blocks. If not, they are a second map. */
    readonly followsMap: boolean;
  };
  /** Entry 0 of each sub-palette is a colour like any other, and does not show the backdrop. */
  readonly opaque?: true;
  /** By custom a sub-palette runs from light to dark. */
  readonly lightFirst?: true;
  /** The most tiles, where that is fewer than an entry can name. */
  readonly tiles?: number;
  /** The entries that a sub-palette takes in the machine, where its tiles can show fewer. */
  readonly paletteSize?: number;
  /**
   * It has a mode in which a map entry shows 16x16 pixels: 2x2 tiles of a sheet that is this many
   * tiles wide.
   */
  readonly largeTileSheet?: number;
  /** The sizes of its maps, in tiles and smallest first. */
  readonly maps: string;
  /** A larger map is stored in blocks of this size. */
  readonly mapBlock?: string;
  /**
   * Where tiles and map share their memory: its size, and the steps in which the map can be moved.
   * A step of 0 keeps it at the start.
   */
  readonly memory?: { readonly bytes: number; readonly step: number };
  /** It has a mode in which memory holds tiles 128 to 255 first, and then tiles 0 to 127. */
  readonly wraps?: true;
  /** By its artists' custom, this bit of a picture's index asks for priority. */
  readonly priorityInIndex?: number;
}

/** A machine's hardware sprites, which the manual calls pieces. */
export interface SpriteTraits {
  /**
   * The sets of sizes that a program chooses one of for all its sprites, smallest first. A size's
   * place in its set is the number that stands for it in `entry`.
   */
  readonly sizes: readonly string[];
  /**
   * The bytes or words that describe a sprite, beside its position, high bit first: Tile, Palette, H
   * and V flip, Size, and `1` for a bit that is always set. `B` is bit 8 of the tile's number, and `T`
   * then has the highest bits of its low byte.
   */
  readonly entry: string;
  /** Takes the place of `entry` for sprites that are two tiles tall. */
  readonly tallEntry?: string;
  /** The most sprites on the screen, and on one line of it. */
  readonly total: number;
  readonly onLine: number;
  /** The most that the widths of the sprites on one line may add up to. */
  readonly pixelsOnLine?: number;
  /** A sprite's tiles go down and then across. By default they go across first. */
  readonly columnsFirst?: true;
  /** Tiles lie on a sheet this many tiles wide, and a sprite shows a square of it. */
  readonly sheetColumns?: number;
}

/** Bytes that tell a machine's ROM from others. */
export interface RomMark {
  /** The places where they may be, after any copier's header. */
  readonly at: readonly number[];
  /** Matches the 64 bytes from there on, written in hex with a space after each. */
  readonly hex: RegExp;
  /** If given, `at` holds a pointer to the bytes, low byte first, and the file starts at this address. */
  readonly base?: number;
}

/** Pointers of 32 bits, to anywhere in a ROM that has no banks. */
export interface PointerTraits {
  /** The address of the ROM's first byte. */
  readonly base: number;
  readonly bigEndian?: true;
  /** A pointer lies at a multiple of this, and so does a stream. */
  readonly align: number;
  /** How many bytes of a ROM have an address of their own. */
  readonly reach: number;
}

/** What the search for a screenshot's bytes needs to know. */
export interface DisplayTraits {
  /** The usual sizes of its picture in pixels, smallest first. */
  readonly sizes: string;
  /** The methods of compression that are tried for each part of a screen. */
  readonly streams: readonly string[];
  /** Where a palette is one byte: the instructions that set it, in hex, with `__` for that byte. */
  readonly setsPalette?: readonly string[];
}

/** What a machine's ROMs look like, and how they store their graphics. */
export interface RomTraits {
  /** The machine's own name, where its rows are named after their depths. */
  readonly machine?: string;
  readonly display: DisplayTraits;
  /** The most reliable first. */
  readonly marks: readonly RomMark[];
  /** The formats of its tiles, the most usual first. */
  readonly tiles: readonly string[];
  /** Its processor copies this many bytes at once, so tiles start at a multiple of it. */
  readonly align?: number;
  /** The methods of compression that its programs use, of those that bit-find can search for. */
  readonly streams?: readonly string[];
  readonly pointers?: PointerTraits;
  /** Where the part of this ROM starts that the video chip reads by itself, if it has one. */
  readonly videoRom?: (rom: Uint8Array) => number | undefined;
  /** The checksums that its header should hold for this ROM. */
  readonly checksums?: (rom: Uint8Array) => Checksum[];
}

/** A library's sprites that start with the size of a frame, and may have a mask. */
export interface SpriteHeader {
  /** The bytes of the width, and of the height, high byte first. */
  readonly sideBytes: 1 | 2;
  /** The word without which the library would not find the array that C defines. */
  readonly attribute?: string;
}

/** All that we know of a console, a computer or a display. A bare format has none of the traits. */
export interface Machine extends Format, ColourTraits {
  /** Each value of its bits has a fixed colour, so a picture's own indices mean nothing to it. */
  readonly noPalette?: true;
  /** Absent if its pixels are all that it stores. */
  readonly spriteHeader?: SpriteHeader;
  /** The row of its later model with colour, which runs its programs too. */
  readonly colourModel?: string;
  /** What a panel was measured to show for each of its `colours`, in hex. */
  readonly inks?: readonly string[];
  /** Absent if it has no tile map that we know. */
  readonly screen?: ScreenTraits;
  /** Absent if ff2sprite does not know its sprites. */
  readonly sprites?: SpriteTraits;
  /** Absent if bit-find does not know its ROMs. A machine with several rows has it in one. */
  readonly rom?: RomTraits;
  /**
   * bit-guess tries every sheet of tiles, and no other layout, unless this says otherwise. Where
   * machines share a layout it names the earliest row, or the one marked "first".
   */
  readonly guess?: "first" | "yes" | "no";
}
