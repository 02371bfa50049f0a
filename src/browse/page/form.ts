// The controls. Each is named after the field of the view that it sets.

import { isPlaneMap } from "../../codec/formats/plane-map.js";
import { METHODS } from "../../compress/index.js";
import { headerlessFormats, machinesWith } from "../../machines/find.js";
import { element, setText } from "./dom.js";
import { checkInside, readingOf } from "./scene.js";
import { messageOf, type State } from "./state.js";
import { jumpTo } from "./steps.js";
import { fieldNamed, NO_SELECTION, readField, type View, writeField } from "./view.js";

type Control = HTMLInputElement | HTMLSelectElement;

/** The usual direct formats of palettes that have no row. Any other can be given in the address. */
const MORE_WORDS = ["rgba5551be", "abgr1555", "rgba8888"].map((name) => ({ name }));

const reason = element("reason", HTMLElement);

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
    control.removeAttribute("aria-describedby");
  }
  setText(reason, "");
}

/** Refuses typed text that no bytes could make right, so that the picture stays on view. */
function checkChange({ view, file }: State, changes: Partial<View>): void {
  const { format, tile, block, offset, start } = changes;
  if (format ?? tile ?? block) readingOf({ ...view, ...changes });
  if (offset) checkInside(file, "the offset", offset);
  if (start) checkInside(file, "the selection's start", start);
}

function showReason(control: Control, text: string): void {
  control.ariaInvalid = "true";
  control.setAttribute("aria-describedby", reason.id);
  setText(reason, text);
  // It takes a whole line of the grid, so it goes after both fields of a line.
  const label = control.closest("label");
  const next = label?.nextElementSibling;
  const isBeside =
    next instanceof HTMLElement && next !== reason && next.offsetLeft > (label?.offsetLeft ?? 0);
  (isBeside ? next : label)?.after(reason);
  reason.scrollIntoView({ block: "nearest" });
}

function readControl(state: State, control: Control): void {
  const name = fieldNamed(control.name);
  try {
    const changes = readField(name, isCheckbox(control) ? `${control.checked}` : control.value);
    if (control.type === "text") checkChange(state, changes);
    if (changes.offset === undefined) state.change(changes);
    else state.jump(jumpTo(changes.offset));
  } catch (error) {
    // The view stays as it was, and the text stays for the user to correct.
    showReason(control, messageOf(error));
  }
}

export function connectForm(state: State): void {
  addOptions("formats", headerlessFormats());
  addOptions("methods", METHODS);
  const direct = headerlessFormats().filter(({ depths }) => depths.length === 0);
  addOptions("machines", [...machinesWith("words"), ...direct, ...MORE_WORDS]);
  const controls = [...document.querySelectorAll<Control>("input[name], select[name]")];
  for (const control of controls) {
    control.addEventListener("change", () => readControl(state, control));
  }
  const clear = element("clear", HTMLButtonElement);
  clear.addEventListener("click", () => state.change(NO_SELECTION));
  // Only a new view may overwrite what is being typed.
  state.watchFor(
    () => state.view,
    () => {
      clear.disabled = (state.view.start ?? state.view.length) === undefined;
      showControls(state, controls);
    },
  );
}
