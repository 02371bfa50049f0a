import { resolve } from "node:path";
import { copy, type Sink } from "../../io/bytes.js";
import { attempt } from "../../io/descriptor.js";
import { fail } from "../../io/error.js";
import { Files } from "../../io/files.js";
import { followLinks, stateOf } from "../../io/identity.js";
import type { OpenFile } from "../../io/input.js";
import { checkFolderOf, isReplaceable, OutputNames } from "../../io/output-file.js";
import { Spool } from "../../io/spool.js";
import type { Losses } from "../../io/update-file.js";

/** The files of a pipeline, which holds back what its commands write until all have succeeded. */
export class HeldFiles extends Files {
  /** A patch takes turns with other runs, so it cannot be held back. It must come last. */
  isLastCommand = false;
  readonly #held: { readonly name: string; readonly spool: Spool }[] = [];
  readonly #heldNames = new OutputNames();
  /** The `#keyOf` each held file. */
  readonly #heldKeys = new Set<string>();
  readonly #outer: Files;

  constructor(outer: Files) {
    super(outer.directory);
    this.#outer = outer;
  }

  /** A held file is not on the disk yet, so a later command would get its old bytes, or none. */
  override openForReading(name: string): OpenFile {
    if (!this.#heldKeys.has(this.#keyOf(name))) return super.openForReading(name);
    fail(
      "usage",
      `${name} is not written until the pipeline ends; read it in a second farbkit run`,
    );
  }

  override replace(names: readonly string[], produce: (sinks: Sink[]) => void): void {
    this.checkOutputs(names);
    for (const name of names) this.#claim(name);
    const spools = names.map(() => new Spool());
    try {
      produce(spools);
    } catch (error) {
      for (const spool of spools) spool.close();
      throw error;
    }
    this.#held.push(...names.map((name, i) => ({ name, spool: spools[i] })));
    for (const name of names) this.#heldKeys.add(this.#keyOf(name));
  }

  override update(name: string, newBytes: () => Uint8Array): Promise<Losses> {
    if (this.isLastCommand) return super.update(name, newBytes);
    fail("usage", `only the last command can patch ${name} in place; end the pipeline there`);
  }

  override deferInterrupts(): void {
    this.#outer.deferInterrupts();
  }

  commit(): void {
    super.replace(
      this.#held.map(({ name }) => name),
      (sinks) => {
        for (const [i, { spool }] of this.#held.entries()) copy(spool, sinks[i]);
      },
    );
  }

  close(): void {
    for (const { spool } of this.#held) spool.close();
  }

  /** Refuses a bad name now, since by the time of `commit` a patch may have been made. */
  #claim(name: string): void {
    const path = this.pathOf(name);
    this.#heldNames.add({ name, path });
    attempt("write", name, () => isReplaceable(path) && checkFolderOf(followLinks(path), name));
  }

  #keyOf(name: string): string {
    const path = this.pathOf(name);
    return stateOf(path)?.identity ?? resolve(path);
  }
}
