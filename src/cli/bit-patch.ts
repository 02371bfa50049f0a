import { MAX_ROM_MIB } from "../convert/index.js";
import { atPlace, fail } from "../io/error.js";
import { type FlagsOf, textOption } from "../io/options.js";
import {
  findPatchKind,
  MAKE_PATCH_OPTIONS,
  type PatchKind,
  patchBetween,
  patchKindNamed,
  patchKindOf,
  type RomFile,
  withPatch,
} from "../rom/index.js";
import type { Context } from "./shared/context.js";
import { checkRomName, writeRom } from "./shared/rom-file.js";
import { openRomFile } from "./shared/rom-input.js";
import { defineTool, OUTPUT } from "./shared/tool.js";

const OPTIONS = {
  apply: textOption("PATCH", "apply this IPS or BPS patch to the old ROM"),
  ...MAKE_PATCH_OPTIONS,
  ...OUTPUT,
};
type Flags = FlagsOf<typeof OPTIONS>;

function kindToMake({ as, output = "" }: Flags): PatchKind {
  const named = patchKindNamed(output);
  const kind = as === undefined ? named : findPatchKind(as);
  if (!kind)
    fail("usage", "nothing tells the kind of patch; give -o NAME.bps or -o NAME.ips, or --as");
  if (named && named !== kind) fail("usage", `${output} is named for another kind; leave out --as`);
  return kind;
}

function check(flags: Flags, [, edited]: readonly string[]): void {
  const { apply, as, output = "" } = flags;
  if (apply === undefined) {
    if (edited === undefined)
      fail("usage", "give the old ROM and the new one, or --apply PATCH and the old one");
    kindToMake(flags);
  } else if (edited !== undefined) {
    fail("usage", `--apply takes one ROM; to name the new one, give -o ${edited}`);
  } else if (as !== undefined) {
    fail("usage", "a patch tells its own kind; leave out --as");
  } else if (patchKindNamed(output)) {
    fail("usage", `${output} would get the whole game, and not a patch; give it a ROM's name`);
  }
}

/** It is easy to give the files in the wrong order. */
function openOperand(context: Context, name: string): RomFile {
  const file = openRomFile(context, name);
  if (!patchKindOf(file.rom)) return file;
  fail("usage", `${name} is a patch, not a ROM; use bit-patch --apply ${name} ROM -o NEW`);
}

export const tool = defineTool({
  summary: "make or apply an IPS or BPS patch",
  examples: [
    "ff2bit gba4 --patch game.gba --offset 0x62c --length 128 -i hero.png -o new.gba",
    "bit-patch game.gba new.gba -o hack.bps",
    "bit-patch --apply hack.bps game.gba -o hacked.gba",
  ],
  usage: `[options] <old> <new>
       bit-patch [options] --apply <PATCH> <old>`,
  operands: { "<old>": "the original ROM", "[new]": "the edited ROM" },
  options: OPTIONS,
  run(context, flags, operands) {
    check(flags, operands);
    const { apply, output } = flags;
    const [old, edited] = operands.map((name) => openOperand(context, name));
    if (apply === undefined) {
      const patch = patchBetween(old, edited.rom, kindToMake(flags), context.warn);
      return context.write(flags, "binary", (sink) => sink.write(patch));
    }
    checkRomName(context, old, output);
    const patch = context.files.read(apply, MAX_ROM_MIB);
    writeRom(
      context,
      old,
      output,
      atPlace(apply, () => withPatch(old, patch, context.warn)),
    );
  },
  check,
});
