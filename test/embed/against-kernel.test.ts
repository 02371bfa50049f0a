import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { sh, succeeded } from "../support/commands.js";
import { randomBytes } from "../support/random.js";
import { testWith } from "../support/tools.js";
import { CORTEX_M, DESKTOP, folderOf, script, under, WARNINGS } from "./toolchains.js";

const FIRST_SEED = Number(process.env.SEED ?? 1);
const NO_CHROOT = 77;

const cwd = folderOf({
  "empty/proc/": "",
  "root/tmp/": "",
  ...under("root/work/", {
    a: randomBytes(3000),
    "b/a": "short",
    "b/ab": "",
    "b/c/": "",
    c: { link: "b/c" },
  }),
});
const GENERATE = "(cd root/work; ivm64-fsgen -r . --runtime ../../inc) > ivmfs.c";

const references = new Map();

function onKernel(seed, skip) {
  if (references.size === 0) script(cwd, "gcc $P/random-calls.c -o kernel");
  if (!references.has(seed)) {
    const { status, text } = sh(`cp -a root ${seed}; cd ${seed}; ../kernel ${seed}`, { cwd });
    if (status === NO_CHROOT && process.env.CI !== "true") skip("needs root, or user namespaces");
    expect(text.split("\n")).toHaveLength(1501);
    references.set(seed, text);
  }
  return references.get(seed);
}

function expectSameAsKernel(seeds, start, skip) {
  for (let seed = FIRST_SEED; seed < FIRST_SEED + seeds; seed++) {
    const expected = onKernel(seed, skip).split("\n");
    const result = sh(start(seed), { cwd });
    if (result.status === NO_CHROOT) skip("needs user namespaces");
    const actual = succeeded(result).toString().split("\n");
    // What follows the first difference says nothing more.
    const line = expected.findIndex((text, i) => text !== actual[i]);
    expect(actual[line], `seed ${seed}, call ${line + 1}`).toBe(expected[line]);
  }
  expect(readdirSync(join(cwd, "empty"), { recursive: true })).toEqual(["proc"]);
}

// The leak check needs /proc, which the program may shut itself off from.
const inEmptyFolder = (seed) => `cd empty; ASAN_OPTIONS=detect_leaks=0 ../program ${seed}`;

for (const [how, flags] of [
  ["with files in the kernel", "-DKEEP_PROC"],
  ["with the larger files read in place", "-DKEEP_PROC -DIVMFS_MAX_COPY=4"],
  ["without /proc", ""],
]) {
  DESKTOP.test(`on glibc ${how}, random calls give the kernel's results and errno`, ({ skip }) => {
    script(cwd, `${GENERATE}; ${DESKTOP.link} ${flags} ivmfs.c $P/random-calls.c`);
    expectSameAsKernel(10, inEmptyFolder, skip);
  });
}

DESKTOP.test(
  "so they do under their 64-bit and fortified names, and none reaches the disk",
  ({ skip }) => {
    const flags = `${WARNINGS} -DKEEP_PROC -O2 -D_FILE_OFFSET_BITS=64 -U_FORTIFY_SOURCE -D_FORTIFY_SOURCE=2`;
    const build = `gcc ${flags} -c ivmfs.c $P/random-calls.c; gcc ivmfs.o random-calls.o -o program`;
    const called = script(cwd, `${GENERATE}; ${build}; nm -u random-calls.o`).split(/\s+/);
    expect(called).toEqual(
      expect.arrayContaining(["open64", "__open64_2", "__read_chk", "scandir64"]),
    );
    expectSameAsKernel(5, inEmptyFolder, skip);
  },
);

testWith(
  "gcc",
  "arm-none-eabi-gcc",
  "qemu-system-arm",
)("so they do on Cortex-M", ({ skip }) => {
  script(cwd, `${GENERATE}; ${CORTEX_M.link} -O1 -Iinc ivmfs.c $P/random-calls.c`);
  expectSameAsKernel(5, CORTEX_M.start, skip);
});
