// The round of editing: a picture goes out, comes back, can be undone, and the result is downloaded.

import { fail } from "../../io/error.js";
import { hex } from "../../io/numbers.js";
import { plural, printable } from "../../io/text.js";
import type { Warn } from "../../io/wording.js";
import { reporterFor } from "../../picture/files/kind.js";
import { isPng } from "../../picture/files/png/chunks.js";
import { readPngWith } from "../../picture/files/png/read.js";
import { findPatchKind, patchBetween } from "../../rom/index.js";
import { create, download, element, setText } from "./dom.js";
import type { HeldFile } from "./file.js";
import type { Hack } from "./hack.js";
import { putBack } from "./put-back.js";
import type { State } from "./state.js";
import { keyOf, restoreEdits, storeEdits } from "./storage.js";
import { inflate } from "./zlib.js";

const DOWNLOADS = ["rom", "bps", "ips"] as const;

/** The ROMs whose edits would be lost with the page. */
const unstored = new Set<Hack>();

/** Stores the edits, and shows them. */
function keep(state: State, say: Warn): void {
  const { hack } = state;
  if (storeEdits(hack) || hack.edits.length === 0) {
    unstored.delete(hack);
  } else {
    unstored.add(hack);
    say("the browser will not keep these edits, so download them before you leave");
  }
  state.change();
}

/** Brings back the edits that the browser has kept for the ROM, unless the page has later ones. */
function restore(state: State): Promise<void> {
  return state.attempt((say) => {
    const { hack } = state;
    if (unstored.has(hack) || !restoreEdits(hack, say)) return;
    if (hack.edits.length > 0)
      say(`this browser has kept ${plural(hack.edits.length, "edit")} of this ROM`);
    state.change();
  });
}

export async function takePicture(
  state: State,
  { name, bytes }: HeldFile,
  say: Warn,
): Promise<void> {
  if (!isPng(bytes)) fail("read", `${name} is not a PNG; save it as one`);
  const report = reporterFor({ name: "PNG" }, name, say);
  const picture = await readPngWith(bytes, report, (packed, length) =>
    inflate(packed, "deflate", length),
  );
  putBack(state, name, picture, say);
  keep(state, say);
}

function downloadHack(
  { original, file }: Hack,
  kind: (typeof DOWNLOADS)[number],
  warn: Warn,
): void {
  const name = (original.nameInZip ?? original.name).replace(/^.*[\\/]/s, "");
  const [, stem, extension = ""] = /^(.*?)(\.\w+)?$/s.exec(name) ?? [];
  if (kind === "rom") download(`${stem}-hack${extension}`, [original.store(file.bytes)]);
  else
    download(`${stem}-hack.${kind}`, [
      patchBetween(original, file.bytes, findPatchKind(kind), warn),
    ]);
}

function showEdits({ edits, notes }: Hack): void {
  const lines = edits.map(({ offset, picture }) => `${hex(offset)} ${picture}`);
  element("edits", HTMLOListElement).replaceChildren(
    ...lines.map((line) => create("li", printable(line))),
  );
  const help = "Save a PNG, edit it, and drop it on the page.";
  setText(element("edit-notes", HTMLElement), edits.length > 0 ? notes.join("; ") : help);
}

function connectButton(
  state: State,
  id: string,
  isEnabled: () => boolean,
  act: (say: Warn) => void,
): void {
  const button = element(id, HTMLButtonElement);
  button.addEventListener("click", () => state.attempt(act));
  state.watch(() => {
    button.disabled = !isEnabled();
  });
}

export function connectEditing(state: State): void {
  const hasEdits = (): boolean => state.hack.edits.length > 0;
  connectButton(state, "undo", hasEdits, (say) => {
    state.hack.undo(say);
    keep(state, say);
  });
  connectButton(
    state,
    "redo",
    () => state.hack.undone.length > 0,
    (say) => {
      state.hack.redo(say);
      keep(state, say);
    },
  );
  for (const kind of DOWNLOADS)
    connectButton(state, `download-${kind}`, hasEdits, (say) =>
      downloadHack(state.hack, kind, say),
    );
  state.watchFor(
    () => state.file,
    () => showEdits(state.hack),
  );
  // One ROM may be open twice, in this tab's history or in another tab. Each would otherwise store
  // its own edits over the other's.
  state.watchFor(
    () => state.hack,
    () => restore(state),
  );
  window.addEventListener("storage", ({ key }) => key === keyOf(state.hack) && restore(state));
  window.addEventListener("beforeunload", (event) => unstored.size > 0 && event.preventDefault());
}
