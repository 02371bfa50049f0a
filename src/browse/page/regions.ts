// The whole file: as a strip with its regions marked, and as a list of them.

import { hex } from "../../io/numbers.js";
import type { PageRegion } from "../contents.js";
import { element, onDrag, setText } from "./dom.js";
import type { Range } from "./grid.js";
import type { Hack } from "./hack.js";
import type { State } from "./state.js";
import { clampBetween, jumpTo, viewOfPalette, viewOfRegion } from "./steps.js";

/** The strip's drawing is 1 wide and this high, and is stretched to fit. */
const HEIGHT = 512;
/** How many bytes are sampled for each of its lines. */
const SAMPLE = 64;
/** The least height of a mark. A click may also miss a mark by this much. */
const MARK = 3;

const strip = element("strip", HTMLElement);
const list = element("regions", HTMLSelectElement);

/** A bar for each line, longer the more its bytes vary: short for padding, long if compressed. */
function varietyPath(bytes: Uint8Array): string {
  const bars = Array.from({ length: HEIGHT }, (_, y) => {
    const start = Math.floor((y * bytes.length) / HEIGHT);
    return `H${new Set(bytes.subarray(start, start + SAMPLE)).size / SAMPLE}v1`;
  });
  return `M0,0${bars.join("")}H0Z`;
}

function markPath({ start, length }: Range, size: number): string {
  const height = Math.max((length * HEIGHT) / size, MARK);
  return `M0,${Math.min((start * HEIGHT) / size, HEIGHT - height)}h1v${height}h-1Z`;
}

function describe({ offset, length, format, compression }: PageRegion): string {
  return [hex(offset), format, compression, `(${length})`].filter(Boolean).join(" ");
}

function summary({ regions, progress }: Hack): string {
  if (progress !== undefined) return `Searching: ${Math.floor(100 * progress)}%`;
  if (!regions) return "Not searched. Open the file in this page to search it.";
  return regions.length === 0 ? "None were found." : "";
}

function showFile({ file: { bytes } }: Hack): void {
  element("variety", SVGPathElement).setAttribute("d", varietyPath(bytes));
  strip.ariaValueMax = `${Math.max(0, bytes.length - 1)}`;
}

function showRegions({ file, regions = [] }: Hack): void {
  const marks = regions.map(({ offset, length }) =>
    markPath({ start: offset, length }, file.bytes.length),
  );
  element("found", SVGPathElement).setAttribute("d", marks.join(""));
  list.replaceChildren();
  for (const region of regions) list.add(new Option(describe(region)));
  list.hidden = regions.length === 0;
}

function showPalettes({ file, offeredPalettes }: State): void {
  const marks = offeredPalettes.map((start) => markPath({ start, length: 0 }, file.bytes.length));
  element("palettes", SVGPathElement).setAttribute("d", marks.join(""));
}

function showPlace({ view, file, hack, drawn }: State): void {
  const { offset: start } = view;
  const scene = drawn?.scene;
  const length = (scene?.compress ? scene.taken.length : scene?.shown.data.length) ?? 0;
  const path = markPath({ start, length }, Math.max(1, file.bytes.length));
  element("place", SVGPathElement).setAttribute("d", path);
  strip.ariaValueNow = `${start}`;
  strip.ariaValueText = hex(start);
  list.selectedIndex = (hack.regions ?? []).findLastIndex(
    (region) => region.offset <= start && start < region.offset + region.length,
  );
}

/** The mark that lies nearest to `target`, if that is within `reach` bytes. */
function markNear<Mark extends Pick<PageRegion, "offset" | "length">>(
  marks: readonly Mark[],
  target: number,
  reach: number,
): Mark | undefined {
  const distance = ({ offset, length }: Mark): number =>
    Math.max(offset - target, target - offset - length, 0);
  return marks
    .filter((mark) => distance(mark) <= reach)
    .sort((a, b) => distance(a) - distance(b))
    .at(0);
}

/** A click on a mark goes to its region, or takes its palette. Elsewhere, and in a drag, the tiles keep their phase. */
function listenToStrip(state: State): void {
  let pressedAt = 0;
  onDrag(strip, ({ clientX, clientY }, isPress) => {
    if (isPress) pressedAt = clientY;
    // A small movement during a click is not a drag.
    else if (Math.abs(clientY - pressedAt) < MARK) return;
    const { file, hack, view, reading } = state;
    const size = file.bytes.length;
    const { top, left, width, height } = strip.getBoundingClientRect();
    const target = clampBetween(((clientY - top) / height) * size, 0, size - 1);
    const reach = isPress ? (MARK * size) / HEIGHT : -1;
    const palettes = state.offeredPalettes.map((offset) => ({ offset, length: 0 }));
    const palette = clientX < left + width / 2 ? markNear(palettes, target, reach) : undefined;
    if (palette) return state.change(viewOfPalette(palette.offset));
    const region = markNear(hack.regions ?? [], target, reach);
    const { tileBytes } = reading.grid;
    const offset = view.offset + Math.floor((target - view.offset) / tileBytes) * tileBytes;
    const raw = { ...jumpTo(offset < 0 ? offset + tileBytes : offset), compress: undefined };
    if (isPress) state.jump(region ? viewOfRegion(region) : raw);
    else state.change(raw);
  });
}

export function connectRegions(state: State): void {
  state.watchFor(
    () => state.hack,
    () => showFile(state.hack),
  );
  state.watchFor(
    () => state.hack.regions ?? state.hack,
    () => showRegions(state.hack),
  );
  state.watch(() => {
    setText(element("no-regions", HTMLElement), summary(state.hack));
    showPlace(state);
    showPalettes(state);
  });
  listenToStrip(state);
  // A click on the region that is selected already is no change.
  for (const type of ["change", "click"]) {
    list.addEventListener(type, () => {
      const region = state.hack.regions?.[list.selectedIndex];
      if (region) state.jump(viewOfRegion(region));
    });
  }
}
