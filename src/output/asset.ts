import type { Method } from "../compress/index.js";
import { atPlace, fail } from "../io/error.js";
import type { Rgba } from "../picture/rgba.js";
import type { LinkedSprite } from "./sprite.js";

/** The most bytes that the assets of one run may have together, since they are held in memory. */
const MAX_MIB = 1024;

/** One array of an asset. */
export interface Part {
  /** A lone part is called `data`. */
  readonly name: string;
  /** What a raw file of it holds. */
  readonly bytes: Uint8Array;
  /** Taken as words, the bytes come high byte first. */
  readonly bigEndian?: boolean;
  /** The machine reads it by words or by DMA, so its address must be a multiple of 4. */
  readonly aligned?: boolean;
  /** @internal It holds numbers of 16 bits, which C must not declare as bytes unless it is asked to. */
  readonly hasWords?: boolean;
  /** @internal It holds pixels of 3 bytes, which would straddle words. */
  readonly hasThreeBytePixels?: boolean;
  /** @internal The name of the method that it is compressed with. */
  readonly method?: string;
  /** @internal In C, the parts are alternatives, and this is the `#if` under which it is the one. */
  readonly condition?: string;
}

/** Where one frame of an animation lies in an asset's first part. */
export interface StoredFrame {
  readonly offset: number;
  readonly size: number;
  /** In milliseconds, or 0 if its file states none. */
  readonly duration: number;
}

/** What a toolchain's structures need to know of an asset, beside its parts and constants. */
export interface Target {
  readonly toolchain: string;
  readonly machine: string;
  /** The number by which a map or a sprite's tables name its first tile. */
  readonly baseTile?: number;
  readonly bank?: number;
  /** Present for a sprite. */
  readonly sprite?: LinkedSprite;
}

/** What an encoder makes of one input, before it is written in some language. */
export interface Asset {
  /** The command that makes it, which a generated file names in its first line. */
  readonly encoder: string;
  /** Whole numbers, such as `width` and `tile_count`. */
  readonly constants: Readonly<Record<string, number>>;
  /** More constants, which are named in the artist's file and so differ from asset to asset. */
  readonly labels?: Readonly<Record<string, number>>;
  readonly parts: readonly Part[];
  /** The colours that its indices stand for, where they are not one of its parts. */
  readonly palette?: readonly Rgba[];
  /** The name of its colour format, if it is an image for LVGL. In C it then gets a descriptor. */
  readonly lvglFormat?: string;
  /** @internal That format is one of LVGL 7 and 8. */
  readonly isForLvgl8?: boolean;
  /** Present if it is an animation. Every language then writes a table of these. */
  readonly frames?: readonly StoredFrame[];
  /** @internal The word that its arrays need in C, unless the user gives another. */
  readonly attribute?: string;
  /** Lists of plain objects that say what the parts hold, such as `frames`. Only JSON writes them. */
  readonly records?: Readonly<Record<string, readonly object[]>>;
  /** The parts that it has in common with others. A file of them all has these once. */
  readonly shared?: Asset;
  /** @internal A lone part keeps its own name, since it is one of several that there could be. */
  readonly namesLonePart?: true;
  /** The copyright and licence of what it was made from. Every language carries it along. */
  readonly notice?: string;
  /** @internal Present if it was made for a toolchain, whose names and structures it has in C. */
  readonly target?: Target;
}

/** Whether the asset is one array, which then goes by the asset's name. */
export function hasLonePart(asset: Asset): boolean {
  return asset.parts.length === 1 && !asset.namesLonePart;
}

export function checkAssetBytes(bytes: number): void {
  if (bytes <= MAX_MIB * 2 ** 20) return;
  fail(
    "memory",
    `the output would hold ${bytes} bytes of data, over the limit of ${MAX_MIB} MiB in memory; convert it in parts`,
  );
}

/** The asset with the parts of these `names` compressed, and the unpacked size of each as a constant. */
export function compressParts(asset: Asset, method?: Method, names = ["data"]): Asset {
  if (!method) return asset;
  const isLone = hasLonePart(asset);
  const constants = { ...asset.constants };
  const parts = asset.parts.map((part) => {
    const { name, bytes, bigEndian, aligned } = part;
    if (!names.includes(name)) return part;
    constants[isLone ? "unpacked_size" : `${name}_unpacked_size`] = bytes.length;
    const pack = (): Uint8Array => method.pad(method.pack(bytes));
    const stream = isLone ? pack() : atPlace(`the ${name}`, pack);
    // A stream that is padded to words is read by words.
    const isAligned = aligned || method.alignment > 1;
    return { name, bytes: stream, bigEndian, aligned: isAligned, method: method.name };
  });
  return { ...asset, constants, parts };
}
