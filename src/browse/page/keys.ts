// Connects the table of steps to the keyboard and the wheel, and lists it as buttons.

import { create, element } from "./dom.js";
import type { State } from "./state.js";
import { type Direction, STEPS, type StepControl } from "./steps.js";
import { NO_SELECTION } from "./view.js";

const KEY_CAPS: Readonly<Record<string, string | undefined>> = {
  ArrowLeft: "←",
  ArrowRight: "→",
  ArrowUp: "↑",
  ArrowDown: "↓",
  PageUp: "PgUp",
  PageDown: "PgDn",
};

/** A notch of a wheel is more than this many pixels. A touchpad sends many smaller turns. */
const NOTCH = 40;

type Take = (step: StepControl, direction: Direction, isRepeat?: boolean) => void;

function listSteps(take: Take): void {
  const rows = STEPS.map((step) => {
    const buttons = step.keys.map((key, i) => {
      const cap = KEY_CAPS[key] ?? key;
      const button = create("button", cap);
      button.ariaLabel = `${step.label}, ${i === 0 ? "back" : "forward"} (${cap})`;
      button.addEventListener("click", () => take(step, i === 0 ? -1 : 1));
      return create("td", button);
    });
    const wheel = step.wheel ? step.wheel.join("+") || "alone" : "";
    const label = Object.assign(create("th", step.label), { scope: "row" });
    return create("tr", label, ...buttons, create("td", wheel));
  });
  element("steps", HTMLTableSectionElement).append(...rows);
}

/** Whether a key is for the control that has the focus. A list leaves letters to the steps. */
function isForControl({ target, key }: KeyboardEvent): boolean {
  if (target instanceof HTMLInputElement) return target.type === "text";
  return target instanceof HTMLSelectElement && key.length > 1;
}

function listenForKeys(state: State, stage: HTMLElement, take: Take): void {
  document.addEventListener("keydown", (event) => {
    const { key } = event;
    if (key === "Escape") {
      if (!isForControl(event)) state.change(NO_SELECTION);
      stage.focus();
    }
    const isUndo = (event.ctrlKey || event.metaKey) && /^[zy]$/i.test(key);
    if (isUndo && !isForControl(event))
      element(
        key.toLowerCase() === "z" && !event.shiftKey ? "undo" : "redo",
        HTMLButtonElement,
      ).click();
    // Many keyboards type brackets with AltGr, which Windows reports as Ctrl and Alt.
    const isShortcut = event.metaKey || event.ctrlKey || (event.altKey && key.length > 1);
    if (isForControl(event) || (isShortcut && !event.getModifierState("AltGraph"))) return;
    const step = STEPS.find(({ keys }) => keys.includes(key));
    if (!step) return;
    event.preventDefault();
    take(step, key === step.keys[0] ? -1 : 1, event.repeat);
  });
}

function listenForWheel(stage: HTMLElement, take: Take): void {
  let turned = 0;
  const turn = (event: WheelEvent): void => {
    const { ctrlKey, altKey, shiftKey, deltaX, deltaY } = event;
    // With Shift, a browser turns the wheel sideways. Without it, sideways scrolls a wide picture.
    if (!shiftKey && Math.abs(deltaX) > Math.abs(deltaY)) return;
    const held = [ctrlKey && "Ctrl", altKey && "Alt", shiftKey && "Shift"].filter(Boolean);
    const step = STEPS.find(({ wheel }) => wheel?.join() === held.join());
    if (!step) return;
    event.preventDefault();
    turned += (deltaY || deltaX) * (event.deltaMode === event.DOM_DELTA_PIXEL ? 1 : NOTCH);
    if (Math.abs(turned) < NOTCH) return;
    take(step, turned > 0 === !step.growsUpward ? 1 : -1);
    turned = 0;
  };
  stage.addEventListener("wheel", turn, { passive: false });
}

export function connectKeys(state: State): void {
  const stage = element("stage", HTMLElement);
  const take: Take = (step, direction, isRepeat) => {
    const changes = step.take(state, direction);
    // A held key makes one entry in the history.
    if (step.isJump && !isRepeat) state.jump(changes);
    else state.change(changes);
  };
  listSteps(take);
  listenForKeys(state, stage, take);
  listenForWheel(stage, take);
}
