import { expect, test } from "vitest";
import { decodeLvgl, encodeLvgl, lvglAsset, readFarbfeld } from "../../src/index.js";
import { LVGL_8_FORMATS } from "../../src/lvgl/formats-8.js";
import { expectFailure, run, succeeded } from "../support/commands.js";
import { hex, picture, unhex } from "../support/pictures.js";

function command(line, input) {
  const [name, ...args] = line.split(" ");
  return run(name, args, { input });
}
const output = (line, input) => succeeded(command(line, input));

const TWO = picture(["ff0000", "0000ff40"]);
const RED_BLUE = picture(["ff0000", "0000ff"]);

test.each([
  ["I1", "07", "0000ffff ff000040 40"],
  ["CF_ALPHA_4_BIT", "0d", "f4"],
  ["LV_IMG_CF_ALPHA_8BIT", "0e", "ff40"],
  ["RGB332", "04", "e0 01"],
  ["RGB565", "04", "00f8 0800"],
  ["rgb565_swapped", "04", "f800 0008"],
  ["XRGB8888", "04", "0000ffff 400000ff"],
  ["ARGB8332", "05", "e0ff 0340"],
  ["ARGB8565", "05", "00f8ff 1f0040"],
  ["ARGB8565_SWAPPED", "05", "f800ff 001f40"],
  ["ARGB8888", "05", "0000ffff ff000040"],
  ["RGB565_KEYED", "06", "00f8 e007"],
  ["RGB565A8", "14", "00f8 1f00 ff40"],
  ["RGB565A8_SWAPPED", "14", "f800 001f ff40"],
])("%s has its known bytes", (format, code, data) => {
  expect(hex(output(`ff2lvgl --lvgl 8 ${format}`, TWO))).toBe(hex(unhex(`${code}082000 ${data}`)));
});

test.each(LVGL_8_FORMATS)("$name is read back from a file and from C", ({ name, setting }) => {
  const options = { format: name, lvgl: 8 };
  const image = readFarbfeld(picture(["ff0000", "00000000", "ff0000"]));
  const file = encodeLvgl(image, options);
  const warnings = [];
  const onWarning = (text) => warnings.push(text);
  const define = [`LV_COLOR_16_SWAP=${setting?.isSwapped ? 1 : 0}`];
  const fromFile = decodeLvgl(file, { define, onWarning });
  expect(encodeLvgl(fromFile, options)).toEqual(file);
  expect(decodeLvgl(encodeLvgl(image, { ...options, toC: "a" }), { onWarning })).toEqual(fromFile);
  expect(warnings).toEqual([]);
});

test("the order of a file's bytes is a guess, and gets a warning", () => {
  const { stdout, stderr } = command("lvgl2ff", unhex("04082000 00f8 1f00"));
  expect(stdout).toEqual(RED_BLUE);
  expect(stderr).toMatch(/read low byte first; settle it with --define LV_COLOR_16_SWAP=1/);
});

test("of C with every layout, the deepest is read unless another is chosen", () => {
  const source = output("ff2lvgl --lvgl 8 TRUE_COLOR --to-c a", picture(["123456"]));
  expect(output("lvgl2ff", source)).toEqual(picture(["123456"]));
  expect(output("lvgl2ff --define LV_COLOR_DEPTH=8", source)).toEqual(
    output("bit2ff 1 1 rgb332", unhex("05")),
  );
});

test("C may leave its fields unnamed, and may start as a file does", () => {
  const source = `\n  const uint8_t a_map[] = { 0, 0, 255, 255, 255, 0, 0, 255, 0x40 };
    const lv_img_dsc_t a = { { LV_IMG_CF_INDEXED_1BIT, 0, 0, 2, 1 }, 9, a_map };`;
  expect(output("lvgl2ff", source)).toEqual(RED_BLUE);
});

test.each([8, 9])("frames for LVGL %i are a descriptor each, and an array of them", (lvgl) => {
  const source = output(`ff2lvgl --lvgl ${lvgl} XRGB8888 --cell 1x1 --to-c a`, RED_BLUE);
  expect(source.toString()).toContain("_dsc_t *const a[2] = {\n  &a_0,\n  &a_1,\n};\n");
  expect(output("lvgl2ff --from-c a_1", source)).toEqual(picture(["0000ff"]));
});

test("an animation has the sum of its durations, and one blank frame is no cause for a warning", () => {
  const frames = ["ff000080", "ff000000"].map((colour, i) => ({
    image: readFarbfeld(picture([colour])),
    duration: 100 + i,
  }));
  const warnings = [];
  const onWarning = (text) => warnings.push(text);
  const { constants } = lvglAsset({ frames }, { format: "A8", onWarning });
  expect([constants.frame_count, constants.duration, warnings]).toEqual([2, 201, []]);
});

test("a warning comes once, and only if it holds for every frame, however many layouts there are", () => {
  const stderr = (...colours) =>
    command("ff2lvgl --lvgl 8 TRUE_COLOR_ALPHA --cell 2x1 --to-c a", picture(colours)).stderr;
  expect(stderr("ff000080", "ff000080", "ff000000", "00ff0000")).toBe("");
  expect(stderr("ff000000", "00ff0000", "ff000000", "00ff0000")).toMatch(/^[^\n]*warning[^\n]*\n$/);
});

test.each([
  ["RGB565_KEYED", "04fc04 00000000", true],
  ["TRUE_COLOR_CHROMA_KEYED --to-c a", "00ff00 00000000", true],
  ["XRGB8888_KEYED", "04fc04 00000000", false],
  ["RGB565_KEYED", "00ff00 ff0000", false],
  ["RGB565_KEYED --background ff00ff", "00ff00 00000000", false],
])("%s of %s warns that green is not drawn: %s", (words, colours, warns) => {
  const { stderr } = command(`ff2lvgl --lvgl 8 ${words}`, picture(colours.split(" ")));
  expect(stderr).toMatch(warns ? /opaque pixels become pure green/ : /^$/);
});

test.each([
  ["ff2lvgl TRUE_COLOR", TWO, /a format of LVGL 7 and 8; add --lvgl 8/],
  ["ff2lvgl --lvgl 8 TRUE_COLOR", TWO, /use XRGB8888, RGB565, RGB565_SWAPPED or RGB332, or --to-c/],
  ["ff2lvgl --lvgl 8 L8", TWO, /unknown LVGL format "L8"/],
  ["ff2lvgl --lvgl 7 RGB565A8", TWO, /LVGL 7 has no RGB565A8; use ARGB8565/],
  ["ff2lvgl --lvgl 6 I1", TWO, /--lvgl/],
  ["ff2lvgl --lvgl 8 I1", picture(Array(2048).fill("000000")), /limit of 2047 pixels a side/],
  ["ff2lvgl I1 --cell 1x1", TWO, /each frame needs its own file/],
  ["lvgl2ff", unhex("04082000 00f81f"), /3 bytes of data, which are not 2x1 pixels/],
  ["lvgl2ff --define LV_COLOR_DEPTH=24", unhex("04082000 00f8"), /no such LV_COLOR_DEPTH/],
])("%s is refused (%#)", (line, input, message) => {
  expectFailure(command(line, input), message);
});
