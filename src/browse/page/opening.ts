// Choosing and dropping files.

import { fail } from "../../io/error.js";
import { plural, printable } from "../../io/text.js";
import type { Warn } from "../../io/wording.js";
import { patchKindOf, readRomHeader } from "../../rom/index.js";
import { element, setText } from "./dom.js";
import { takePicture } from "./editing.js";
import { chosenFile, type HeldFile, romOf } from "./file.js";
import { Hack } from "./hack.js";
import { messageOf, type State } from "./state.js";
import { firstView } from "./steps.js";

type Use = (state: State, file: HeldFile, say: Warn) => void | Promise<void>;

async function browse(state: State, file: HeldFile): Promise<void> {
  if (patchKindOf(file.bytes))
    fail(
      "usage",
      `${file.name} is a patch; apply it with bit-patch, and open the ROM that it gives`,
    );
  const hack = new Hack(await romOf(file));
  hack.progress = 0;
  state.jump({ ...firstView(hack), zoom: state.view.zoom }, hack);
}

function takePalette(state: State, file: HeldFile): void {
  state.paletteFile = file;
  const palette = state.view.palette === "other-words" ? "other-words" : "file";
  state.change({ palette, paletteOffset: 0, paletteStart: 0 });
}

function open(state: State, use: Use, files: readonly File[]): Promise<void> {
  return state.attempt(async (say) => {
    if (files.length > 1 && use !== takePicture)
      fail("usage", `that is ${files.length} files; drop one`);
    // A picture that is refused must not keep out those after it.
    for (const file of files) {
      try {
        await use(state, await chosenFile(file), say);
      } catch (error) {
        say(messageOf(error));
      }
    }
  });
}

function connectChooser(state: State, id: string, use: Use): void {
  const input = element(id, HTMLInputElement);
  element(`choose-${id}`, HTMLButtonElement).addEventListener("click", () => input.click());
  input.addEventListener("change", () => {
    open(state, use, [...(input.files ?? [])]);
    // Otherwise, choosing the same file again after changing it would not count as a change.
    input.value = "";
  });
}

function useOfDrop(event: DragEvent, files: readonly File[]): Use {
  if (event.composedPath().includes(element("palette", HTMLFieldSetElement))) return takePalette;
  return files.every(({ name }) => /\.(png|gif|bmp|jpe?g|ase(prite)?)$/i.test(name))
    ? takePicture
    : browse;
}

function showRom({ original: { name, rom, form } }: Hack): void {
  const facts = [readRomHeader(rom)?.machine, plural(rom.length, "byte"), form];
  document.title = `${printable(name)} - bit-browse`;
  setText(element("name", HTMLElement), printable(name));
  setText(element("size", HTMLElement), facts.filter(Boolean).join(", "));
}

export function connectOpening(state: State): void {
  connectChooser(state, "file", browse);
  connectChooser(state, "palette-file", takePalette);
  connectChooser(state, "edited", takePicture);
  document.addEventListener("dragover", (event) => event.preventDefault());
  document.addEventListener("drop", (event) => {
    event.preventDefault();
    const files = [...(event.dataTransfer?.files ?? [])];
    open(state, useOfDrop(event, files), files);
  });
  state.watchFor(
    () => state.hack,
    () => showRom(state.hack),
  );
  state.watch(() =>
    setText(element("palette-name", HTMLElement), printable(state.paletteFile?.name ?? "")),
  );
}
