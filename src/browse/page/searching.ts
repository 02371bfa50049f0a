// Asks the worker for a ROM's regions, and for the palettes that suit what is on view.

import { machineOf } from "../../machines/find.js";
import type { Place } from "../../rom/index.js";
import { element } from "./dom.js";
import type { State } from "./state.js";
import { firstView } from "./steps.js";
import type { Reply, Request } from "./worker.js";

/** Palettes are sought only once the view has come to rest. */
const DELAY_MS = 150;
/** This many bytes of tiles tell well enough which indices they use. */
const SAMPLE_BYTES = 1 << 16;

/** The graphics on view, if they are tiles whose machine has palette words. */
function placeOf({ drawn }: State): Place | undefined {
  if (!drawn) return undefined;
  const { reading, taken, compress: compression } = drawn.scene;
  const { format, hasOrder } = reading;
  const length = Math.min(taken.length, SAMPLE_BYTES);
  if (!hasOrder || !machineOf(format).words) return undefined;
  return { offset: taken.start, length, format: format.name, compression };
}

function keyOf(place: Place | undefined): string {
  return JSON.stringify(place ?? null);
}

/** Starts a worker for the ROM that is open, and returns what sends it requests. */
function startWorker(state: State, signal: AbortSignal): (request: Request) => void {
  const { hack, view: opening } = state;
  const source = new Blob([element("worker", HTMLScriptElement).text], { type: "text/javascript" });
  const worker = new Worker(URL.createObjectURL(source));
  signal.addEventListener("abort", () => worker.terminate());
  const take = ({ data }: MessageEvent<Reply>): void => {
    if (data.kind === "progress") {
      hack.progress = data.share;
    } else if (data.kind === "regions") {
      hack.regions = data.regions;
      hack.progress = undefined;
      // A user who has begun to look around is not taken elsewhere.
      if (state.view === opening) state.change({ ...firstView(hack), zoom: opening.zoom });
    } else if (keyOf(data.place) === keyOf(placeOf(state))) {
      state.likelyPalettes = { format: data.place.format, offsets: data.offsets };
    }
    state.refresh();
  };
  worker.addEventListener("message", take, { signal });
  worker.addEventListener("error", ({ message }) => state.tell(`the search failed: ${message}`));
  worker.postMessage({
    kind: "open",
    rom: hack.original.rom,
    regions: hack.regions,
  } satisfies Request);
  return (request) => worker.postMessage(request);
}

export function connectSearching(state: State): void {
  let running = new AbortController();
  let send: ((request: Request) => void) | undefined;
  let timer: number | undefined;
  const ask = (request: Request): void => {
    send ??= startWorker(state, running.signal);
    send(request);
  };
  const askForPalettes = (): void => {
    window.clearTimeout(timer);
    const place = placeOf(state);
    if (place) timer = window.setTimeout(() => ask({ kind: "palettes", place }), DELAY_MS);
  };
  state.watchFor(
    () => state.hack,
    () => {
      running.abort();
      running = new AbortController();
      send = undefined;
      if (state.hack.progress !== undefined) ask({ kind: "search" });
      askForPalettes();
    },
  );
  state.watchFor(() => keyOf(placeOf(state)), askForPalettes);
}
