// The toolchains and libraries whose own C an asset can take.

import { fail } from "../../io/error.js";
import { checkInteger } from "../../io/numbers.js";
import { integerOption, type Named, textOption, type ValuesOf } from "../../io/options.js";
import { alternatives, quote } from "../../io/text.js";
import { option } from "../../io/wording.js";
import type { Target } from "../asset.js";
import { devkitsms } from "./devkitsms.js";
import { adafruit } from "./font/adafruit.js";
import { lvgl } from "./font/lvgl.js";
import { plain } from "./font/plain.js";
import { u8g2 } from "./font/u8g2.js";
import { gbdk } from "./gbdk.js";
import { grit } from "./grit.js";
import { neslib } from "./neslib.js";
import { sgdk } from "./sgdk.js";
import type { Toolchain } from "./toolchain.js";

const TOOLCHAINS: readonly Toolchain[] = [
  gbdk,
  sgdk,
  neslib,
  devkitsms,
  grit,
  adafruit,
  lvgl,
  u8g2,
  plain,
];

export type ToolchainName = Named<"gbdk" | "sgdk" | "grit" | "neslib" | "devkitsms">;

/** The last bank of the largest cartridges. */
const MAX_BANK = 511;

/** The options of every encoder that can write for a toolchain. */
export const TOOLCHAIN_OPTIONS = {
  /** Make what this toolchain links. In C it then has the toolchain's names and structures. */
  for: textOption<ToolchainName>("TOOLCHAIN", "write what TOOLCHAIN links, under its own names"),
  /** The bank of ROM for the source file, if the toolchain has banks. */
  bank: integerOption("N", "with --for gbdk, put the source file in this bank of ROM", 0, MAX_BANK),
};
type ToolchainOptions = ValuesOf<typeof TOOLCHAIN_OPTIONS>;

function checkBank(bank: number | undefined, toolchain?: Toolchain): void {
  if (bank === undefined) return;
  checkInteger(option("bank"), bank, 0, MAX_BANK);
  if (toolchain?.bankPragma) return;
  const banked = alternatives(TOOLCHAINS.filter((one) => one.bankPragma).map(({ name }) => name));
  fail("usage", `${option("bank")} needs ${option("for")} ${banked}; give that, or leave it out`);
}

/**
 * The toolchain that `options.for` names, if any. It must serve the machine, and have a form for
 * the encoder that can describe what the other options ask for.
 */
export function chosenToolchain(
  options: ToolchainOptions,
  encoder: string,
  machine: string,
): Toolchain | undefined {
  if (options.for === undefined) {
    checkBank(options.bank);
    return undefined;
  }
  const wanted = String(options.for);
  const withForm = TOOLCHAINS.filter(({ forms }) => Object.hasOwn(forms, encoder));
  const serving = withForm.filter(({ machines }) => machines?.includes(machine) ?? true);
  const toolchain = withForm.find(({ name }) => name === wanted.toLowerCase());
  if (!toolchain || !serving.includes(toolchain)) {
    const cause = toolchain
      ? `${toolchain.name} is for ${alternatives(toolchain.machines ?? [])}, not ${machine}`
      : `${encoder} does not write for ${quote(wanted)}`;
    const others = serving.map(({ name }) => name);
    const choice = others.length > 0 ? `give ${alternatives(others)}, or ` : "";
    fail("usage", `${cause}; ${choice}leave out ${option("for")}`);
  }
  checkBank(options.bank, toolchain);
  const given: Readonly<Record<string, unknown>> = options;
  const refused = toolchain.forms[encoder].refuses?.find((key) => given[key]);
  if (refused)
    fail("usage", `${toolchain.name} has no way to use ${option(refused)}; leave one of them out`);
  return toolchain;
}

/** The field that marks an asset as made for the toolchain that `options.for` names, if any. */
export function targetOf(
  options: ToolchainOptions & { readonly baseTile?: number },
  encoder: string,
  machine: string,
): { target?: Target } {
  const toolchain = chosenToolchain(options, encoder, machine)?.name;
  const { baseTile, bank } = options;
  return toolchain ? { target: { toolchain, machine, baseTile, bank } } : {};
}

/** Refuses those of the options `names` that only C could show, if the output is not C. */
export function checkToolchainHasC(
  options: ToolchainOptions & { readonly toC?: string },
  names: readonly (keyof ToolchainOptions)[] = ["for", "bank"],
): void {
  const stray = names.find((name) => options[name] !== undefined);
  if (stray && options.toC === undefined)
    fail("usage", `${option(stray)} belongs to C; add ${option("toC", "NAME")}`);
}

/** The toolchain that an asset was made for. */
export function toolchainNamed(name: string): Toolchain {
  return (
    TOOLCHAINS.find((toolchain) => toolchain.name === name) ??
    fail("usage", `the asset is for ${quote(name)}, which is no toolchain; make it with an encoder`)
  );
}
