// The script of bit-browse's page.
//
//   ROM + edits -> hack (the ROM as it is now)
//   hack + view (what the user chose) -> reading, palette -> scene (which bytes) -> pixels, commands
//   scene + an edited picture -> one more edit
//
// Those modules do not use the DOM. Only the ones that are connected at the end of this file do.

import type { PageContents } from "../contents.js";
import { connectAddress } from "./address.js";
import { element, setText } from "./dom.js";
import { connectEditing } from "./editing.js";
import { fromBase64, HeldFile, romOf } from "./file.js";
import { connectForm } from "./form.js";
import { Hack } from "./hack.js";
import { connectKeys } from "./keys.js";
import { connectOpening } from "./opening.js";
import { connectOutput } from "./output.js";
import { connectRegions } from "./regions.js";
import { connectSearching } from "./searching.js";
import { connectStage } from "./stage.js";
import { State } from "./state.js";
import { connectSwatches } from "./swatches.js";

/** The element is taken out, so that the browser can free its text. */
function takeText(id: string): string {
  const holder = element(id, HTMLElement);
  holder.remove();
  return holder.firstChild?.nodeValue ?? "";
}

async function start(): Promise<void> {
  const { name, regions }: PageContents = JSON.parse(takeText("contents"));
  const hack = new Hack(await romOf(new HeldFile(name, fromBase64(takeText("bytes")))), regions);
  const state = new State(hack, (text) => setText(element("notice", HTMLElement), text));
  connectOpening(state);
  connectForm(state);
  connectSwatches(state);
  connectKeys(state);
  connectRegions(state);
  connectOutput(state);
  connectEditing(state);
  connectSearching(state);
  connectStage(state);
  connectAddress(state);
}

start();
