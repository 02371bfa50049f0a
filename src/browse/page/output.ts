// What leaves the page: the two commands, and a PNG.

import { hex } from "../../io/numbers.js";
import { plural } from "../../io/text.js";
import { encodePng } from "../../picture/files/png/write.js";
import { commandsFor } from "./commands.js";
import { create, element, setText } from "./dom.js";
import { takenImage } from "./pixels.js";
import type { ViewScene } from "./scene.js";
import { messageOf, type State } from "./state.js";

const IS_WINDOWS = navigator.userAgent.includes("Windows");
const COMMANDS = ["extract", "patch"] as const;

function describe({ taken, compress, isSelection }: ViewScene): string {
  const bytes = `${plural(taken.length, "byte")} at ${hex(taken.start)}`;
  if (compress === undefined) return `${isSelection ? "Selected" : "On view"}: ${bytes}`;
  return `The whole stream: ${bytes}, which unpack to ${taken.data.length}`;
}

async function copy(state: State, command: HTMLElement): Promise<void> {
  try {
    await navigator.clipboard.writeText(command.textContent);
    state.tell("copied");
  } catch {
    getSelection()?.selectAllChildren(command);
    state.tell(
      "the browser keeps the clipboard from this page; the command is selected, so copy it by hand",
    );
  }
}

async function save(state: State, scene: ViewScene): Promise<void> {
  const link = create("a");
  link.download = commandsFor(scene, state.file.name, IS_WINDOWS).png;
  try {
    const parts = await encodePng(takenImage(scene, state.tell), state.tell);
    link.href = URL.createObjectURL(new Blob(parts, { type: "image/png" }));
    link.click();
    URL.revokeObjectURL(link.href);
  } catch (error) {
    state.tell(messageOf(error));
  }
}

export function connectOutput(state: State): void {
  const saving = element("save", HTMLButtonElement);
  saving.addEventListener("click", () => state.drawn && save(state, state.drawn.scene));
  const lines = COMMANDS.map((id) => {
    const [text, button] = [element(id, HTMLElement), element(`copy-${id}`, HTMLButtonElement)];
    button.addEventListener("click", () => copy(state, text));
    return { id, text, button };
  });
  state.watch(() => {
    const scene = state.drawn?.scene;
    const commands = scene && commandsFor(scene, state.file.name, IS_WINDOWS);
    for (const { id, text, button } of lines) {
      setText(text, commands?.[id] ?? "");
      button.disabled = !scene;
    }
    saving.disabled = !scene;
    setText(element("taken", HTMLElement), scene ? describe(scene) : "");
  });
}
