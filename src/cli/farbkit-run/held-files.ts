import { copy, type Sink } from "../../io/bytes.js";
import { fail } from "../../io/error.js";
import { Files } from "../../io/files.js";
import { Spool } from "../../io/spool.js";
import type { Losses } from "../../io/update-file.js";

/** The files of a pipeline, which holds back what its commands write until all have succeeded. */
export class HeldFiles extends Files {
  /** A patch takes turns with other runs, so it cannot be held back. It must come last. */
  isLastCommand = false;
  readonly #held: { readonly name: string; readonly spool: Spool }[] = [];
  readonly #outer: Files;

  constructor(outer: Files) {
    super(outer.directory);
    this.#outer = outer;
  }

  override replace(names: readonly string[], produce: (sinks: Sink[]) => void): void {
    this.checkOutputs([...this.#held.map(({ name }) => name), ...names]);
    const spools = names.map(() => new Spool());
    try {
      produce(spools);
    } catch (error) {
      for (const spool of spools) spool.close();
      throw error;
    }
    this.#held.push(...names.map((name, i) => ({ name, spool: spools[i] })));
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
}
