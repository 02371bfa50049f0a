// Keeps the view in the browser's history, so that Back goes to the view before a jump. For the page's
// own ROM it is also in the URL's fragment, so that it can be reloaded, bookmarked and passed on.

import type { Hack } from "./hack.js";
import { messageOf, type State } from "./state.js";
import { firstView } from "./steps.js";
import { fromFragment, toFragment, type View } from "./view.js";

/** Browsers refuse to change the address as often as a held key repeats, so changes wait. */
const DELAY_MS = 150;

/** What an entry of the history holds for a ROM that the user opened. */
interface Entry {
  readonly id: number;
  readonly fragment: string;
}

/** This also gives the page its first view. */
export function connectAddress(state: State): void {
  const own = state.hack;
  /** The ids are random, since the history outlives a reload, and these ROMs do not. */
  const ids = new Map<Hack, number>();
  let timer: number | undefined;

  const record = (how: "pushState" | "replaceState", hack: Hack, view: View): void => {
    window.clearTimeout(timer);
    const fragment = toFragment(view);
    if (hack === own) {
      history[how](null, "", `#${fragment}`);
    } else {
      const entry: Entry = { id: ids.get(hack) ?? Math.random(), fragment };
      ids.set(hack, entry.id);
      history[how](entry, "", location.href.replace(/#.*/s, ""));
    }
  };

  const follow = (): void => {
    const entry: Entry | null = history.state;
    const opened = [...ids].find(([, id]) => id === entry?.id)?.[0];
    const fragment = opened && entry ? entry.fragment : location.hash.slice(1);
    state.hack = opened ?? own;
    try {
      state.change(fragment === "" ? firstView(state.hack) : fromFragment(fragment));
    } catch (error) {
      state.change(firstView(state.hack));
      state.tell(`the view in the address is left aside: ${messageOf(error)}`);
    }
  };

  state.watch(() => {
    window.clearTimeout(timer);
    timer = window.setTimeout(() => record("replaceState", state.hack, state.view), DELAY_MS);
  });
  state.onJump = (hack, view) => {
    if (hack === state.hack && toFragment(view) === toFragment(state.view)) return;
    record("replaceState", hack, view);
    record("pushState", state.hack, state.view);
  };
  window.addEventListener("popstate", follow);
  follow();
}
