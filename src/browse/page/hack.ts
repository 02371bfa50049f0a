import type { Warn } from "../../io/wording.js";
import type { RomFile } from "../../rom/index.js";
import type { PageRegion } from "../contents.js";
import { type Edit, editedRom, type MovedBytes } from "./edits.js";
import { HeldFile } from "./file.js";

/** A ROM that is open in the page, and all that the user has done to it. */
export class Hack {
  /** The plain ROM, with the edits. */
  file: HeldFile;
  edits: readonly Edit[] = [];
  /** What the edits changed besides their own bytes. */
  notes: readonly string[] = [];
  moved: readonly MovedBytes[] = [];
  /** The edits that were undone, the latest last. */
  undone: readonly Edit[] = [];
  /** The view of each picture that was taken out, as a fragment, under the picture's name. */
  pictures = new Map<string, string>();
  /** From 0 to 1, while the ROM is being searched. */
  progress?: number;

  constructor(
    readonly original: RomFile,
    /** In order of their offsets. Absent if nobody has searched. */
    public regions?: readonly PageRegion[],
  ) {
    this.file = new HeldFile(original.name, original.rom);
  }

  /** Changes nothing if the ROM cannot take them. */
  setEdits(edits: readonly Edit[], warn: Warn, undone: readonly Edit[] = []): void {
    const { name, rom } = this.original;
    const { bytes, notes, moved } = editedRom(rom, edits, warn);
    this.file = new HeldFile(name, bytes, edits, rom);
    this.edits = edits;
    this.notes = notes;
    this.moved = moved;
    this.undone = undone;
  }

  undo(warn: Warn): void {
    this.setEdits(this.edits.slice(0, -1), warn, [...this.undone, ...this.edits.slice(-1)]);
  }

  redo(warn: Warn): void {
    this.setEdits([...this.edits, ...this.undone.slice(-1)], warn, this.undone.slice(0, -1));
  }
}
