import { writeFileSync } from "node:fs";
import { indexedRows } from "../../support/png.js";
import { seededRandom } from "../../support/random.js";
import { layer, tileset, tmx } from "../../support/tiled.js";
import { ours, peakMegabytes, race, shell, table } from "../measure.js";

const PALETTE = Array.from({ length: 8 }, (_, i) =>
  [4, 2, 1].map((bit) => (i & bit ? "ff" : "00")).join(""),
);

export function bench(folder) {
  const random = seededRandom(1);
  const grid = (width, height, bound) =>
    Array.from({ length: height }, () => Array.from({ length: width }, () => 1 + random(bound)));
  writeFileSync(`${folder}/set.png`, indexedRows(PALETTE, grid(256, 256, 7)));
  const row = table("A level from 256 metatiles, for sgdk, in seconds", [
    ...["pixels", "Tiled", "indexed PNG", "farbfeld", "MB, Tiled", "MB, PNG", "MB, farbfeld"],
  ]);
  for (const width of [5120, 10240, 20480]) {
    const cells = layer("ground", grid(width / 16, 80, 256));
    writeFileSync(`${folder}/in.tmx`, tmx([width / 16, 80, 16], tileset("set.png", 16), cells));
    for (const kind of ["png", "ff"])
      shell(`${ours("png2ff")} -i ${folder}/in.tmx -o ${folder}/in.${kind}`);
    const scripts = ["tmx", "png", "ff"].map(
      (kind) =>
        `${ours("ff2level")} md --for sgdk --to-c l -i ${folder}/in.${kind} -o ${folder}/l.c`,
    );
    const peaks = scripts.map((script) => peakMegabytes((time) => `${time} ${script}`));
    row(`${width}x1280`, ...race(scripts), ...peaks);
  }
}
