// The script of the page's worker, which does the searches that would freeze the page. Each worker
// serves one ROM.

import { findGraphics, PaletteFinder, type Place } from "../../rom/index.js";
import type { PageRegion } from "../contents.js";

export type Request =
  | { readonly kind: "open"; readonly rom: Uint8Array; readonly regions?: readonly PageRegion[] }
  | { readonly kind: "search" }
  | { readonly kind: "palettes"; readonly place: Place };

export type Reply =
  | { readonly kind: "progress"; readonly share: number }
  | { readonly kind: "regions"; readonly regions: readonly PageRegion[] }
  | { readonly kind: "palettes"; readonly place: Place; readonly offsets: readonly number[] };

const LISTED_PALETTES = 5;

let rom: Uint8Array = new Uint8Array();
let finder = new PaletteFinder(rom);

function reply(message: Reply): void {
  postMessage(message);
}

addEventListener("message", ({ data }: MessageEvent<Request>) => {
  if (data.kind === "open") {
    rom = data.rom;
    finder = new PaletteFinder(rom, data.regions);
  } else if (data.kind === "search") {
    const regions = findGraphics(rom, {
      onProgress: (done, total) => reply({ kind: "progress", share: done / total }),
      onWarning() {},
    });
    finder = new PaletteFinder(rom, regions);
    reply({ kind: "regions", regions });
  } else {
    reply({ ...data, offsets: finder.likeliest(data.place, LISTED_PALETTES) });
  }
});
