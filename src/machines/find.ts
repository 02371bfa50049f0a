import type { Format } from "../codec/format.js";
import { fail } from "../io/error.js";
import { alternatives, nearestNames, quote } from "../io/text.js";
import type { Machine } from "./machine.js";
import { MACHINES } from "./table.js";

type Trait = "words" | "screen";

/** A machine that is known to have a trait. */
export type MachineWith<T extends Trait> = Machine & Required<Pick<Machine, T>>;

const LACKS: Readonly<Record<Trait, string>> = {
  words: "has no palette layout",
  screen: "is not a machine with a tile map",
};

export function machinesWith<T extends Trait>(trait: T): MachineWith<T>[] {
  return MACHINES.filter((machine): machine is MachineWith<T> => machine[trait] !== undefined);
}

/** The row that has this name, in any letter case, and this trait. `others` are also suggested. */
export function findMachine<T extends Trait>(
  text: string,
  trait: T,
  others: readonly string[] = [],
): MachineWith<T> {
  const machines = machinesWith(trait);
  const found = machines.find(({ name }) => name === text.toLowerCase());
  if (found) return found;
  const names = [...others, ...machines.map(({ name }) => name)];
  fail(
    "usage",
    `${quote(text)} ${LACKS[trait]} (nearest: ${alternatives(nearestNames(text, names))}); use ${alternatives(names)}`,
    { word: text },
  );
}

/** The row behind a format. Any other format, even one under a machine's name, has no traits but those of its channels. */
export function machineOf(format: Format): Machine {
  const { name, depths, packer, channels } = format;
  const grey = channels?.includes("l") || undefined;
  return MACHINES.find((row) => row === format) ?? { name, depths, packer, channels, grey };
}
