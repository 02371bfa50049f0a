import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { readCArray } from "../../src/c-reader/read.js";
import { scratch, sh, succeeded } from "../support/commands.js";
import { hex } from "../support/pictures.js";
import { testWith } from "../support/tools.js";
import { generateSource } from "./generate.js";

const SEEDS = Array.from({ length: 400 }, (_, seed) => seed);

/** The bytes of each seed's array, in hex, from one run of gcc. */
function compile(seeds) {
  const cwd = scratch();
  const program = `#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
${seeds.map(generateSource).join("")}
static const struct { const void *bytes; int size; } all[] = {
${seeds.map((seed) => `{ a${seed}, sizeof a${seed} },`).join("\n")}
};
int main(void) {
  for (int i = 0; i < ${seeds.length}; i++, puts(""))
    for (int j = 0; j < all[i].size; j++) printf("%02x", ((unsigned char *)all[i].bytes)[j]);
}
`;
  writeFileSync(join(cwd, "t.c"), program);
  return String(succeeded(sh("gcc -w -fsigned-char t.c && ./a.out", { cwd }))).split("\n");
}

testWith("gcc")("generated sources give the bytes that gcc gives", () => {
  const compiled = compile(SEEDS);
  let compared = 0;
  for (const [i, seed] of SEEDS.entries()) {
    const source = generateSource(seed);
    const warnings = [];
    const options = { define: [], warn: (message) => warnings.push(message) };
    const bytes = hex(readCArray(Buffer.from(source), `a${seed}`, options));
    // The reader's long has 32 bits, and this gcc's may have 64. It must then say so.
    if (bytes !== compiled[i] && /compilers differ/.test(warnings.join())) continue;
    expect(bytes, source).toBe(compiled[i]);
    compared++;
  }
  expect(compared).toBeGreaterThan(0.97 * SEEDS.length);
});
