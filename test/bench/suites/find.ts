// How often bit-find is right, on the ROMs in FARBKIT_ROMS (see docs/roms.md), and how fast.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { findGraphics } from "../../../src/rom/index.js";
import { pack, scatter } from "../../guess/scenes.js";
import { compare } from "../../rom/find-score.js";
import { randomBytes } from "../../support/random.js";
import { ours, shell, shellWord, table } from "../measure.js";

const percent = (part, whole) => (whole > 0 ? `${((100 * part) / whole).toFixed(1)}%` : "-");

function accuracy(folder) {
  const row = table("bit-find, by ROM", [
    "ROM",
    "raw bytes",
    "found and right",
    "listed that are graphics",
    "streams found",
    "streams listed",
    "palettes first",
    "palettes listed",
  ]);
  const print = (name, counts) => {
    const { raw, right, listed, graphics, streams, streamsRight, streamsListed, palettes } = counts;
    row(
      name,
      raw,
      percent(right, raw),
      percent(graphics, listed),
      `${streamsRight} of ${streams}`,
      streamsListed,
      `${counts.palettesFirst} of ${palettes}`,
      `${counts.palettesListed} of ${palettes}`,
    );
  };
  const total = {};
  for (const file of readdirSync(folder).filter((name) => name.endsWith(".json"))) {
    const name = file.replace(/\.json$/, "");
    const rom = readFileSync(join(folder, name));
    const { regions, packedOnly } = JSON.parse(readFileSync(join(folder, file), "utf8"));
    const found = findGraphics(rom).filter(({ compression }) => compression || !packedOnly);
    const counts = compare(rom, found, regions);
    print(name, counts);
    for (const [key, count] of Object.entries(counts)) total[key] = (total[key] ?? 0) + count;
  }
  print("all", total);
}

function speed(folder) {
  const sizes = [2, 32];
  const row = table("bit-find, seconds of CPU", ["options", ...sizes.map((size) => `${size} MiB`)]);
  const path = join(folder, "rom.bin");
  for (const [format, options] of [
    ["gba4", "--machine gba"],
    ["snes4", "--machine snes"],
    ["snes4", ""],
  ]) {
    const part = Buffer.concat([
      pack(scatter(256, 256, 16), format, 4),
      randomBytes(1 << 15, 1, 100),
    ]);
    const seconds = (mebibytes) => {
      writeFileSync(path, Buffer.alloc(mebibytes << 20, part));
      const command = `${ours("bit-find")} ${options} < ${shellWord(path)} >/dev/null 2>&1`;
      return Number(shell(`{ TIMEFORMAT=%U; time ${command}; } 2>&1`));
    };
    row(options || "none, and no header", ...sizes.map(seconds));
  }
}

export function bench(folder) {
  const roms = process.env.FARBKIT_ROMS;
  if (roms) accuracy(roms);
  else {
    console.log(
      "Running without accuracy: set FARBKIT_ROMS to a folder of ROMs and their regions.",
    );
  }
  speed(folder);
}
