// Choosing and dropping files.

import { plural, printable } from "../../io/text.js";
import { element, setText } from "./dom.js";
import { chosenFile, type HeldFile } from "./file.js";
import { messageOf, type State } from "./state.js";
import { jumpTo } from "./steps.js";

function browse(state: State, file: HeldFile): void {
  state.file = file;
  state.change({ ...jumpTo(0), compress: undefined });
}

function takePalette(state: State, file: HeldFile): void {
  state.paletteFile = file;
  const palette = state.view.palette === "other-words" ? "other-words" : "file";
  state.change({ palette, paletteOffset: 0, paletteStart: 0 });
}

async function open(state: State, use: typeof browse, files?: FileList | null): Promise<void> {
  if (!files?.length) return;
  if (files.length > 1) return state.tell(`that is ${files.length} files; drop one`);
  try {
    use(state, await chosenFile(files[0]));
  } catch (error) {
    state.tell(messageOf(error));
  }
}

function connectChooser(state: State, id: string, use: typeof browse): void {
  const input = element(id, HTMLInputElement);
  element(`choose-${id}`, HTMLButtonElement).addEventListener("click", () => input.click());
  input.addEventListener("change", async () => {
    await open(state, use, input.files);
    // Otherwise, choosing the same file again after patching it would not count as a change.
    input.value = "";
  });
}

export function connectOpening(state: State): void {
  connectChooser(state, "file", browse);
  connectChooser(state, "palette-file", takePalette);
  document.addEventListener("dragover", (event) => event.preventDefault());
  document.addEventListener("drop", (event) => {
    event.preventDefault();
    const isPalette = event.composedPath().includes(element("palette", HTMLFieldSetElement));
    open(state, isPalette ? takePalette : browse, event.dataTransfer?.files);
  });
  state.watch(() => {
    const { file, paletteFile } = state;
    document.title = `${printable(file.name)} - bit-browse`;
    setText(element("name", HTMLElement), printable(file.name));
    setText(element("size", HTMLElement), plural(file.bytes.length, "byte"));
    setText(element("palette-name", HTMLElement), printable(paletteFile?.name ?? ""));
  });
}
