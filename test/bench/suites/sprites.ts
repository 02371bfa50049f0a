import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { writeFarbfeld } from "../../../src/index.js";
import { blobs, COLOURS, imageOf } from "../../sprites/support.js";
import { ours, race, table } from "../measure.js";

const SIDE = 48;

export function bench(folder) {
  const row = table("100 frames of 48x48, of round patches", ["ff2sprite", "colours", "s"]);
  for (const [flags, count] of [
    ["md --for sgdk", 15],
    ["gba4 --stream", 15],
    ["md --prefer tiles", 7],
    ["gbc --pieces 8x16 --stream", 7],
  ]) {
    const frames = blobs(
      { width: SIDE, height: SIDE },
      100,
      [...Array(count).keys()].map((i) => i + 1),
      1,
    );
    const sheet = join(folder, "sheet.ff");
    writeFileSync(
      sheet,
      writeFarbfeld(
        imageOf(
          frames.flat().map((i) => COLOURS[i - 1]),
          SIDE,
        ),
      ),
    );
    const output = `--to-json -o ${join(folder, "sprite.json")}`;
    row(
      flags,
      count,
      ...race([`${ours("ff2sprite")} ${flags} --cell 48x48 -i ${sheet} ${output}`], 3),
    );
  }
}
