// How often bit-guess is right, on the art in FARBKIT_ART (see docs/guessing.md), and how fast.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { bestReadings, NoPicture } from "../../../src/guess/guess.js";
import { MemorySource } from "../../../src/io/memory.js";
import { artDumps, isRight } from "../../guess/art.js";
import { pack, scatter } from "../../guess/scenes.js";
import { randomBytes } from "../../support/random.js";
import { ours, race, shellWord, table } from "../measure.js";

/** A dump that is taken for no picture has no readings, and so counts as wrong. */
function readingsOf(bytes) {
  try {
    return bestReadings(new MemorySource(bytes), { top: 1000 }).readings;
  } catch (error) {
    if (error instanceof NoPicture) return [];
    throw error;
  }
}

async function accuracy(root) {
  const outcomes = [];
  for await (const dump of artDumps(root)) {
    const readings = readingsOf(dump.bytes);
    const place = readings.findIndex((reading) =>
      isRight({ ...reading, format: reading.format.name }, dump),
    );
    outcomes.push({ ...dump, place, listed: readings.length > 0, found: readings[0]?.width });
  }
  if (outcomes.length === 0) throw new Error(`${root} has no folders of PNG or .chr files`);

  const share = (some, test) => `${((100 * some.filter(test).length) / some.length).toFixed(1)}%`;
  for (const by of ["kind", "source"]) {
    const row = table(`bit-guess, by ${by}`, [by, "dumps", "first", "top three", "no picture"]);
    for (const group of [...new Set(outcomes.map((outcome) => outcome[by])), "all"]) {
      const some = outcomes.filter((outcome) => group === "all" || outcome[by] === group);
      row(
        group,
        some.length,
        share(some, ({ place }) => place === 0),
        share(some, ({ place }) => place >= 0 && place < 3),
        share(some, ({ listed }) => !listed),
      );
    }
  }
  const sheets = outcomes.filter(({ kind, place }) => kind === "tiles" && place === 0);
  const sameWidth = share(sheets, ({ width, found }) => width === found);
  console.log(`\nOf ${sheets.length} sheets of tiles put first, ${sameWidth} had their own width.`);
}

function speed(folder) {
  const inputs = {
    "snes4 tiles, 64 KiB": pack(scatter(256, 512, 16), "snes4", 4),
    "1-bit rows, 64 KiB": pack(scatter(1024, 512, 2), "B", 1),
    "RGB565, 64 KiB": pack(scatter(256, 128, 16), "rgb565", 16),
    "random bytes, 64 KiB": randomBytes(1 << 16),
    "random bytes, 4 MiB": randomBytes(1 << 22),
  };
  const scripts = Object.values(inputs).map((bytes, i) => {
    const path = join(folder, `${i}.bin`);
    writeFileSync(path, bytes);
    return `${ours("bit-guess")} < ${shellWord(path)} || [ $? = 2 ]`;
  });
  const row = table("bit-guess, seconds", ["input", "time"]);
  const times = race(scripts, 3);
  for (const [i, name] of Object.keys(inputs).entries()) row(name, times[i]);
}

export async function bench(folder) {
  const root = process.env.FARBKIT_ART;
  if (root) await accuracy(root);
  else console.log("Running without accuracy: set FARBKIT_ART to a folder of folders of art.");
  speed(folder);
}
