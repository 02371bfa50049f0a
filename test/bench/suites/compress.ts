// The sizes and times of bit-compress, beside those of each method's best encoder in FARBKIT_PEERS.
import { readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { decompress } from "../../../src/compress/index.js";
import { patchwork } from "../../compress/samples.js";
import { randomBytes } from "../../support/random.js";
import { ours, peer, ROOT, race, shell, shellWord, table } from "../measure.js";

/** A method, and the program and options that pack with it from one file to another. */
const PEERS: [method: string, program?: string, options?: string][] = [
  ["lz10", "clownlzss", "-gv"],
  ["lz11", "lzx", "-evb"],
  ["rl30", "rle", "-e"],
  ["zx0", "salvador"],
  ["aplib", "apultra"],
  ["gbcompress", "gbcompress"],
  ["psgaiden"],
  ["lz4w", "lz4w", "p"],
  ["pb16", "pb16.py"],
];

/** Larger ones would take some of the peers minutes. */
function smallInputs(): Record<string, Uint8Array> {
  const photo = shellWord(join(ROOT, "fixtures/photo.jpg"));
  return {
    "NES tiles": readFileSync(join(ROOT, "fixtures/tiles.chr")),
    "a photo as SNES tiles": shell(`${ours("ff2bit")} snes4 --shades < ${photo}`),
    patchwork: patchwork(1 << 16, 1, 16),
  };
}

function againstPeers(folder: string): void {
  const programs = PEERS.map(([, program]) => program && peer(program));
  const [input, our, their] = ["input", "ours", "theirs"].map((name) => join(folder, name));
  for (const [title, data] of Object.entries(smallInputs())) {
    writeFileSync(input, data);
    const columns = ["method", "bytes", "peer's bytes", "seconds", "peer's seconds"];
    const row = table(`bit-compress: ${title}, ${data.length} bytes`, columns);
    for (const [i, [method, , options = ""]] of PEERS.entries()) {
      const times = race(
        [
          `${ours("bit-compress")} ${method} -i ${shellWord(input)} -o ${shellWord(our)}`,
          programs[i] && `${programs[i]} ${options} ${shellWord(input)} ${shellWord(their)}`,
        ],
        3,
      );
      const unpadded = (path: string): number => {
        const unpacked = decompress(readFileSync(path), method);
        if (Buffer.compare(data, unpacked.data) !== 0) throw new Error(`${path} is not ${title}`);
        return unpacked.used;
      };
      row(method, unpadded(our), programs[i] ? unpadded(their) : Number.NaN, ...times);
    }
  }
}

function large(folder: string): void {
  const inputs = {
    patchwork: patchwork(1 << 20, 1, 16),
    zeros: new Uint8Array(1 << 20),
    "random bytes": randomBytes(1 << 20),
  };
  const [input, stream] = ["input", "stream"].map((name) => join(folder, name));
  const row = table("bit-compress: 1 MiB", ["input", "method", "bytes", "pack, s", "unpack, s"]);
  for (const [title, data] of Object.entries(inputs)) {
    writeFileSync(input, data);
    for (const [method] of PEERS) {
      const command = `${ours("bit-compress")} ${method}`;
      const times = race(
        [
          `${command} -i ${shellWord(input)} -o ${shellWord(stream)}`,
          `${command} -d -i ${shellWord(stream)} | cmp - ${shellWord(input)}`,
        ],
        1,
      );
      row(title, method, statSync(stream).size, ...times);
    }
  }
}

export function bench(folder: string): void {
  againstPeers(folder);
  large(folder);
}
