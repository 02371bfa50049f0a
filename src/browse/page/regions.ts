// The whole file: as a strip with its regions marked, and as a list of them.

import { hex } from "../../io/numbers.js";
import type { PageRegion } from "../contents.js";
import { element, onDrag, setText } from "./dom.js";
import type { HeldFile } from "./file.js";
import type { Range } from "./grid.js";
import type { State } from "./state.js";
import { clampBetween, jumpTo, viewOfRegion } from "./steps.js";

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

function summary({ regions }: HeldFile): string {
  if (!regions) return "Not searched. The command bit-browse finds a file's regions.";
  return regions.length === 0 ? "None were found." : "";
}

function showFile(file: HeldFile): void {
  const { bytes, regions = [] } = file;
  const marks = regions.map(({ offset, length }) =>
    markPath({ start: offset, length }, bytes.length),
  );
  element("variety", SVGPathElement).setAttribute("d", varietyPath(bytes));
  element("found", SVGPathElement).setAttribute("d", marks.join(""));
  list.replaceChildren();
  for (const region of regions) list.add(new Option(describe(region)));
  list.hidden = regions.length === 0;
  setText(element("no-regions", HTMLElement), summary(file));
  strip.ariaValueMax = `${Math.max(0, bytes.length - 1)}`;
}

function showPlace({ view, file, drawn }: State): void {
  const { offset: start } = view;
  const scene = drawn?.scene;
  const length = (scene?.compress ? scene.taken.length : scene?.shown.data.length) ?? 0;
  const path = markPath({ start, length }, Math.max(1, file.bytes.length));
  element("place", SVGPathElement).setAttribute("d", path);
  strip.ariaValueNow = `${start}`;
  strip.ariaValueText = hex(start);
  list.selectedIndex = (file.regions ?? []).findLastIndex(
    (region) => region.offset <= start && start < region.offset + region.length,
  );
}

/** The region that lies nearest to `offset`, if that is within `reach` bytes. */
function regionNear(
  { regions = [] }: HeldFile,
  offset: number,
  reach: number,
): PageRegion | undefined {
  const distance = (region: PageRegion): number =>
    Math.max(region.offset - offset, offset - region.offset - region.length, 0);
  return regions
    .filter((region) => distance(region) <= reach)
    .sort((a, b) => distance(a) - distance(b))
    .at(0);
}

/** A click on a mark goes to its region. Elsewhere, and in a drag, the tiles keep their phase. */
function listenToStrip(state: State): void {
  let pressedAt = 0;
  onDrag(strip, ({ clientY }, isPress) => {
    if (isPress) pressedAt = clientY;
    // A small movement during a click is not a drag.
    else if (Math.abs(clientY - pressedAt) < MARK) return;
    const { file, view, reading } = state;
    const size = file.bytes.length;
    const { top, height } = strip.getBoundingClientRect();
    const target = clampBetween(((clientY - top) / height) * size, 0, size - 1);
    const region = isPress ? regionNear(file, target, (MARK * size) / HEIGHT) : undefined;
    const { tileBytes } = reading.grid;
    const offset = view.offset + Math.floor((target - view.offset) / tileBytes) * tileBytes;
    const raw = { ...jumpTo(offset < 0 ? offset + tileBytes : offset), compress: undefined };
    state.change(region ? viewOfRegion(region) : raw);
  });
}

export function connectRegions(state: State): void {
  let shown: HeldFile | undefined;
  state.watch(() => {
    if (shown !== state.file) showFile(state.file);
    shown = state.file;
    showPlace(state);
  });
  listenToStrip(state);
  list.addEventListener("change", () => {
    const region = state.file.regions?.[list.selectedIndex];
    if (region) state.change(viewOfRegion(region));
  });
}
