// The script of bit-browse's page.
//
//   view (what the user chose) -> reading, palette -> scene (which bytes) -> pixels, commands
//
// Those modules do not use the DOM. Only the ones that are connected at the end of this file do.

import { element, setText } from "./dom.js";
import { embeddedFile } from "./file.js";
import { connectForm } from "./form.js";
import { connectKeys } from "./keys.js";
import { connectOpening } from "./opening.js";
import { connectOutput } from "./output.js";
import { connectRegions } from "./regions.js";
import { connectStage } from "./stage.js";
import { messageOf, State } from "./state.js";
import { viewOfRegion } from "./steps.js";
import { fromFragment, toFragment, USUAL_VIEW, type View } from "./view.js";

/** Browsers refuse to change the address as often as a held key repeats, so changes wait. */
const ADDRESS_DELAY_MS = 150;

function firstView({ file }: State): View {
  const region = file.regions?.at(0);
  return { ...USUAL_VIEW, ...(region && viewOfRegion(region)) };
}

function showAddress(state: State): void {
  const fragment = location.hash.slice(1);
  try {
    state.change(fragment === "" ? firstView(state) : fromFragment(fragment));
  } catch (error) {
    state.change(firstView(state));
    state.tell(`the view in the address is left aside: ${messageOf(error)}`);
  }
}

/**
 * Keeps the view in the URL's fragment, so that it can be reloaded, bookmarked and passed on. This
 * also gives the page its first view.
 */
function connectAddress(state: State): void {
  const own = state.file;
  let timer: number | undefined;
  state.watch(() => {
    window.clearTimeout(timer);
    // A reload brings back the embedded file, so the view of another file is not kept.
    if (state.file !== own) return;
    const keep = (): void => history.replaceState(null, "", `#${toFragment(state.view)}`);
    timer = window.setTimeout(keep, ADDRESS_DELAY_MS);
  });
  window.addEventListener("hashchange", () => showAddress(state));
  showAddress(state);
}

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
