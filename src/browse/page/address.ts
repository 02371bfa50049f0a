// Keeps the view in the URL's fragment, so that it can be reloaded, bookmarked and passed on.

import { messageOf, type State } from "./state.js";
import { viewOfRegion } from "./steps.js";
import { fromFragment, toFragment, USUAL_VIEW, type View } from "./view.js";

/** Browsers refuse an address that changes as often as a held key repeats. */
const SETTLE_MS = 150;

function firstView({ file }: State): View {
  const region = file.regions?.at(0);
  return { ...USUAL_VIEW, ...(region && viewOfRegion(region)) };
}

function follow(state: State): void {
  const fragment = location.hash.slice(1);
  try {
    state.change(fragment === "" ? firstView(state) : fromFragment(fragment));
  } catch (error) {
    state.change(firstView(state));
    state.tell(`the view in the address is left aside: ${messageOf(error)}`);
  }
}

/** Also gives the page its first view. */
export function connectAddress(state: State): void {
  const own = state.file;
  let timer: number | undefined;
  state.watch(() => {
    window.clearTimeout(timer);
    // A reload brings back the page's own file, which another's view does not fit.
    if (state.file !== own) return;
    const keep = (): void => history.replaceState(null, "", `#${toFragment(state.view)}`);
    timer = window.setTimeout(keep, SETTLE_MS);
  });
  window.addEventListener("hashchange", () => follow(state));
  follow(state);
}
