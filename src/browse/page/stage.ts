// The picture, with its offsets beside it, and pointing and dragging on it.

import { hex } from "../../io/numbers.js";
import { formatSize } from "../../picture/size.js";
import { create, element, onDrag, paint, setText } from "./dom.js";
import { type Point, type Range, rectangle } from "./grid.js";
import type { ViewScene } from "./scene.js";
import type { State } from "./state.js";
import { clampBetween } from "./steps.js";
import { NO_SELECTION } from "./view.js";

type Drawn = NonNullable<State["drawn"]>;

/** The least distance between two offsets on the ruler, in pixels of the screen. */
const LABEL_HEIGHT = 32;

const stage = element("stage", HTMLElement);
const sheet = element("sheet", HTMLElement);
const canvas = element("picture", HTMLCanvasElement);

function setPath(id: string, ...outlines: (readonly Point[])[]): void {
  const path = outlines.map((corners) => `M${corners.join(" ")}Z`).join("");
  element(id, SVGPathElement).setAttribute("d", path);
}

/** In a compressed stream an offset counts from the start of the unpacked data, and has a "+". */
function offsetText({ scene }: Drawn, start: number): string {
  return (scene.compress === undefined ? "" : "+") + hex(scene.shown.start + start);
}

function showRuler(drawn: Drawn, zoom: number): void {
  const { grid } = drawn.scene.reading;
  const { height } = drawn.pixels;
  const step = Math.ceil(LABEL_HEIGHT / zoom / grid.rowHeight) * grid.rowHeight;
  const labels = Array.from({ length: Math.ceil(height / step) }, (_, i) => {
    const label = create("span", offsetText(drawn, grid.tileAt([0, i * step], height).start));
    label.style.top = `${i * step * zoom}px`;
    return label;
  });
  element("ruler", HTMLElement).replaceChildren(...labels);
}

/** Outlines the selection, and dims the rest of the picture. */
function showSelection({ scene, pixels }: Drawn): void {
  const { shown, taken, reading, isSelection } = scene;
  const { width, height } = pixels;
  const start = Math.max(taken.start - shown.start, 0);
  const length = Math.min(taken.start + taken.length - shown.start, shown.data.length) - start;
  const outlines =
    isSelection && length > 0 ? [reading.grid.outlineOf({ start, length }, height)] : [];
  const all = rectangle(0, 0, width, height);
  setPath("selected", ...outlines);
  setPath("veil", ...outlines.flatMap((outline) => [all, outline]));
}

function showPicture({ drawn, view, problem }: State): void {
  setText(element("problem", HTMLElement), problem);
  sheet.hidden = !drawn;
  if (!drawn) return;
  const { width, height } = drawn.pixels;
  paint(canvas, drawn.pixels);
  canvas.style.width = `${width * view.zoom}px`;
  canvas.ariaLabel = `${formatSize(drawn.pixels)} pixels from ${offsetText(drawn, 0)}`;
  element("marks", SVGSVGElement).setAttribute("viewBox", `0 0 ${width} ${height}`);
  showRuler(drawn, view.zoom);
  showSelection(drawn);
}

/** The pixel under the pointer, or the nearest one. */
function pointOf({ clientX, clientY }: MouseEvent): Point {
  const { left, top, width } = canvas.getBoundingClientRect();
  const pixel = (distance: number, size: number): number =>
    clampBetween(Math.floor((distance * canvas.width) / width), 0, size - 1);
  return [pixel(clientX - left, canvas.width), pixel(clientY - top, canvas.height)];
}

function showPointed({ drawn }: State, pointer: MouseEvent | undefined): void {
  const tile = pointer && drawn?.scene.reading.grid.tileAt(pointOf(pointer), drawn.pixels.height);
  // The last row may be filled up with tiles that the file does not have.
  const isReal = drawn && tile && tile.start < drawn.scene.shown.data.length;
  setPath("pointed", ...(isReal ? [tile.outline] : []));
  setText(element("tile", HTMLElement), isReal ? `Tile at ${offsetText(drawn, tile.start)}` : "");
}

function listenForPointing(state: State): void {
  let pointer: MouseEvent | undefined;
  const point = (event?: MouseEvent): void => {
    pointer = event;
    showPointed(state, pointer);
  };
  canvas.addEventListener("pointermove", point);
  canvas.addEventListener("pointerleave", () => point());
  state.watch(() => point(pointer));
}

function whyNoDrag({ compress, reading }: ViewScene): string | undefined {
  if (compress !== undefined) return "a compressed stream is taken whole, so nothing is selected";
  if (reading.grid.planes === 1) return undefined;
  return `each plane of ${reading.format.name} covers the whole picture; give the selection's length`;
}

/** The anchor is in the file, not on the screen, so the wheel can lengthen a drag past the view. */
function listenForDragging(state: State): void {
  let anchor: Range | undefined;
  onDrag(canvas, (event, isPress) => {
    if (!state.drawn) return;
    const { scene, pixels } = state.drawn;
    const refusal = whyNoDrag(scene);
    if (refusal) return state.tell(refusal);
    const cells = scene.reading.grid.cellsAt(pointOf(event), pixels.height);
    const here = { ...cells, start: scene.shown.start + cells.start };
    if (isPress || !anchor) anchor = event.shiftKey && scene.isSelection ? scene.taken : here;
    const start = Math.min(anchor.start, here.start);
    const ends = [anchor, here].map((range) => range.start + range.length);
    const length = Math.min(Math.max(...ends), state.file.bytes.length) - start;
    state.change(length > 0 ? { start, length } : NO_SELECTION);
  });
}

export function connectStage(state: State): void {
  // The stage's own box does not change when a wide picture gives it a scroll bar.
  const measure = (): number => {
    const { paddingTop, paddingBottom } = getComputedStyle(stage);
    return stage.offsetHeight - Number.parseFloat(paddingTop) - Number.parseFloat(paddingBottom);
  };
  state.room = measure();
  new ResizeObserver(() => {
    if (state.room === measure()) return;
    state.room = measure();
    state.change();
  }).observe(stage);
  state.watch(() => showPicture(state));
  listenForPointing(state);
  listenForDragging(state);
  stage.focus();
}
