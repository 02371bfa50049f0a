// Whatever is released keeps working, so every public name stands here. Add to these lists, and
// never take from them.

import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import manifest from "../../package.json";
import { COMMANDS } from "../../src/cli/farbkit.js";
import { ROOT, run, scratchWithFixtures, sh } from "../support/commands.js";
import { manExamples, manSource } from "../support/manual.js";

const words = (text) => text.split(/\s+/).filter(Boolean).sort();

/** Beside -h, --help, -V and --version. */
const FLAGS = {
  bit2ff: `--palette --palette-start --depth --tile --block --columns --offset --pad
    --sheet-width --chart --define --from-c -o --output --png -i --input
    --length --compress --palette-offset`,
  ff2bit: `--palette --palette-start --depth --tile --block --columns --nearest
    --transparent --background --pad --to-c --attribute -o --output --indices
    --shades --sheet-width --chart -i --input --c-type --to-python
    --compress --patch --offset --length --palette-offset`,
  png2ff: "-o --output -i --input",
  ff2png: "-o --output -i --input",
  "2ff": "--fit --cover --pixelated --frame --frames --background -o --output -i --input",
  ff2pal: "--as --chart --all -o --output -i --input",
  pal2ff: "--from --chart -o --output -i --input",
  ff2lvgl: "--to-c --background -o --output -i --input",
  lvgl2ff: "--from-c --define --png -o --output -i --input",
  ff2map: `--tiles --map --palettes --attributes --base-tile --base-palette --block
    --use-palette --backdrop --no-flips --stats -i --input --vram --chart --pad --use-tiles
    --keep-duplicates --priority --to-c -o --output --lossy --dither --max-tiles --compress`,
  map2ff: `--tiles --map --palettes --attributes --base-tile --base-palette --block
    --clear -o --output --png --vram --chart --compress`,
  "bit-guess": "--top --json --sheet --offset --length -o --output -i --input",
  "bit-compress": "-d --decompress -o --output -i --input",
  "bit-find": "--machine --json --sheet --extract -o --output -i --input",
  "bit-browse": "--machine --no-find -o --output -i --input",
  "ff-quantize": "--chart --palette --machine --dither --palette-only -o --output --png -i --input",
  "ff-view": "--width -o --output -i --input",
  "ff-add": "-o --output",
  "ff-chuffle": "-o --output",
  "ff-color": "-o --output",
  "ff-cosgen": "-o --output",
  "ff-crop": "-o --output",
  "ff-enlarge": "-o --output",
  "ff-gamma": "-o --output",
  "ff-glow": "-o --output",
  "ff-info": "-o --output -i --input",
  "ff-invert": "-o --output",
  "ff-mul": "-o --output",
  "ff-rotate": "--flip --png -o --output -i --input",
  "ff-singen": "-o --output",
  "ff-strip": "-o --output",
  "ff-sub": "-o --output",
  "ff-uniq": "-o --output",
  mkllfs: "--exclude --runtime -o --output",
  "ivm64-fsgen": "-r --recursive --files-from --null -o --output --cc --runtime --exclude",
  fsgen: "--main --runtime -o --output",
  formats: "-o --output",
  "tftp-serve": `--address --interface --port --write --overwrite --max-clients
    --max-file-size --max-name-length --max-blksize --timeout --retries
    --ignore-case --single-port --json`,
  build: "-f --file --run --watch --force -n --dry-run -j --jobs",
};

const EXPORTS = {
  farbkit: {
    source: "src/index.ts",
    manual: manSource("farbkit.3"),
    values: `EXIT_STATUS FarbkitError build clamp coloursOf createDecodeStream createEncodeStream createImage
      decode decodeImage decodeScreen drawPalette encode encodeScreen fail filters forEachPosition
      fromUnit guess listFormats pixelAt pixelView quantize readFarbfeld readPalette readPicture
      registerFormat runFilter toUnit view wrapCoords writeFarbfeld writePalette writePng
      decodeLvgl encodeLvgl compress decompress patch findGraphics drawRegions writeBrowsePage`,
    types: `BuildOptions BuildResult JobReport
      Colour Coords DecodeOptions DecodeScreenOptions Dither EncodeOptions EncodeScreenOptions
      EncodedScreen ErrorKind Filter FilterContext Format FormatContext Guess GuessOptions Image
      IndexPacker PaletteOptions PictureOptions PixelPacker PixelReader PixelWriter QuantizeOptions
      Rgba ScreenFiles Size UnitRgba ViewOptions DecodeLvglOptions EncodeLvglOptions
      Unpacked Patched PatchOptions FindOptions Region PageOptions`,
  },
  "farbkit/embed": {
    source: "src/embed.ts",
    manual: manSource("farbkit.3"),
    values: "fsgen ivm64Fsgen mkllfs",
    types: "FsgenOptions Ivm64FsgenOptions MkllfsOptions",
  },
  "farbkit/tftp": {
    source: "src/tftp.ts",
    values: "DirectoryStorage TftpError TftpServer",
    types: `DirectoryOptions Endpoint FileContent FileRequest FileStream TftpErrorKind TftpEvents
      TftpServerOptions TftpStorage TransferReport`,
  },
};

const FILTERS =
  "add chuffle color cosgen crop enlarge gamma glow invert mul rotate singen strip sub uniq";

const cwd = scratchWithFixtures();
const printed = (code) => sh(`node --input-type=module -e '${code}'`, { cwd }).text;

test("the commands are these, in package.json and in farbkit's own list", () => {
  const names = Object.keys(FLAGS);
  expect([...COMMANDS.keys()]).toEqual(names);
  const launched = names.filter((name) => !["formats", "build"].includes(name));
  expect(Object.keys(manifest.bin)).toEqual(["farbkit", ...launched]);
});

test("farbkit alone lists every command, and no other", () => {
  const listed = run("farbkit")
    .text.split("Example:")[0]
    .match(/(?<=^ {2})[\w-]+/gm);
  expect([...new Set(listed)].sort()).toEqual(Object.keys(FLAGS).sort());
});

test.each(Object.entries(FLAGS))("%s has its flags", (name, flags) => {
  const listed = run(name, ["--help"]).text.match(/(?<=^ {2}(-\w, )?)--?[a-zA-Z][\w-]*/gm);
  expect(listed.sort()).toEqual(words(`${flags} -h --help -V --version`));
});

describe.each(Object.entries(EXPORTS))("%s", (entry, { source, manual, values, types }) => {
  test("exports these values", () => {
    const keys = printed(`import * as all from "${entry}"; console.log(...Object.keys(all));`);
    const added = /^(default|__esModule|module\.exports)$/;
    expect(words(keys).filter((name) => !added.test(name))).toEqual(words(values));
  });

  test("exports these types, and no other name", () => {
    const lists = readFileSync(join(ROOT, source), "utf8").match(/(?<=\{)[^}]*/g);
    expect(words(lists.join(" ").replace(/,|\btype\b/g, " "))).toEqual(words(`${values} ${types}`));
  });

  if (!manual) return;

  test("has every name in the manual", () => {
    const marked = manual.match(/(?<=\b(Fn|Vt|Dv|Va) )\w+/g);
    expect(marked).toEqual(expect.arrayContaining(words(`${values} ${types}`)));
  });

  test("has every value in an example", () => {
    const code = manExamples("farbkit.3")
      .join("")
      .replace(/^import [^;]*;/gm, "");
    expect(code.match(/\w+/g)).toEqual(expect.arrayContaining(words(values)));
  });
});

test("the filters are these", () => {
  const keys = printed(`import { filters } from "farbkit"; console.log(...Object.keys(filters));`);
  expect(words(keys)).toEqual(words(FILTERS));
});

test("the examples of farbkit(3) pass as strict TypeScript against the package's declarations", () => {
  const examples = manExamples("farbkit.3").map((text) => /<<'EOF'\n([\s\S]*)^EOF/m.exec(text)[1]);
  for (const [i, source] of examples.entries()) writeFileSync(join(cwd, `${i}.mts`), source);
  const tsc = '"$MODULES/.bin/tsc" --strict --noEmit --skipLibCheck --module node20';
  const { status, text } = sh(`${tsc} --typeRoots "$MODULES/@types" --types node *.mts`, {
    cwd,
    env: { MODULES: join(ROOT, "node_modules") },
  });
  expect({ status, text }).toEqual({ status: 0, text: "" });
});
