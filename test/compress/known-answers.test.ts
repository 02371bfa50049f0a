import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { compress, decompress, findMethod } from "../../src/compress/index.js";
import { ROOT } from "../support/commands.js";
import { hex } from "./samples.js";

const SAMPLE = Buffer.concat([
  Buffer.from("Tiles, tiles and more tiles: "),
  Buffer.alloc(40),
  hex("1234".repeat(9)),
  Buffer.from("a tile, a pile, a mile, a file"),
  Buffer.alloc(11, 0xff),
]);

/** The program, what it wrote for `SAMPLE`, and its size for `tiles.chr`, less any padding. */
const REFERENCES: [method: string, program: string, stream: string, tilesSize: number][] = [
  [
    "lz10",
    "clownlzss -gv",
    "108000000054696c65732c207480100620616e64206d6f217265300e3a2000000001cae001f0011234d0016120422c0a2061207040076d400766900007ffff6001",
    481,
  ],
  [
    "lz11",
    "CUE's lzx -evb",
    "118000000054696c65732c207480300620616e64206d6f217265500e3a200000015001281234f0016140512c20612a207060076d600f662070ff40ff8001",
    464,
  ],
  [
    "rl30",
    "CUE's rle -e",
    "308000001c54696c65732c2074696c657320616e64206d6f72652074696c65733a20a5002f123412341234123412341234123412341234612074696c652c20612070696c652c2061206d696c652c20612066696c6588ff",
    738,
  ],
  [
    "zx0",
    "salvador",
    "0354696c65732c2074e0f27920616e64206d6f7265e29e3a2000fe148f1234fc5b618f5c51a5f170a56da666e1fffed55560",
    355,
  ],
  [
    "zx0-classic",
    "salvador -classic",
    "0354696c65732c2074e0f27920616e64206d6f7265e29e3a2000fe148f1234fc5b618f5c51a5f170a56da666e1fffec00020",
    355,
  ],
  [
    "aplib",
    "apultra",
    "5401696c65732c2074470761616e64d06d6f7a72a40f773ae14b01b112345e022a6152d9b010701c6d8e4466ffa5013000",
    358,
  ],
  [
    "gbcompress",
    "GBDK",
    "c754696c65732c207483f9ffc820616e64206d6f726585f1ffc13a202700481234c06184aeffc42c2061207086f8ffc06d86f0ffc366696c650aff00",
    519,
  ],
  [
    "psgaiden",
    "BMP2Tile",
    "0400bf1920547369656c692c6c616d2065006c20656e6f7473006574736472693a0000aa3c34000020657c1200742c7c3400692021f8616c61aaa820656565ffff07ff702c6d2c66a8692020ffffffa86c6161ffffff",
    633,
  ],
  [
    "lz4w",
    "SGDK's lz4w.jar",
    "f00054696c65732c2074696c657320616e64206d6f72652074696c65733a2000101000000000260000123412112834613203652c206120701203206d43002066696c65ffffff00000000",
    488,
  ],
  [
    "neslib",
    "NES Screen Tool",
    "0154696c65732c2074696c657320616e64206d6f72652074696c65733a20000127123412341234123412341234123412341234612074696c652c20612070696c652c2061206d696c652c20612066696c65ff0109ff0100",
    753,
  ],
  [
    "pb16",
    "Libbet's pb16.py",
    "0054696c65732c207400696c657320616e6400206d6f7265207469016c65733a200000fffffffff91234fffe61002074696c652c20618070696c652c2061806d696c652c20618166696c65ffffff",
    728,
  ],
];

describe.each(REFERENCES)("%s against %s", (name, _, stream, tilesSize) => {
  test("its stream is read, up to its last byte", () => {
    const { data, used } = decompress(
      hex(findMethod(name).hasNoEnd ? stream : `${stream} 55aa55aa`),
      name,
    );
    expect(Buffer.from(data)).toEqual(SAMPLE);
    expect(used).toBe(stream.length / 2);
  });

  test("ours is no longer", () => {
    const tiles = readFileSync(join(ROOT, "fixtures/tiles.chr"));
    expect(findMethod(name).pack(SAMPLE).length).toBeLessThanOrEqual(stream.length / 2);
    expect(findMethod(name).pack(tiles).length).toBeLessThanOrEqual(tilesSize);
  });
});

// apultra wrote these, on each side of the distances where the code for a length changes.
test.each([
  [127, "410e424344451501efd17f6000"],
  [128, "410e424344451501fa9080d800"],
  [1279, "410e424344451401bfefd636ff00"],
  [1280, "410e424344451401bffa97260000"],
  [31_999, "410e424344451501febfefd7fe26ff00"],
  [32_000, "410e424344451501febffa97ff580000"],
])("aplib copies the right length from %i bytes back", (distance, stream) => {
  const data = Buffer.from(`ABCDE${"\0".repeat(distance - 5)}ABCDE`);
  expect(data.equals(decompress(hex(stream), "aplib").data)).toBe(true);
});

/** A Master System tile, from its four planes. */
function tile(...planes: string[]): string {
  const rows = planes.map((plane) => plane.match(/../g));
  return rows[0].flatMap((_, row) => rows.map((plane) => plane[row])).join("");
}

const PLANE = "0102030405060708";

// Each was worked out from the layout.
test.each([
  ["lz10", "", "10 000000"],
  ["lz10", "07".repeat(20), "10 140000 20 07 07 f001 000000"],
  ["lz11", "0102".repeat(9), "11 120000 20 01 02 f001 000000"],
  ["lz11", "0102".repeat(137), "11 120100 20 01 02 0ff001 0000"],
  ["lz11", "0102".repeat(32905), "11 120101 20 01 02 1ffff001 00"],
  ["rl30", `0102${"07".repeat(130)}`, "30 840000 01 0102 ff 07 000000"],
  ["zx0", "41", "d5 41 55 60"],
  ["zx0-classic", "41", "c0 41 00 20"],
  ["zx0", "41414141", "9d 41 55 56"],
  ["aplib", "41", "41 c0 00"],
  ["aplib", "4100", "41 e1 80 00"],
  ["aplib", "4142 4142", "41 6c 42 04 00"],
  ["gbcompress", "", "00"],
  ["gbcompress", "07".repeat(64) + "0102".repeat(64), "3f 07 7f 0102 00"],
  ["gbcompress", "010203".repeat(5), "c2 010203 8b fdff 00"],
  ["lz4w", "", "0000 0000"],
  ["lz4w", "010203", "1000 0102 0000 8003"],
  ["lz4w", "01020304".repeat(9), "2f01 01020304 0000 0000"],
  ["lz4w", "01020304".repeat(20), "2024 01020304 7fff 0000 0000"],
  ["neslib", "", "00 0000"],
  ["neslib", `000202${"07".repeat(257)}`, "01 00 0202 07 01ff 07 0100"],
  ["pb16", "", ""],
  ["pb16", "0001 0001 0201 0203", "b6 01 02 03"],
  ["psgaiden", "", "0000"],
  ["psgaiden", tile(PLANE, "00".repeat(8), "ff".repeat(8), PLANE), `0100 c6 ${PLANE} 00`],
])("%s packs known answer %#", (name, data, stream) => {
  expect(Buffer.from(compress(hex(data), name))).toEqual(hex(stream));
  expect(Buffer.from(decompress(hex(stream), name).data)).toEqual(hex(data));
});

test.each([
  ["lz10", "a copy that runs past the size", "10 050000 40 07 f000", "0707070707"],
  ["rl30", "a run that runs past the size", "30 020000 ff 07", "0707"],
  ["aplib", "an end whose length bit is set", "41 c0 01", "41"],
  [
    "psgaiden",
    "inverted and masked planes",
    `0100 ea ${PLANE} 10 20 7f 55 41 fe 66`,
    tile(PLANE, "fefdfcfbfaf9f8f7", "5502030405060708", "0102030405060766"),
  ],
])("%s reads %s", (name, _, stream, data) => {
  expect(Buffer.from(decompress(hex(stream), name).data)).toEqual(hex(data));
});
