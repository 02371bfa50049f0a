import { describe, expect, test } from "vitest";
import { decodeLvgl, encodeLvgl, readFarbfeld } from "../../src/index.js";
import { LVGL_FORMATS } from "../../src/lvgl/formats.js";
import { expectFailure, run, succeeded } from "../support/commands.js";
import { header, hex, picture, testPalette, unhex } from "../support/pictures.js";
import { indexedPng } from "../support/png.js";

const command = (line, input) => {
  const [name, ...args] = line.split(" ");
  return run(name, args, { input });
};
const output = (line, input) => succeeded(command(line, input));

const TWO = picture(["ff0000", "0000ff40"]);
const TWO_ENTRIES = "0000ffff ff000040";
const clear = (entries) => "00000000".repeat(entries);

const KNOWN = [
  ["I1", "07", 1, `${TWO_ENTRIES} 40`],
  ["I2", "08", 1, `${TWO_ENTRIES} ${clear(2)} 10`],
  ["I4", "09", 1, `${TWO_ENTRIES} ${clear(14)} 01`],
  ["I8", "0a", 2, `${TWO_ENTRIES} ${clear(254)} 0001`],
  ["A1", "0b", 1, "80"],
  ["A2", "0c", 1, "d0"],
  ["A4", "0d", 1, "f4"],
  ["A8", "0e", 2, "ff40"],
  ["L8", "06", 2, "4c07"],
  ["AL88", "15", 4, "4cff 1c40"],
  ["RGB565", "12", 4, "00f8 0800"],
  ["RGB565_SWAPPED", "1b", 4, "f800 0008"],
  ["RGB565A8", "14", 4, "00f8 1f00 ff40"],
  ["ARGB8565", "13", 6, "00f8ff 1f0040"],
  ["RGB888", "0f", 6, "0000ff 400000"],
  ["XRGB8888", "11", 8, "0000ffff 400000ff"],
  ["ARGB8888", "10", 8, "0000ffff ff000040"],
];

test("every format has a known answer", () => {
  expect(KNOWN.map(([name]) => name)).toEqual(LVGL_FORMATS.map(({ name }) => name));
});

test.each(KNOWN)(
  "%s has its bytes, and they come back from a .bin and from C",
  (name, code, stride, data) => {
    const bin = output(`ff2lvgl ${name.toLowerCase()}`, TWO);
    expect(hex(bin)).toBe(hex(unhex(`19${code} 0000 0200 0100 0${stride}00 0000 ${data}`)));
    const shown = output("lvgl2ff --png", bin);
    expect(output(`ff2lvgl ${name}`, shown)).toEqual(bin);
    expect(output("lvgl2ff --png", output(`ff2lvgl ${name} --to-c a`, TWO))).toEqual(shown);
  },
);

test("an indexed picture keeps its indices, also two of one colour", () => {
  const png = indexedPng(["00ff00", "112233", "112233"], [2, 1, 0, 2], 1);
  const bin = output("ff2lvgl I2", png);
  expect(hex(bin.subarray(12))).toBe(`00ff00ff332211ff332211ff${clear(1)}92`);
  expect([...decodeLvgl(bin).indices]).toEqual([2, 1, 0, 2]);
  expectFailure(command("ff2lvgl I1", png), /uses index 2, but I1 holds 2 colours/);
});

test("a background shows where the format has no alpha", () => {
  const bin = encodeLvgl(readFarbfeld(TWO), { format: "RGB888", background: "00ff00" });
  expect(hex(bin.subarray(12))).toBe("0000ff40bf00");
});

test("rows are read at any stride, and alpha's plane at half of it", () => {
  const bin = unhex("1914 0000 0100 0200 0400 0000  00f8aaaa 1f00aaaa  ffaa 40aa");
  expect(output("lvgl2ff", bin)).toEqual(picture(["ff0000", "0000ff40"], 1));
});

test("the header from before 9.0 is read", () => {
  expect(output("lvgl2ff", unhex("0600 0000 0100 0100 0000 0000 12"))).toEqual(picture(["121212"]));
});

describe("C that others wrote", () => {
  const image = (name, fields) => `
    const LV_ATTRIBUTE_MEM_ALIGN uint8_t ${name}_data[] = {0x00, 0xF8, 0x1F, 0x00};
    const lv_image_dsc_t ${name} = { ${fields}, .data_size = 2 * LV_COLOR_SIZE / 8, .data = (const uint8_t *) ${name}_data };`;
  const FIELDS = ".header.w = 2, .header.h = 1, .header.cf = LV_COLOR_FORMAT_";
  const RED_BLUE = picture(["ff0000", "0000ff"]);

  test("is read with no stride, under an #if, and however it was saved", () => {
    const text = `#include "lvgl.h"\n#if LV_USE_DEMO\n${image("a", `${FIELDS}RGB565`)}\n#endif\n`;
    for (const input of [text, Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`, "utf16le")])
      expect(output("lvgl2ff", input)).toEqual(RED_BLUE);
  });

  test("gets a warning where a header could change its format", () => {
    const fields = `\n#if SWAP\n${FIELDS}RGB565_SWAPPED\n#else\n${FIELDS}RGB565\n#endif\n`;
    const { stderr } = command("lvgl2ff", `#include "lvgl.h"\n${image("a", fields)}`);
    expect(stderr).toMatch(/warning: a depends on SWAP/);
  });

  test("needs a name among several images, and a macro for a format that varies", () => {
    const text = image("a", `${FIELDS}L8`) + image("b", `${FIELDS}NATIVE`);
    expectFailure(command("lvgl2ff", text), /several images; give --from-c one of a or b/);
    expectFailure(command("lvgl2ff --from-c b", text), /--define LV_COLOR_FORMAT_NATIVE=VALUE/);
    const define = "--define LV_COLOR_FORMAT_NATIVE=LV_COLOR_FORMAT_RGB565";
    expect(output(`lvgl2ff --from-c b ${define}`, text)).toEqual(RED_BLUE);
  });

  test.each([
    [image("a", ".header.cf = LV_IMG_CF_RAW"), /a is in LV_IMG_CF_RAW, which cannot be read/],
    [image("a", `${FIELDS}L8, .header.flags = 0 | LV_IMAGE_FLAGS_COMPRESSED`), /compressed/],
    [image("a", `${FIELDS}L8`).replace("a_data }", "a_data + 1 }"), /the name of an array/],
    [image("a", "{25, 6}"), /does not name its field/],
    [image("a", `${FIELDS}RAW`), /a is in LV_COLOR_FORMAT_RAW, which cannot be read/],
    ["int main;", /neither a .bin of LVGL nor C/],
  ])("is refused where it cannot be read rightly (%#)", (text, message) => {
    expectFailure(command("lvgl2ff", text), message);
  });
});

test.each([
  ["ff2lvgl RGB444", TWO, /unknown LVGL format "RGB444"; use I1, /],
  ["ff2lvgl I2", picture(testPalette(5)), /ff-quantize 4 --png/],
  ["ff2lvgl A8 --background ffffff", TWO, /holds only alpha/],
  ["ff2lvgl L8 --to-c 9lives", TWO, /not a C identifier/],
  ["ff2lvgl L8", header(0, 3), /give it a pixel/],
  ["ff2lvgl ARGB8888", picture(Array(16384).fill("000000")), /limit of 65535/],
  ["lvgl2ff", unhex("1906 0000"), /ends inside its header/],
  ["lvgl2ff", unhex("1906 0000 ffff ffff ffff 0000"), /short: 65535x65535 pixels of L8/],
  ["lvgl2ff", unhex("1906 0000 0200 0100 0100 0000 0000"), /at a stride of 1/],
  ["lvgl2ff", unhex("1910 0100 0100 0100 0400 0000 00000000"), /premultiplied/],
  ["lvgl2ff", unhex("1920 0000 0100 0100 0100 0000 00"), /colour format 0x20/],
])("%s refuses bad input (%#)", (line, input, message) => {
  expectFailure(command(line, input), message);
});

test("alpha alone from an opaque picture gets a warning", () => {
  expect(command("ff2lvgl A4", picture(["123456"])).stderr).toMatch(/warning: .*solid block/);
});

test("pixels that are wholly transparent are one colour, whatever lies under them", () => {
  const strays = picture(["ff000000", "00ff0000", "ffffff", "0000ff00"]);
  expect(hex(output("ff2lvgl I1", strays).subarray(12))).toBe("0000ff00ffffffff20");
});
