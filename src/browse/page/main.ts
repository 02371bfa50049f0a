// The script of bit-browse's page.
//
//   view (what the user chose) -> reading, palette -> scene (which bytes) -> pixels, commands
//
// Those modules know nothing of the document. The ones that are connected here do.

import { connectAddress } from "./address.js";
import { element, setText } from "./dom.js";
import { embeddedFile } from "./file.js";
import { connectForm } from "./form.js";
import { connectKeys } from "./keys.js";
import { connectOpening } from "./opening.js";
import { connectOutput } from "./output.js";
import { connectRegions } from "./regions.js";
import { connectStage } from "./stage.js";
import { State } from "./state.js";

/** The element is taken out, so that the browser can free its text. */
function takeText(id: string): string {
  const holder = element(id, HTMLElement);
  holder.remove();
  return holder.firstChild?.nodeValue ?? "";
}

const file = embeddedFile(takeText("contents"), takeText("bytes"));
const state = new State(file, (text) => setText(element("notice", HTMLElement), text));
connectOpening(state);
connectForm(state);
connectKeys(state);
connectRegions(state);
connectOutput(state);
connectStage(state);
connectAddress(state);
