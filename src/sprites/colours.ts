// Decides which pixels of the frames are transparent, and which palettes draw the others.

import { fail } from "../io/error.js";
import { plural } from "../io/text.js";
import { option } from "../io/wording.js";
import { formatColour } from "../palette/colour.js";
import {
  type MachineColour,
  type Narrower,
  narrowerFor,
  orderSubPalette,
  SHADES,
  ShadeNarrower,
  TRANSPARENT,
  warnOfChangedColours,
} from "../palette/machine-colours.js";
import { formatPosition } from "../picture/indexed.js";
import { FULL, isTransparent, OPAQUE, type Rgba, rgba8 } from "../picture/rgba.js";
import { findPalettes } from "./find-palettes.js";
import { nameOfFrame, type SourceFrames } from "./frames.js";
import { keepIndices, keyIndices } from "./own-indices.js";
import type { SpriteSettings } from "./settings.js";

/** The frames in numbered colours, and the palettes that have those. Colour 0 is transparent. */
export interface Colouring {
  /** For each frame, the colour of each pixel. */
  readonly pixels: readonly Uint16Array[];
  /** For each palette, the entry of each colour, or 0 if it lacks that. */
  readonly entryOf: readonly Uint8Array[];
  /** The entries of all the palettes, end to end, as they go into the file. */
  readonly entries: readonly Rgba[];
}

/** A photograph has more colours than are worth caching. */
const MAX_CACHED_COLOURS = 1 << 15;

/** Each frame's pixels in the machine's colours. */
function narrowFrames(
  source: SourceFrames,
  narrower: Narrower,
  settings: SpriteSettings,
): Uint16Array[] {
  const { backdrop } = settings;
  // The backdrop is matched as a paint program shows it, so a colour that only narrows alike stays.
  const keyOf = (r: number, g: number, b: number): number =>
    (r >> 8) | (g & 0xff00) | ((b >> 8) << 16);
  const clearKey =
    backdrop && !isTransparent(backdrop) ? keyOf(backdrop.r, backdrop.g, backdrop.b) : -1;
  const cache = new Map<number, MachineColour>();
  return source.frames.map((frame) => {
    const { data, indices } = frame.image;
    const isKey = keyIndices(frame, settings);
    const pixels = new Uint16Array(data.length / 4).fill(TRANSPARENT);
    for (let at = 0; at < data.length; at += 4) {
      const [r, g, b] = [data[at], data[at + 1], data[at + 2]];
      const key = keyOf(r, g, b);
      if (data[at + 3] < OPAQUE || key === clearKey || (indices && isKey[indices[at / 4]]))
        continue;
      const colour = cache.get(key) ?? narrower.narrowPixel({ r, g, b, a: FULL });
      if (cache.size < MAX_CACHED_COLOURS) cache.set(key, colour);
      pixels[at / 4] = colour;
    }
    return pixels;
  });
}

/** Replaces the pixels by numbers from 1 on, and returns the machine's colour for each number. */
function numberColours(
  frames: readonly Uint16Array[],
  finalColour: (colour: MachineColour) => MachineColour,
): MachineColour[] {
  const colours = [TRANSPARENT];
  const numbers = new Map<MachineColour, number>();
  const numberOf = new Uint16Array(TRANSPARENT + 1);
  for (const pixels of frames) {
    for (let at = 0; at < pixels.length; at++) {
      const pixel = pixels[at];
      if (pixel !== TRANSPARENT && numberOf[pixel] === 0) {
        const colour = finalColour(pixel);
        numberOf[pixel] = numbers.get(colour) ?? colours.push(colour) - 1;
        numbers.set(colour, numberOf[pixel]);
      }
      pixels[at] = numberOf[pixel];
    }
  }
  return colours;
}

function cornersOf({ width, height }: SourceFrames): number[] {
  return [0, width - 1, width * (height - 1), width * height - 1];
}

/** Old art marks transparency by a colour, which would otherwise become a solid box in silence. */
function warnOfColourKey(
  source: SourceFrames,
  pixels: readonly Uint16Array[],
  { warn }: SpriteSettings,
): void {
  const [key] = pixels[0];
  const corners = cornersOf(source);
  const isBoxed = (frame: Uint16Array): boolean =>
    !frame.includes(0) && corners.every((at) => frame[at] === key);
  if (!pixels.every(isBoxed) || !pixels.some((frame) => frame.some((one) => one !== key))) return;
  const [r, g, b] = source.frames[0].image.data;
  const colour = formatColour({ r, g, b, a: FULL });
  warn(
    `no pixel is transparent, so each frame is a solid box; if #${colour} should be, add ${option("backdrop", colour)}`,
  );
}

/** An entry 0 that is in no corner is likely to be part of the drawing, and would leave holes in it. */
function warnOfHoles(
  source: SourceFrames,
  { pixels }: Colouring,
  { options, warn }: SpriteSettings,
): void {
  const corners = cornersOf(source);
  const keyed = [...pixels.keys()].filter((i) => source.frames[i].isKeyed);
  if (options.indices || keyed.some((i) => corners.some((at) => pixels[i][at] === 0))) return;
  const frame = keyed.find((i) => pixels[i].includes(0));
  if (frame === undefined) return;
  const at = pixels[frame].indexOf(0);
  const [r, g, b] = source.frames[frame].image.data.subarray(at * 4);
  const colour = formatColour({ r, g, b, a: FULL });
  const place = `${formatPosition(at, source.width)} of ${nameOfFrame(source.frames, frame)}`;
  warn(
    `#${colour} is an entry 0, so it leaves a hole at ${place}; add ${option("indices")} if that is meant, or name the transparent colour with ${option("backdrop")}`,
  );
}

/** The user's colours as palettes. An entry 0 draws nothing, and neither does a transparent entry. */
function givenPalettes(
  given: readonly Rgba[],
  size: number,
  narrower: Narrower,
): MachineColour[][] {
  return Array.from({ length: Math.ceil(given.length / size) }, (_, i) =>
    given
      .slice(i * size, (i + 1) * size)
      .map((colour, entry) =>
        entry === 0 || isTransparent(colour) ? TRANSPARENT : narrower.narrowEntry(colour),
      ),
  );
}

function foundPalettes(
  source: SourceFrames,
  pixels: readonly Uint16Array[],
  colours: readonly MachineColour[],
  narrower: Narrower,
  settings: SpriteSettings,
): MachineColour[][] {
  const { machine, limits, basePalette, sizes } = settings;
  const [white, ...darker] = SHADES;
  if (machine.grey && !colours.includes(white)) return [[TRANSPARENT, ...darker]];
  const [count, capacity, { most, of }] = [
    colours.length - 1,
    machine.colours - 1,
    limits.palettes,
  ];
  if (count > capacity * most) {
    const from = basePalette ? ` from ${option("basePalette", basePalette)}` : "";
    fail(
      "read",
      `the frames have ${count} colours, but a sprite for ${of} has ${plural(most, "sub-palette")} of ${capacity}${from}; use fewer, or put ff-quantize first`,
    );
  }
  return findPalettes(pixels, source, sizes[0], capacity, most).map((numbers) => {
    const own = numbers.map((number) => colours[number]);
    return orderSubPalette(TRANSPARENT, own, narrower, machine.lightFirst);
  });
}

function byColour(source: SourceFrames, settings: SpriteSettings): Colouring {
  const clear =
    settings.backdrop ?? source.frames.find(({ isKeyed }) => isKeyed)?.image.palette?.[0];
  const { machine, limits, warn } = settings;
  const size = machine.colours;
  const given = settings.givenColours?.slice(0, limits.palettes.most * size);
  const drawing = given?.filter((_, i) => i % size !== 0);
  const first = narrowerFor(machine, drawing);
  const pixels = narrowFrames(source, first, settings);
  const narrower = machine.grey
    ? new ShadeNarrower(machine.words, first, drawing?.slice(0, size - 1))
    : first;
  const colours = numberColours(pixels, (colour) => {
    const pixel = first.sources.get(colour);
    return machine.grey && pixel ? narrower.narrowPixel(pixel) : colour;
  });
  const palettes = given
    ? givenPalettes(given, size, narrower)
    : foundPalettes(source, pixels, colours, narrower, settings);
  const entryOf = palettes.map((palette) =>
    Uint8Array.from(colours, (colour) => Math.max(0, palette.indexOf(colour))),
  );

  const lacking = colours.findIndex((_, i) => i > 0 && entryOf.every((entries) => !entries[i]));
  if (lacking > 0) {
    const frame = pixels.findIndex((own) => own.includes(lacking));
    const place = formatPosition(pixels[frame].indexOf(lacking), source.width);
    const isCut = (settings.givenColours?.length ?? 0) > (given?.length ?? 0);
    const within = isCut
      ? ` within the ${limits.palettes.most} that ${limits.palettes.of} has`
      : "";
    fail(
      "read",
      `${nameOfFrame(source.frames, frame)} has ${narrower.nameOf(colours[lacking])} at ${place}, which no sub-palette given${within} has after its entry 0; add it, or make it transparent with ${option("backdrop")}`,
    );
  }
  warnOfChangedColours(narrower, machine, warn, narrower.merged);
  if (!clear) warnOfColourKey(source, pixels, settings);

  const level = machine.lightFirst ? 255 : 0;
  const entries = palettes.flatMap((palette, i) =>
    Array.from({ length: size }, (_, entry) => {
      if (entry === 0) return given?.[i * size] ?? clear ?? rgba8(level, level, level);
      return (palette[entry] ?? TRANSPARENT) === TRANSPARENT
        ? rgba8(0, 0, 0)
        : narrower.widen(palette[entry]);
    }),
  );
  return { pixels, entryOf, entries };
}

/** An indexed picture keeps its indices if the machine can show it that way. Any other goes by its colours. */
export function colourFrames(source: SourceFrames, settings: SpriteSettings): Colouring {
  // Frames that are then refused get their error alone.
  const warnings: string[] = [];
  const later = { ...settings, warn: (message: string) => warnings.push(message) };
  const colouring = keepIndices(source, later) ?? byColour(source, later);
  for (const message of warnings) settings.warn(message);
  warnOfHoles(source, colouring, settings);
  return colouring;
}
