// Compares what bit-find lists with a ROM's true regions. docs/roms.md explains the measures.
import { TileLayout } from "../../src/rom/find/layout.js";
import { randomBytes } from "../support/random.js";

/** A run of one byte this long is blank or padding. Nothing tells which, so it is not counted. */
const BLANK_RUN = 32;
const PROBE = randomBytes(128);

function inkOf(rom) {
  const ink = new Uint8Array(rom.length).fill(1);
  for (let start = 0, end = 0; start < rom.length; start = end) {
    while (end < rom.length && rom[end] === rom[start]) end++;
    if (end - start >= BLANK_RUN) ink.fill(0, start, end);
  }
  return ink;
}

/** Formats that give the same pixels are the same. */
function readsAlike(found, truth) {
  const [ours, theirs] = [found, truth].map(({ format }) => new TileLayout(format));
  const inPhase = (found.offset - truth.offset) % theirs.tileBytes === 0;
  return inPhase && ours.unpack(PROBE).join() === theirs.unpack(PROBE).join();
}

/**
 * For each true set that has a `palette` and was found, its rank among those listed, or -1. A copy of
 * it will do, and for `gba4` any of the 16 sub-palettes from there on.
 */
function paletteRanks(rom, found, truth) {
  return truth.flatMap(({ offset, length, format, palette }) => {
    const overlapping = found.filter(
      (one) => one.offset < offset + length && offset < one.offset + one.length,
    );
    const [longest] = overlapping.sort((a, b) => b.length - a.length);
    if (palette === undefined || !longest) return [];
    const wordsAt = (at) => rom.subarray(at, at + 32).join();
    const isSubPalette = (at) =>
      format === "gba4" && at > palette && at < palette + 512 && (at - palette) % 32 === 0;
    return (longest.palettes ?? []).findIndex(
      (at) => wordsAt(at) === wordsAt(palette) || isSubPalette(at),
    );
  });
}

export function compare(rom, found, truth) {
  const ink = inkOf(rom);
  const inked = (start, end) =>
    ink.subarray(start, Math.max(start, end)).reduce((a, b) => a + b, 0);
  const size = ({ offset, length }) => inked(offset, offset + length);
  const shared = (a, b) =>
    inked(Math.max(a.offset, b.offset), Math.min(a.offset + a.length, b.offset + b.length));
  const sum = (items, measure) => items.reduce((total, item) => total + measure(item), 0);
  const [listed, raw] = [found, truth].map((all) => all.filter(({ compression }) => !compression));
  const streams = truth.filter(({ compression }) => compression);
  const rightIn = (region) =>
    sum(listed, (one) =>
      shared(one, region) > 0 && readsAlike(one, region) ? shared(one, region) : 0,
    );
  const isListed = (stream) =>
    found.some(
      (one) =>
        one.offset === stream.offset &&
        one.compression === stream.compression &&
        readsAlike(one, stream),
    );
  const ranks = paletteRanks(rom, found, truth);
  return {
    palettes: ranks.length,
    palettesFirst: ranks.filter((rank) => rank === 0).length,
    palettesListed: ranks.filter((rank) => rank >= 0).length,
    raw: sum(raw, size),
    right: sum(raw, rightIn),
    listed: sum(listed, size),
    graphics: sum(listed, (one) => sum(raw, (region) => shared(one, region))),
    streams: streams.length,
    streamsRight: streams.filter(isListed).length,
    streamsListed: found.length - listed.length,
  };
}
