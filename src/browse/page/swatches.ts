// The colours in use, and the likely palettes to pick from.

import { hex } from "../../io/numbers.js";
import { stripOf } from "../../picture/image.js";
import type { Rgba } from "../../picture/rgba.js";
import { create, element, paint } from "./dom.js";
import { coloursAt } from "./palette.js";
import { sceneColours } from "./pixels.js";
import type { State } from "./state.js";
import { viewOfPalette } from "./steps.js";

const ACROSS = 16;

function paintColours(canvas: HTMLCanvasElement, colours: readonly Rgba[]): void {
  canvas.hidden = colours.length === 0;
  if (canvas.hidden) return;
  const width = Math.min(colours.length, ACROSS);
  const data = Uint8ClampedArray.from(stripOf(colours).data, (value) => value >> 8);
  paint(canvas, { width, height: colours.length / width, data });
}

function buttonFor(state: State, offset: number): HTMLButtonElement {
  const { format, depth = 0 } = state.reading;
  const canvas = create("canvas");
  paintColours(canvas, coloursAt(state.file, format.name, offset, Math.min(2 ** depth, ACROSS)));
  const button = create("button", hex(offset), canvas);
  button.value = `${offset}`;
  button.ariaLabel = `The palette at ${hex(offset)}`;
  button.addEventListener("click", () => state.change(viewOfPalette(offset)));
  return button;
}

export function connectSwatches(state: State): void {
  const list = element("likely", HTMLElement);
  state.watchFor(
    () => [state.reading.format.name, ...state.offeredPalettes].join(),
    () => {
      list.replaceChildren(...state.offeredPalettes.map((offset) => buttonFor(state, offset)));
    },
  );
  state.watch(() => {
    const { drawn, view } = state;
    paintColours(element("swatches", HTMLCanvasElement), drawn ? sceneColours(drawn.scene) : []);
    for (const button of list.querySelectorAll("button"))
      button.ariaPressed = `${view.palette === "words" && view.paletteOffset === Number(button.value)}`;
  });
}
