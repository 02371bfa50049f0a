// The controls. Each is named after the field of the view that it sets.

import { isPlaneMap } from "../../codec/formats/plane-map.js";
import { METHODS } from "../../compress/index.js";
import { headerlessFormats, machinesWith } from "../../machines/find.js";
import { stripOf } from "../../picture/image.js";
import { element, paint } from "./dom.js";
import { sceneColours } from "./pixels.js";
import { messageOf, type State } from "./state.js";
import { jumpTo } from "./steps.js";
import { fieldNamed, NO_SELECTION, readField, type View, writeField } from "./view.js";

type Control = HTMLInputElement | HTMLSelectElement;

const SWATCHES_ACROSS = 16;

function addOptions(id: string, items: readonly { name: string; description?: string }[]): void {
  const options = items.map(
    ({ name, description }) => new Option(description ? `${name}: ${description}` : name, name),
  );
  element(id, HTMLSelectElement).append(...options);
}

function isCheckbox(control: Control): control is HTMLInputElement {
  return control.type === "checkbox";
}

/** Whether each field affects the view at present. Those not listed always do. */
function relevantFields({ view, reading }: State): Partial<Record<keyof View, boolean>> {
  const hasPalette = reading.depth !== undefined;
  const hasWords = hasPalette && (view.palette === "words" || view.palette === "other-words");
  return {
    tile: isPlaneMap(view.format),
    depth: reading.format.depths.length > 1,
    block: reading.hasOrder,
    columns: reading.hasOrder,
    palette: hasPalette,
    machine: hasWords,
    paletteOffset: hasWords,
    paletteStart: hasPalette && view.palette === "file",
    start: view.compress === undefined,
    length: view.compress === undefined,
  };
}

function showControls(state: State, controls: readonly Control[]): void {
  const { format, depth } = state.reading;
  const view = { ...state.view, depth };
  const isRelevant = relevantFields(state);
  for (const option of element("depths", HTMLSelectElement).options) {
    option.disabled = !format.depths.includes(Number(option.value));
  }
  for (const control of controls) {
    const name = fieldNamed(control.name);
    if (isCheckbox(control)) control.checked = view[name] === true;
    else control.value = writeField(view, name);
    // The list of formats has no entry for a plane map, and falls back on its first.
    if (control instanceof HTMLSelectElement && control.selectedIndex < 0) control.value = "";
    control.disabled = isRelevant[name] === false;
    control.ariaInvalid = null;
  }
}

function showSwatches({ drawn }: State, canvas: HTMLCanvasElement): void {
  const colours = drawn ? sceneColours(drawn.scene) : [];
  canvas.hidden = colours.length === 0;
  if (canvas.hidden) return;
  const width = Math.min(colours.length, SWATCHES_ACROSS);
  const data = Uint8ClampedArray.from(stripOf(colours).data, (value) => value >> 8);
  paint(canvas, { width, height: colours.length / width, data });
}

function readControl(state: State, control: Control): void {
  const name = fieldNamed(control.name);
  try {
    const changes = readField(name, isCheckbox(control) ? `${control.checked}` : control.value);
    state.change(changes.offset === undefined ? changes : jumpTo(changes.offset));
  } catch (error) {
    // The view stays as it was, and the text stays for the user to correct.
    control.ariaInvalid = "true";
    state.tell(messageOf(error));
  }
}

export function connectForm(state: State): void {
  addOptions("formats", headerlessFormats());
  addOptions("methods", METHODS);
  addOptions("machines", machinesWith("words"));
  const controls = [...document.querySelectorAll<Control>("input[name], select[name]")];
  for (const control of controls) {
    control.addEventListener("change", () => readControl(state, control));
  }
  const clear = element("clear", HTMLButtonElement);
  clear.addEventListener("click", () => state.change(NO_SELECTION));
  state.watch(() => {
    clear.disabled = (state.view.start ?? state.view.length) === undefined;
    showControls(state, controls);
    showSwatches(state, element("swatches", HTMLCanvasElement));
  });
}
