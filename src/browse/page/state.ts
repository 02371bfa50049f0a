// The page's one state. Controls change it, and every part of the page then draws itself from it.

import { FarbkitError } from "../../io/error.js";
import { printable } from "../../io/text.js";
import { forCommand, type Warn } from "../../io/wording.js";
import type { HeldFile } from "./file.js";
import { type ChosenPalette, paletteOf } from "./palette.js";
import { MAX_PIXELS, type Pixels, shownPixels } from "./pixels.js";
import { mismatchIn, readingOf, sceneOf, type ViewReading, type ViewScene } from "./scene.js";
import { USUAL_VIEW, type View } from "./view.js";

/** The message of a failure that the user can mend. Any other error is a bug, and is rethrown. */
export function messageOf(error: unknown): string {
  if (!(error instanceof FarbkitError)) throw error;
  // An error's alternative way out is left off, since the page has no control for it.
  return printable(forCommand(error.wording));
}

export class State {
  view: View = USUAL_VIEW;
  /** The file that was chosen for palettes. */
  paletteFile?: HeldFile;
  /** The window's height for the picture, in its own pixels. */
  room = 0;
  /** The last valid one, so that the keys still work in a view that fails. */
  reading: ViewReading = readingOf(USUAL_VIEW);
  /** How many rows of its grid make a page. */
  rows = 1;
  palette?: ChosenPalette;
  /** Absent if the view cannot be decoded, and `problem` says why. */
  drawn?: { readonly scene: ViewScene; readonly pixels: Pixels };
  problem = "";
  readonly #watchers: (() => void)[] = [];

  constructor(
    public file: HeldFile,
    /** Shows a line to the user, until the next one or the next change of the view. */
    readonly tell: (notice: string) => void,
  ) {}

  watch(watcher: () => void): void {
    this.#watchers.push(watcher);
  }

  change(changes: Partial<View> = {}): void {
    this.view = { ...this.view, ...changes };
    const warnings: string[] = [];
    this.problem = "";
    this.palette = undefined;
    this.drawn = undefined;
    try {
      this.#decode((message) => warnings.push(message));
    } catch (error) {
      this.problem = messageOf(error);
    }
    this.tell(warnings.join(". "));
    for (const watcher of this.#watchers) watcher();
  }

  #decode(warn: Warn): void {
    const { view, file } = this;
    this.reading = readingOf(view);
    const { width, cell, rowHeight } = this.reading.grid;
    if (width !== view.width)
      warn(`the width is rounded up to ${width}, a multiple of ${cell.width}`);
    const height = Math.min(this.room / view.zoom, MAX_PIXELS / width);
    this.rows = Math.max(1, Math.floor(height / rowHeight));
    const scene = sceneOf(view, this.reading, this.#readPalette(warn), file, this.rows);
    const mismatch = mismatchIn(scene);
    if (mismatch) warn(mismatch);
    this.drawn = { scene, pixels: shownPixels(scene, warn) };
  }

  /** Falls back on greys, because a user who hunts for a palette passes many invalid places. */
  #readPalette(warn: Warn): ViewScene["palette"] {
    try {
      this.palette = paletteOf(this.view, this.reading, this.file, this.paletteFile);
      return this.palette && { place: this.palette, colours: this.palette.colours() };
    } catch (error) {
      warn(`shown in greys, as ${messageOf(error)}`);
      return undefined;
    }
  }
}
