// Draws one frame of a sprite, with the arithmetic of Aseprite's export.

import { viewOf } from "../../../io/bytes.js";
import { fail } from "../../../io/error.js";
import { quote } from "../../../io/text.js";
import { option } from "../../../io/wording.js";
import { checkFitsMemory } from "../../image.js";
import { extended } from "../../indexed.js";
import { indexedRaster, type Raster, samplesRaster } from "../../raster.js";
import { type Rgba, rgba8 } from "../../rgba.js";
import type { Size } from "../../size.js";
import { Fields } from "../fields.js";
import { inflate } from "../inflate.js";
import type { Reporter } from "../kind.js";
import {
  ancestry,
  CEL_TYPE,
  type Cel,
  LAYER_TYPE,
  type Layer,
  type Sprite,
  type SpriteFrame,
} from "./parse.js";

// biome-ignore format: in the order of their numbers
const BLEND_MODES = [
  "Normal", "Multiply", "Screen", "Overlay", "Darken", "Lighten", "Color Dodge", "Color Burn",
  "Hard Light", "Soft Light", "Difference", "Exclusion", "Hue", "Saturation", "Color",
  "Luminosity", "Addition", "Subtract", "Divide",
];

/** Links let a small file draw a large cel any number of times, so the work has a limit too. */
const MAX_DRAWN_PIXELS = 2 ** 30;

/** Pixels as the sprite stores them, row by row. */
interface Pixels extends Size {
  readonly bytes: Uint8Array;
}

/** Lays `count` pixels of `source`, from its byte `from`, over those of `canvas` at its byte `to`. */
type Blend = (
  canvas: Uint8Array,
  to: number,
  source: Uint8Array,
  from: number,
  count: number,
  opacity: number,
) => void;

/** The product of two fractions of 255. */
function times(a: number, b: number): number {
  return Math.round((a * b) / 255);
}

/** The normal blend mode, for pixels of `step` bytes that end with alpha. */
function colourBlend(step: number): Blend {
  const last = step - 1;
  return (canvas, to, source, from, count, opacity) => {
    for (const end = to + count * step; to < end; to += step, from += step) {
      const own = source[from + last];
      const behind = canvas[to + last];
      const alpha = opacity === 255 ? own : times(own, opacity);
      if (alpha === 255 || (behind === 0 && own > 0)) {
        for (let i = 0; i < last; i++) canvas[to + i] = source[from + i];
        canvas[to + last] = alpha;
      } else if (alpha > 0) {
        const sum = alpha + behind - times(alpha, behind);
        for (let i = 0; i < last; i++)
          canvas[to + i] += Math.trunc(((source[from + i] - canvas[to + i]) * alpha) / sum);
        canvas[to + last] = sum;
      }
    }
  };
}

/** An index covers what is behind it, unless it is the transparent one or past the palette. */
function indexBlend(transparentIndex: number, paletteLength: number): Blend {
  return (canvas, to, source, from, count) => {
    for (let i = 0; i < count; i++) {
      const index = source[from + i];
      if (index !== transparentIndex && index < paletteLength) canvas[to + i] = index;
    }
  };
}

/** The background, and then by layer. A z-index moves a cel that many places, and wins a tie. */
function backToFront(cels: readonly Cel[], placeOf: (layer: Layer) => number): Cel[] {
  return cels.toSorted(
    (a, b) =>
      Number(b.layer.isBackground) - Number(a.layer.isBackground) ||
      placeOf(a.layer) + a.zIndex - (placeOf(b.layer) + b.zIndex) ||
      a.zIndex - b.zIndex,
  );
}

/** Flattens the `shown` layers of a sprite, a frame at a time. */
export class Flattener {
  readonly #sprite: Sprite;
  readonly #shown: ReadonlySet<Layer>;
  readonly #report: Reporter;
  readonly #hasBackground: boolean;
  /** Each layer's place among those of its own group. */
  readonly #placesInGroup: number[];
  /** The tilesets that have been unpacked, by their keys. */
  readonly #tiles = new Map<number, Uint8Array>();
  #drawnPixels = 0;
  #hasWarnedOfOpacity = false;

  constructor(sprite: Sprite, shown: ReadonlySet<Layer>, report: Reporter) {
    this.#sprite = sprite;
    this.#shown = shown;
    this.#report = report;
    this.#hasBackground = [...shown].some(({ isBackground }) => isBackground);
    const counts = new Map<Layer | undefined, number>();
    this.#placesInGroup = sprite.layers.map(({ parent }) => {
      const place = counts.get(parent) ?? 0;
      counts.set(parent, place + 1);
      return place;
    });
  }

  /** An indexed sprite's palette. Over a background, the transparent index shows its colour. */
  paletteOf({ palette }: SpriteFrame): readonly Rgba[] | undefined {
    const { pixelBytes, transparentIndex } = this.#sprite;
    if (pixelBytes > 1) return undefined;
    return extended(palette, transparentIndex + 1, rgba8(0, 0, 0)).map((colour, i) =>
      i === transparentIndex && !this.#hasBackground ? { ...colour, a: 0 } : colour,
    );
  }

  flatten(frame: SpriteFrame): Raster {
    const sprite = this.#sprite;
    const { pixelBytes, transparentIndex } = sprite;
    const palette = this.paletteOf(frame);
    const blend = palette
      ? indexBlend(transparentIndex, frame.palette.length)
      : colourBlend(pixelBytes);
    const cels = [...frame.cels.values()].filter(({ layer }) => this.#shown.has(layer));
    const { bytes } = this.#compose(cels, 0, blend);
    if (palette) return indexedRaster(sprite, { indices: bytes, palette }, this.#report);
    if (this.#hasBackground)
      for (let at = pixelBytes - 1; at < bytes.length; at += pixelBytes) bytes[at] = 255;
    return samplesRaster(sprite, bytes, pixelBytes);
  }

  /** A canvas with these cels on it. They are those of one group, `depth` levels down. */
  #compose(cels: readonly Cel[], depth: number, blend: Blend): Pixels {
    const { width, height, pixelBytes, transparentIndex, composesGroups } = this.#sprite;
    const canvas = { width, height, bytes: new Uint8Array(width * height * pixelBytes) };
    if (pixelBytes === 1) canvas.bytes.fill(transparentIndex);
    const groups = new Map<Layer, Cel[]>();
    const items: Cel[] = [];
    for (const cel of cels) {
      const layer = composesGroups ? ancestry(cel.layer)[depth] : cel.layer;
      if (layer === cel.layer) items.push(cel);
      else if (groups.has(layer)) groups.get(layer)?.push(cel);
      else {
        // A group is drawn as one cel, which covers the canvas.
        groups.set(layer, [cel]);
        items.push({ ...cel, layer, x: 0, y: 0, opacity: 255, zIndex: 0 });
      }
    }
    const placeOf = ({ index }: Layer): number =>
      composesGroups ? this.#placesInGroup[index] : index;
    for (const cel of backToFront(items, placeOf)) {
      const opacity = this.#opacityOf(cel);
      const members = groups.get(cel.layer);
      const draw = (pixels: Pixels, x = 0, y = 0): void =>
        this.#lay(pixels, canvas, cel.x + x, cel.y + y, blend, opacity);
      if (members) draw(this.#compose(members, depth + 1, blend));
      else if (cel.content.type === CEL_TYPE.tilemap) this.#drawTilemap(cel, draw);
      else draw(this.#pixelsOf(cel));
    }
    return canvas;
  }

  #refuse(layer: Layer, what: string, wayOut: string): never {
    fail(
      "read",
      `${this.#report.name} has ${what} on the layer ${quote(layer.name)}, which farbkit cannot draw; ${wayOut}, or choose other layers with ${option("layer")}`,
    );
  }

  #opacityOf({ layer, opacity: own }: Cel): number {
    const { blendMode } = layer;
    if (blendMode !== 0) {
      const mode = `the blend mode ${BLEND_MODES[blendMode] ?? blendMode}`;
      this.#refuse(layer, mode, "set it to Normal, merge it down");
    }
    const opacity = times(own, layer.opacity);
    if (opacity < 255 && this.#sprite.pixelBytes === 1 && !this.#hasWarnedOfOpacity) {
      this.#hasWarnedOfOpacity = true;
      this.#report.warn(
        `${this.#report.name} is indexed, so the opacity of the layer ${quote(layer.name)} is ignored, as it is in Aseprite's export`,
      );
    }
    return opacity;
  }

  #count(pixels: number): void {
    this.#drawnPixels += pixels;
    if (this.#drawnPixels <= MAX_DRAWN_PIXELS) return;
    fail(
      "memory",
      `${this.#report.name} is over the limit of ${MAX_DRAWN_PIXELS} pixels in the cels that are drawn; take a part with ${option("layer")} or ${option("tag")}`,
    );
  }

  /** Draws what part of `pixels` is on the canvas, when its corner is at `x`,`y`. */
  #lay(pixels: Pixels, canvas: Pixels, x: number, y: number, blend: Blend, opacity: number): void {
    const { pixelBytes } = this.#sprite;
    this.#count(pixels.width * pixels.height);
    const left = Math.max(x, 0);
    const count = Math.min(x + pixels.width, canvas.width) - left;
    const bottom = Math.min(y + pixels.height, canvas.height);
    for (let row = Math.max(y, 0); count > 0 && row < bottom; row++) {
      const to = (row * canvas.width + left) * pixelBytes;
      const from = ((row - y) * pixels.width + left - x) * pixelBytes;
      blend(canvas.bytes, to, pixels.bytes, from, count, opacity);
    }
  }

  #unpack(packed: Uint8Array, size: Size, step: number): Uint8Array {
    checkFitsMemory(size);
    const length = size.width * size.height * step;
    const bytes = length > 0 ? inflate(packed, length, this.#report) : new Uint8Array();
    // Surplus bytes took time to unpack too.
    this.#count((bytes.length - length) / step);
    return bytes;
  }

  #pixelsOf({ layer, content }: Cel): Pixels {
    const { type, width, height, bytes } = content;
    const { pixelBytes } = this.#sprite;
    if (layer.type !== LAYER_TYPE.image || (type !== CEL_TYPE.raw && type !== CEL_TYPE.compressed))
      this.#refuse(layer, `an unknown kind of cel (${layer.type}, ${type})`, "export a PNG");
    if (type === CEL_TYPE.compressed)
      return { width, height, bytes: this.#unpack(bytes, content, pixelBytes) };
    if (bytes.length < width * height * pixelBytes) this.#report.damaged("a cel ends too soon");
    return content;
  }

  #drawTilemap(cel: Cel, draw: (tile: Pixels, x: number, y: number) => void): void {
    const { layer, content } = cel;
    const { damaged } = this.#report;
    const { pixelBytes, tilesets } = this.#sprite;
    const refuse = (what: string): never =>
      this.#refuse(layer, what, "convert it to a plain layer");
    const { tileset: key = -1 } = layer;
    const tileset = tilesets.get(key) ?? damaged("a tilemap has no tileset");
    const { width, height, count, packed = refuse("a tileset from another file") } = tileset;
    const fields = new Fields(content.bytes, () => damaged("a cel ends too soon"));
    const bits = fields.u16();
    if (bits !== 32) refuse(`a tilemap of ${bits} bits a tile`);
    const [idMask, xFlip, yFlip, diagonalFlip] = [0, 0, 0, 0].map(() => fields.u32());
    fields.skip(10);
    const entries = viewOf(this.#unpack(fields.bytes(), content, 4));
    const tiles =
      this.#tiles.get(key) ?? this.#unpack(packed, { width, height: height * count }, pixelBytes);
    this.#tiles.set(key, tiles);
    this.#count(content.width * content.height);
    if (count === 0) return;

    const tile = { width, height, bytes: new Uint8Array(width * height * pixelBytes) };
    for (let i = 0; i < content.width * content.height; i++) {
      const entry = entries.getUint32(i * 4, true);
      const id = (entry & idMask) >>> 0;
      if (id >= count || (entry === 0 && tileset.zeroIsEmpty)) continue;
      if (entry & diagonalFlip && width !== height) refuse("a turned tile that is not square");
      for (let y = 0, to = 0; y < height; y++) {
        for (let x = 0; x < width; x++) {
          const u = entry & xFlip ? width - 1 - x : x;
          const v = entry & yFlip ? height - 1 - y : y;
          const pixel = entry & diagonalFlip ? u * width + v : v * width + u;
          const from = (id * width * height + pixel) * pixelBytes;
          for (let byte = 0; byte < pixelBytes; byte++) tile.bytes[to++] = tiles[from + byte];
        }
      }
      draw(tile, (i % content.width) * width, Math.floor(i / content.width) * height);
    }
  }
}
