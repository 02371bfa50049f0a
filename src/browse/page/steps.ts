// Everything that can be stepped back and forth. The keys, the wheel, the buttons and the list on
// the page all come from this table.

import { METHODS } from "../../compress/index.js";
import { headerlessFormats } from "../../machines/find.js";
import { findRomMachine, readRomHeader } from "../../rom/index.js";
import type { PageRegion } from "../contents.js";
import type { Hack } from "./hack.js";
import type { State } from "./state.js";
import { MAX_WIDTH, MAX_ZOOM, NO_SELECTION, USUAL_VIEW, type View } from "./view.js";

export type Direction = -1 | 1;

export interface StepControl {
  readonly label: string;
  /** For back and for forward, as `KeyboardEvent.key` has them. */
  readonly keys: readonly [string, string];
  /** The keys to hold while the wheel turns, in the order Ctrl, Alt, Shift. */
  readonly wheel?: readonly string[];
  /** Whether turning the wheel up goes forward, as it zooms in everywhere else. */
  readonly growsUpward?: true;
  /** Whether the browser's Back button takes it back. */
  readonly isJump?: true;
  take(state: State, direction: Direction): Partial<View>;
}

export function clampBetween(value: number, min: number, max: number): number {
  return Math.max(min, Math.min(value, max));
}

/** The item next to `current`, wrapping around. If `current` is not listed, the first or last. */
function neighbour<T>(items: readonly T[], current: T, direction: Direction): T {
  const at = items.indexOf(current);
  const from = direction < 0 ? Math.max(at, 0) : at;
  return items[(from + direction + items.length) % items.length];
}

/** Goes to another offset, and drops the selection and the row within a stream. */
export function jumpTo(offset: number): Partial<View> {
  return { offset, row: 0, ...NO_SELECTION };
}

export function viewOfRegion(region: PageRegion): Partial<View> {
  const { offset, length, format, width, compression: compress } = region;
  const plain = { tile: undefined, depth: undefined, block: undefined, columns: false };
  const selection = compress === undefined ? { start: offset, length } : NO_SELECTION;
  return { ...jumpTo(offset), ...plain, ...selection, format, width, compress };
}

export function viewOfPalette(paletteOffset: number): Partial<View> {
  return { palette: "words", machine: undefined, paletteOffset };
}

/** At the ROM's first region, or else at its start, in the format of the machine that its header names. */
export function firstView({ original, regions = [] }: Hack): View {
  if (regions.length > 0) return { ...USUAL_VIEW, ...viewOfRegion(regions[0]) };
  const header = readRomHeader(original.rom);
  return header ? { ...USUAL_VIEW, format: findRomMachine(header.machine).tiles[0] } : USUAL_VIEW;
}

/** The offset after `count` times `unit` bytes. At the file's ends the tiles stay in phase. */
function moved({ view, file, reading }: State, count: number, unit: number): number {
  const most = Math.floor((file.bytes.length - 1 - view.offset) / unit);
  const offset = view.offset + Math.min(count, most) * unit;
  return offset >= 0 ? offset : view.offset % Math.min(unit, reading.grid.tileBytes);
}

/** A step of one byte is for lining up the tiles, so the selection moves too. */
function byByte(state: State, direction: Direction): Partial<View> {
  const { start, offset: before } = state.view;
  const offset = moved(state, direction, 1);
  return { offset, start: start === undefined ? start : Math.max(0, start + offset - before) };
}

/** In a compressed stream, rows are those of its picture. */
function byRows(state: State, count: number): Partial<View> {
  const { rowBytes } = state.reading.grid;
  const scene = state.drawn?.scene;
  if (scene?.compress === undefined) return { offset: moved(state, count, rowBytes) };
  const last = Math.ceil(scene.taken.data.length / rowBytes) - state.rows;
  return { row: clampBetween(scene.shown.start / rowBytes + count, 0, last) };
}

/** To the first page or the last, of the file or of a stream. */
function toEnd(state: State, direction: Direction): Partial<View> {
  const { view, file, reading, rows, drawn } = state;
  if (direction < 0 || drawn?.scene.compress) return byRows(state, direction * Infinity);
  const rowsLeft = Math.ceil((file.bytes.length - view.offset) / reading.grid.rowBytes);
  return byRows(state, rowsLeft - rows);
}

function byRegion({ hack, view }: State, direction: Direction): Partial<View> {
  const region =
    direction > 0
      ? hack.regions?.find(({ offset }) => offset > view.offset)
      : hack.regions?.findLast(({ offset }) => offset < view.offset);
  return region ? viewOfRegion(region) : {};
}

function byWidth({ reading }: State, direction: Direction): Partial<View> {
  const { width, widthStep } = reading.grid;
  const steps = (direction > 0 ? Math.floor : Math.ceil)(width / widthStep) + direction;
  return { width: clampBetween(steps * widthStep, widthStep, MAX_WIDTH) };
}

function byFormat({ view }: State, direction: Direction): Partial<View> {
  const names = headerlessFormats().map(({ name }) => name);
  return { format: neighbour(names, view.format, direction) };
}

function byMethod({ view }: State, direction: Direction): Partial<View> {
  const names = [undefined, ...METHODS.map(({ name }) => name)];
  return { compress: neighbour(names, view.compress, direction), row: 0 };
}

function byPalette({ palette }: State, count: number): Partial<View> {
  if (!palette) return {};
  const at = Math.min(palette.at, palette.last) + count;
  if (at < 0 || at > palette.last) return {};
  return palette.machine === undefined ? { paletteStart: at } : { paletteOffset: at };
}

// biome-ignore format: a step has its keys on one line, and what it does on the next
export const STEPS: readonly StepControl[] = [
  { label: "Byte", keys: [",", "."], wheel: ["Alt"],
    take: byByte },
  { label: "Tile", keys: ["ArrowLeft", "ArrowRight"], wheel: ["Alt", "Shift"],
    take: (state, direction) => ({ offset: moved(state, direction, state.reading.grid.tileBytes) }) },
  { label: "Row", keys: ["ArrowUp", "ArrowDown"], wheel: [],
    take: byRows },
  { label: "Page", keys: ["PageUp", "PageDown"], wheel: ["Shift"],
    take: (state, direction) => byRows(state, direction * state.rows) },
  { label: "To the end", keys: ["Home", "End"], isJump: true,
    take: toEnd },
  { label: "Region", keys: ["p", "n"], isJump: true,
    take: byRegion },
  { label: "Width", keys: ["q", "w"], wheel: ["Ctrl", "Alt"],
    take: byWidth },
  { label: "Format", keys: ["d", "f"], wheel: ["Ctrl", "Shift"],
    take: byFormat },
  { label: "Compression", keys: ["x", "c"],
    take: byMethod },
  { label: "Zoom", keys: ["-", "+"], wheel: ["Ctrl"], growsUpward: true,
    take: ({ view }, direction) => ({ zoom: clampBetween(view.zoom + direction, 1, MAX_ZOOM) }) },
  { label: "Palette, by one", keys: ["[", "]"],
    take: byPalette },
  { label: "Palette, whole", keys: ["{", "}"],
    take: (state, direction) => byPalette(state, direction * (state.palette?.step ?? 0)) },
];
