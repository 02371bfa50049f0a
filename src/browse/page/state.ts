// The page's one state. Controls change it, and every part of the page then draws itself from it.

import { FarbkitError } from "../../io/error.js";
import { printable } from "../../io/text.js";
import { forCommand, type Warn } from "../../io/wording.js";
import { machineOf } from "../../machines/find.js";
import { contrastColours, lacksContrast } from "./contrast.js";
import type { HeldFile } from "./file.js";
import type { Hack } from "./hack.js";
import { type ChosenPalette, paletteOf } from "./palette.js";
import { indexCounts, MAX_PIXELS, type Pixels, shownPixels } from "./pixels.js";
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
  /** The latest that the worker has found, for graphics of this format. */
  likelyPalettes?: { readonly format: string; readonly offsets: readonly number[] };
  /** Is told where each jump came from. */
  onJump?: (hack: Hack, view: View) => void;
  #hack: Hack;
  readonly #watchers: (() => void)[] = [];

  constructor(
    hack: Hack,
    /** Shows a line to the user, until the next one or the next change of the view. */
    readonly tell: (notice: string) => void,
  ) {
    this.#hack = hack;
  }

  get hack(): Hack {
    return this.#hack;
  }

  set hack(hack: Hack) {
    if (hack !== this.#hack) this.likelyPalettes = undefined;
    this.#hack = hack;
  }

  get file(): HeldFile {
    return this.hack.file;
  }

  /** The offsets of the palettes to pick from. They stay on offer while the next are being sought. */
  get offeredPalettes(): readonly number[] {
    const { likelyPalettes: likely, reading } = this;
    return likely?.format === reading.format.name ? likely.offsets : [];
  }

  watch(watcher: () => void): void {
    this.#watchers.push(watcher);
  }

  /** For a watcher that has work to do only when `subject` gives another value. */
  watchFor(subject: () => unknown, watcher: () => void): void {
    let last: unknown;
    this.watch(() => {
      if (last === subject()) return;
      last = subject();
      watcher();
    });
  }

  /** Runs the watchers, after a change that leaves the picture as it is. */
  refresh(): void {
    for (const watcher of this.#watchers) watcher();
  }

  /** Does something for the user, and then shows all that it had to say, or why it failed. */
  async attempt(action: (say: Warn) => void | Promise<void>): Promise<void> {
    const lines = new Set<string>();
    try {
      await action((message) => lines.add(printable(forCommand(message))));
    } catch (error) {
      lines.add(messageOf(error));
    }
    if (lines.size > 0) this.tell([...lines].join(". "));
  }

  /** A change that the browser's Back button can take back. It may be to another ROM. */
  jump(changes: Partial<View>, hack = this.hack): void {
    const from = [this.hack, this.view] as const;
    this.hack = hack;
    this.change(changes);
    this.onJump?.(...from);
  }

  /** With no changes, it draws the same view again. */
  change(changes?: Partial<View>): void {
    if (changes) this.view = { ...this.view, ...changes };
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
    this.refresh();
  }

  #decode(warn: Warn): void {
    const { view, file } = this;
    this.reading = readingOf(view);
    const { width, cell, rowHeight } = this.reading.grid;
    if (width !== view.width)
      warn(`the width is rounded up to ${width}, a multiple of ${cell.width}`);
    const height = Math.min(this.room / view.zoom, MAX_PIXELS / width);
    this.rows = Math.max(1, Math.floor(height / rowHeight));
    const plain = sceneOf(view, this.reading, this.#readPalette(warn), file, this.rows);
    const scene = { ...plain, palette: plain.palette ?? this.#contrastFor(plain) };
    const mismatch = mismatchIn(scene);
    if (mismatch) warn(mismatch);
    this.drawn = { scene, pixels: shownPixels(scene, warn) };
  }

  /** A display's colours are its own, and its pictures go back by those. */
  #contrastFor(scene: ViewScene): ViewScene["palette"] {
    const { format, isIndexed, depth = 0 } = scene.reading;
    const { palette } = this.view;
    if (!isIndexed || machineOf(format).noPalette) return undefined;
    const isWanted =
      palette === "contrast" || (palette === "auto" && lacksContrast(indexCounts(scene)));
    return isWanted ? { colours: contrastColours(2 ** depth) } : undefined;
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
