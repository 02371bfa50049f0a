// What leaves the page: the two commands, and a PNG.

import { hex } from "../../io/numbers.js";
import { plural } from "../../io/text.js";
import type { Warn } from "../../io/wording.js";
import { encodePng } from "../../picture/files/png/write.js";
import { commandsFor, pictureName } from "./commands.js";
import { download, element, setText } from "./dom.js";
import { takenImage } from "./pixels.js";
import { notePicture } from "./put-back.js";
import type { ViewScene } from "./scene.js";
import type { State } from "./state.js";
import { storeEdits } from "./storage.js";

const IS_WINDOWS = navigator.userAgent.includes("Windows");
const COMMANDS = ["extract", "patch"] as const;

function describe({ taken, compress, isSelection }: ViewScene): string {
  const bytes = `${plural(taken.length, "byte")} at ${hex(taken.start)}`;
  if (compress === undefined) return `${isSelection ? "Selected" : "On view"}: ${bytes}`;
  return `The whole stream: ${bytes}, which unpack to ${taken.data.length}`;
}

/** The page cannot see what a command does to the file, and a picture saved afterwards would undo it. */
function snapshotWarning({ file }: State): string {
  return `this page does not see what commands write to ${file.name}, so open that again after each, or a picture saved here will undo them`;
}

function takeOut(state: State, scene: ViewScene): void {
  notePicture(state, scene);
  storeEdits(state.hack);
}

async function copy(command: HTMLElement, say: Warn): Promise<void> {
  try {
    await navigator.clipboard.writeText(command.textContent);
    say("copied");
  } catch {
    getSelection()?.selectAllChildren(command);
    say(
      "the browser keeps the clipboard from this page; the command is selected, so copy it by hand",
    );
  }
}

async function save(state: State, scene: ViewScene, say: Warn): Promise<void> {
  download(pictureName(scene, state.file.name), await encodePng(takenImage(scene, say), say));
  takeOut(state, scene);
  say(`edit it, and drop it here; ${snapshotWarning(state)}`);
}

export function connectOutput(state: State): void {
  const saving = element("save", HTMLButtonElement);
  const onClick = (
    button: HTMLElement,
    act: (scene: ViewScene, say: Warn) => Promise<void>,
  ): void =>
    button.addEventListener("click", () =>
      state.attempt((say) => state.drawn && act(state.drawn.scene, say)),
    );
  onClick(saving, (scene, say) => save(state, scene, say));
  const lines = COMMANDS.map((id) => {
    const [text, button] = [element(id, HTMLElement), element(`copy-${id}`, HTMLButtonElement)];
    onClick(button, async (scene, say) => {
      await copy(text, say);
      if (id === "extract") takeOut(state, scene);
      else say(snapshotWarning(state));
      if (state.hack.edits.length > 0) say("the file itself lacks the edits of this page");
    });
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
