// Aseprite's own files: choosing their layers and frames.

import { fail } from "../../../io/error.js";
import { quote } from "../../../io/text.js";
import type { Tag } from "../../animation.js";
import { checkFollowsFile } from "../../image.js";
import { rasterReader } from "../../raster.js";
import type { PixelReader } from "../../reader.js";
import type { Rgba } from "../../rgba.js";
import { refuseUnknown, type Selection } from "../../selection.js";
import { type PictureFile, type Reporter, warnOfOtherFrames } from "../kind.js";
import { openLater } from "../sharp.js";
import { Flattener } from "./flatten.js";
import { ancestry, type Layer, parseSprite, type SpriteFrame } from "./parse.js";

/** The layers that have the path `wanted`, or else that name, if it is in only one group. */
function layersCalled(wanted: string, layers: readonly Layer[], { name }: Reporter): Layer[] {
  const byPath = layers.filter(({ path }) => path === wanted);
  const found = byPath.length > 0 ? byPath : layers.filter((layer) => layer.name === wanted);
  if (found.length === 0)
    refuseUnknown(
      "layer",
      wanted,
      layers.map(({ path }) => path),
      name,
    );
  const other = found.find(({ parent }) => parent !== found[0].parent);
  if (other && byPath.length === 0) {
    const choice = `${quote(found[0].path)} or ${quote(other.path)}`;
    fail("read", `${name} has several layers ${quote(wanted)}; give a path, such as ${choice}`);
  }
  if (found.every(({ isReference }) => isReference)) {
    fail(
      "read",
      `${quote(wanted)} is a reference layer of ${name}, which is never exported; choose another`,
    );
  }
  return found;
}

/** A layer that is named is shown even if it is hidden. A group shows those in it that are not. */
function shownLayers(
  layers: readonly Layer[],
  { layer: names }: Selection,
  report: Reporter,
): Set<Layer> {
  const named = new Set(names?.flatMap((name) => layersCalled(name, layers, report)));
  const shown = new Set<Layer>();
  for (const layer of layers) {
    const isInShownGroup = layer.parent ? shown.has(layer.parent) : names === undefined;
    if (!layer.isReference && (named.has(layer) || (layer.isVisible && isInShownGroup)))
      shown.add(layer);
  }
  return shown;
}

function tagCalled(wanted: string, tags: readonly Tag[], { name, warn }: Reporter): Tag {
  const [tag, second] = tags.filter((known) => known.name === wanted);
  if (second) warn(`${name} has several tags ${quote(wanted)}, so the first is taken`);
  const names = tags.map((known) => known.name);
  return tag ?? refuseUnknown("tag", wanted, names, name);
}

/** What a selection leaves of a sprite. */
interface Chosen {
  readonly width: number;
  readonly height: number;
  readonly frames: readonly SpriteFrame[];
  readonly tags: readonly Tag[];
  readonly flattener: Flattener;
}

function choose(bytes: Uint8Array, report: Reporter, selection: Selection): Chosen {
  const sprite = parseSprite(bytes, report);
  const { width, height, layers, frames, tags } = sprite;
  const shown = shownLayers(layers, selection, report);
  // Each group that is being drawn holds a canvas of its own.
  const depths = sprite.composesGroups ? [...shown].map((layer) => ancestry(layer).length) : [];
  checkFollowsFile(sprite, Math.max(1, ...new Set(depths)), bytes, report.name, "nested layers");
  const flattener = new Flattener(sprite, shown, report);
  const all = { width, height, frames, tags, flattener };
  if (selection.tag === undefined) return all;
  const tag = tagCalled(selection.tag, tags, report);
  return {
    ...all,
    frames: frames.slice(tag.first, tag.first + tag.count),
    tags: [{ ...tag, first: 0 }],
  };
}

function firstFrame(
  { frames, flattener }: Chosen,
  { tag }: Selection,
  report: Reporter,
): PixelReader {
  const subject = tag === undefined ? report.name : `the tag ${quote(tag)} of ${report.name}`;
  if (frames.length > 1) warnOfOtherFrames(report, subject);
  return rasterReader(flattener.flatten(frames[0]));
}

export async function openAseprite(
  bytes: Uint8Array,
  report: Reporter,
  _upright: boolean,
  selection: Selection,
): Promise<PictureFile> {
  const chosen = choose(bytes, report, selection);
  const { frames, tags, flattener, ...size } = chosen;
  const openFrame = (frame: SpriteFrame): PictureFile => ({
    ...openLater(size, () => rasterReader(flattener.flatten(frame)).readImage()),
    duration: frame.duration,
  });
  function* read(first: number, end: number): Generator<PictureFile> {
    checkFollowsFile(size, end - first, bytes, report.name);
    for (const frame of frames.slice(first, end)) yield openFrame(frame);
  }
  return {
    ...openLater(size, () => firstFrame(chosen, selection, report).readImage()),
    frames: () => ({ count: frames.length, tags, read }),
  };
}

export function readAseprite(
  bytes: Uint8Array,
  report: Reporter,
  selection: Selection,
): PixelReader {
  return firstFrame(choose(bytes, report, selection), selection, report);
}

export function asepritePalette(bytes: Uint8Array, report: Reporter): readonly Rgba[] | undefined {
  const { frames, flattener } = choose(bytes, report, {});
  return flattener.paletteOf(frames[0]);
}
