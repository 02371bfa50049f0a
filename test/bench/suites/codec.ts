import { randomBytes } from "node:crypto";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { MACHINES } from "../../../src/machines/table.js";
import { testPalette } from "../../support/pictures.js";
import { checkSameOutput, ours, peer, race, shell, shellWord, table } from "../measure.js";

const SIDE = 8192;
const [bit2ff, ff2bit] = [ours("bit2ff"), ours("ff2bit")];

const LETTER_CASES = [
  ...["B", "b", "P", "p", "X"].flatMap((letter) => [1, 2, 4].map((depth) => [letter, depth])),
  ...Object.entries({ W: 1, w: 1, F8: 2, f8: 2, S8: 4, s8: 4, h: 4, Z: 8 }),
];

/** Where the C tools give wrong bytes: see farbkit(7). */
const C_DECODER_WRONG = /^[Ss]8 /;
const C_ENCODER_WRONG = /^(B 4|[Ww] 1|h 4)$/;

function geometricMean(values) {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}

/** Decodes random bytes into a picture, checks that it comes back, and gives the commands. */
function prepare(folder, format, depth) {
  const [noise, picture] = [join(folder, "noise.bin"), join(folder, "picture.ff")];
  const operands = [format, ...(depth ? testPalette(2 ** depth) : [])].join(" ");
  const decoding = `${SIDE} ${SIDE} ${operands} < ${noise}`;
  shell(`${bit2ff} ${decoding} > ${picture}; sync ${picture}`);
  checkSameOutput(
    `cat ${picture}`,
    `${ff2bit} ${operands} < ${picture} | ${bit2ff} ${SIDE} ${SIDE} ${operands}`,
  );
  return { operands, decoding, picture };
}

/** Our two directions through a pipe, each as a multiple of the time of `cat | cat`. */
function pipeRatios({ operands, decoding, picture }) {
  const [cat, ...times] = race(
    [
      `cat ${picture} | cat > /dev/null`,
      `${bit2ff} ${decoding} | cat > /dev/null`,
      `cat ${picture} | ${ff2bit} ${operands} > /dev/null`,
    ],
    9,
  );
  return [cat, ...times.map((time) => time / cat)];
}

function letterFormats(folder) {
  const [cDecoder, cEncoder] = [peer("bit2ff"), peer("ff2bit")];
  const row = table("Letter formats", [
    ...["format, depth", "decode s", "C s", "times as fast", "encode s", "C s", "times as fast"],
    ...["cat s", "piped decode / cat", "piped encode / cat"],
  ]);
  const ratios = [];
  for (const [format, depth] of LETTER_CASES) {
    const name = `${format} ${depth}`;
    const job = prepare(folder, format, depth);
    const encoding = `0 0 ${job.operands} < ${job.picture}`;
    const scripts = [
      `${bit2ff} ${job.decoding}`,
      cDecoder && `${cDecoder} ${job.decoding}`,
      `${ff2bit} ${encoding}`,
      cEncoder && `${cEncoder} ${encoding}`,
    ];
    if (cDecoder && !C_DECODER_WRONG.test(name)) checkSameOutput(scripts[0], scripts[1]);
    if (cEncoder && !C_ENCODER_WRONG.test(name)) checkSameOutput(scripts[2], scripts[3]);
    const [decode, cDecode, encode, cEncode] = race(
      scripts.map((script) => script && `${script} > /dev/null`),
    );
    ratios.push([cDecode / decode, cEncode / encode]);
    row(
      name,
      decode,
      cDecode,
      cDecode / decode,
      encode,
      cEncode,
      cEncode / encode,
      ...pipeRatios(job),
    );
  }
  const [decodeMean, encodeMean] = [0, 1].map((i) => geometricMean(ratios.map((pair) => pair[i])));
  row("geometric mean", "", "", decodeMean, "", "", encodeMean, "", "", "");
}

function namedFormats(folder) {
  const row = table("Named formats", [
    "format",
    "cat s",
    "piped decode / cat",
    "piped encode / cat",
  ]);
  for (const { name, depths, packer } of MACHINES) {
    const depth = depths.at(-1);
    // A format that takes the whole picture at once is limited to far smaller ones.
    if (!packer({ depth }).atOnce) row(name, ...pipeRatios(prepare(folder, name, depth)));
  }
}

/** What Node needs to read the pipe and do nothing, which no encoder can beat. */
function bareNode(folder) {
  const loop = "const fs = require('fs'), b = Buffer.alloc(65536); while (fs.readSync(0, b));";
  const readers = ["cat > /dev/null", `${shellWord(process.execPath)} -e ${shellWord(loop)}`];
  const [cat, node] = race(
    readers.map((reader) => `cat ${folder}/picture.ff | ${reader}`),
    11,
  );
  table("An empty read loop in Node", ["cat s", "Node s", "Node / cat"])(cat, node, node / cat);
}

export function bench(folder) {
  writeFileSync(join(folder, "noise.bin"), randomBytes(SIDE * SIDE * 3));
  letterFormats(folder);
  namedFormats(folder);
  bareNode(folder);
}
