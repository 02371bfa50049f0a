// What the file of a toolchain gives. The table of them is in index.ts.

import type { Size } from "../../picture/size.js";
import type { Target } from "../asset.js";
import type { ArrayWriter } from "../c-array.js";
import type { SourceText } from "../language.js";
import type { ListedAsset } from "../listing.js";

/** Some C: the whole of an asset's, or one array or structure of it. */
export interface Code {
  /** They go into the header. */
  readonly macros?: readonly (readonly [name: string, value: number | string])[];
  /** The objects that it defines. */
  readonly names?: readonly string[];
  /** Whole lines, which go into the header. */
  readonly declarations?: string;
  readonly definitions?: SourceText;
}

/** What the user asked of the C. */
interface FormOptions {
  /** The declarations get a header of their own. */
  readonly header?: boolean;
  /** The word that `writeArray` adds to each array. */
  readonly attribute?: string;
}

/** How a toolchain links the assets of one encoder. */
export interface Form {
  /** The encoder's options that its structures cannot describe. */
  readonly refuses?: readonly string[];
  /** It writes only this many entries of a longer palette. */
  readonly colours?: number;
  write(
    asset: ListedAsset,
    writeArray: ArrayWriter,
    target: Target,
    options: FormOptions,
  ): readonly Code[];
}

/** What a toolchain's sprites can do, where that is less than the machine's can. */
export interface SpriteRules {
  /** The most pieces in a frame. */
  readonly pieces?: number;
  readonly palettes?: number;
  readonly tiles?: number;
  /** Each frame has its own run of tiles, with no flips, and its pieces lie inside it. */
  readonly framesOwnTiles?: true;
  /** The pivot is a frame's centre by default, and not its top left corner. */
  readonly pivotsAtCentre?: true;
}

/** What a toolchain asks of a level. */
export interface LevelTraits {
  /** Its one size of metatile, in pixels. */
  readonly metatile?: Size;
  /** How many metatiles its code can reach, where a grid could name more. */
  readonly metatiles?: number;
  /** It stores a grid as blocks of this many metatiles, each different one once. */
  readonly block?: Size;
  /** It has no metatiles, and takes a level as one map of tiles. */
  readonly isMap?: true;
}

/** A kit or a library that links assets under names and structures of its own. */
export interface Toolchain {
  readonly name: string;
  /** The rows of the table of machines that it serves. Absent if it serves any format. */
  readonly machines?: readonly string[];
  /** The lines that bring in its types. */
  readonly includes: string;
  /** A form for each encoder that it has a use for, under the encoder's name. */
  readonly forms: Readonly<Record<string, Form>>;
  readonly sprites?: SpriteRules;
  readonly levels?: LevelTraits;
  /** The line that puts a source file into a bank of ROM, if it has banks. */
  bankPragma?(bank: number): string;
  /** Its artists ask for priority by a bit of a picture's indices, which the machine's row names. */
  readonly readsPriorityIndices?: true;
  /** Its own converter orders a picture's shades from light to dark, so a game may load no palette. */
  readonly sortsShades?: true;
}
