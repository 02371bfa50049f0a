import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { rolldown } from "rolldown";
import { expect, test } from "vitest";
import * as farbkit from "../../src/index.js";
import { launchChromium } from "../browse/browsers.js";
import { ROOT, scratch, scratchWithFixtures, sh } from "../support/commands.js";
import { hex } from "../support/pictures.js";
import { testWith } from "../support/tools.js";

/** Runs in the browser and under Node. `image` has a red left half and a blue right half. */
function useEverything(core, image) {
  const hex = (bytes) => Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
  const few = core.quantize(image, { machine: "md" });
  const tiles = core.encode(few, { format: "md", compress: "aplib" });
  const screen = core.encodeScreen(image, { machine: "snes4", lossy: true });
  const c = core.encodeLvgl(image, { format: "I2", toC: "a" });
  return {
    pixels: hex(core.encode(image, { format: "rgb332" })),
    palette: hex(core.writePalette(core.coloursOf(image), { as: "md" })),
    tiles: hex(core.decode(tiles, { format: "md", width: 8, compress: "aplib" })),
    screen: hex(
      core.writeFarbfeld(core.decodeScreen(screen, { machine: "snes4", width: 8, height: 8 })),
    ),
    lvgl: hex(core.decodeLvgl(c).indices),
    source: core.writeAsset(core.screenAsset(image, { machine: "gbc" }), {
      toC: "a",
      header: true,
    }),
  };
}

const HALVES = {
  width: 8,
  height: 8,
  data: Uint8ClampedArray.from({ length: 256 }, (_, i) =>
    i % 4 === 3 || i % 4 === (i % 32 < 16 ? 0 : 2) ? 255 : 0,
  ),
};

testWith("chromium")(
  "farbkit/core, bundled for a browser, converts a canvas's pixels in Chromium",
  async () => {
    const input = join(scratchWithFixtures(), "page.mjs");
    writeFileSync(input, 'import * as core from "farbkit/core"; globalThis.core = core;');
    const bundle = await rolldown({ input, platform: "browser", treeshake: false });
    const [{ code, imports }] = (await bundle.generate({ format: "iife" })).output;
    expect(imports).toEqual([]);

    const browser = await launchChromium(scratch());
    try {
      const page = await browser.newPage();
      await page.addScriptTag({ content: code });
      const result = await page.evaluate(`{
      const canvas = new OffscreenCanvas(8, 8).getContext("2d");
      for (const [x, colour] of [[0, "red"], [4, "blue"]]) {
        canvas.fillStyle = colour;
        canvas.fillRect(x, 0, 4, 8);
      }
      (${useEverything})(core, canvas.getImageData(0, 0, 8, 8));
    }`);
      expect(result).toMatchObject({ pixels: "e0e0e0e003030303".repeat(8), palette: "000e0e00" });
      expect(result).toEqual(useEverything(farbkit, HALVES));
    } finally {
      await browser.close();
    }
  },
);

test("the module imports nothing, and names none of Node's globals", () => {
  const code = readFileSync(join(ROOT, "dist/core.mjs"), "utf8");
  expect(code.match(/^import .*|\b(require\(|Buffer[.(]|process\.)/gm)).toBeNull();
});

test("8-bit pixels serve wherever an image does", () => {
  const mask = farbkit.encodeScreen(HALVES, {
    machine: "md",
    priority: HALVES,
    usePalette: HALVES,
  });
  expect([hex(mask.map), hex(mask.palettes).slice(0, 8)]).toEqual(["8000", "000e0e00"]);
  expect([...farbkit.filters.invert(HALVES).data.subarray(0, 4)]).toEqual([0, 65535, 65535, 65535]);
});

function typeErrors(source, flags) {
  const cwd = scratchWithFixtures();
  writeFileSync(join(cwd, "a.mts"), source);
  const tsc = `"${ROOT}/node_modules/.bin/tsc" --strict --noEmit --module node20`;
  return sh(`${tsc} ${flags} a.mts || true`, { cwd }).text;
}

test("its types need nothing of Node's, and offer the names of formats, machines and methods", () => {
  const source = `import * as core from "farbkit/core";
    declare const pixels: ImageData;
    const asset: core.Asset = core.pixelAsset(pixels, { format: "+0,1", compress: "LZ10" });
    // Of a union with any text, this leaves the names that an editor lists.
    type Offered<T> = T extends string ? (string extends T ? never : T) : never;
    const offered: [
      Offered<core.EncodeOptions["format"]>, Offered<core.DecodeOptions["compress"]>,
      Offered<core.EncodeScreenOptions["machine"]>, Offered<core.WritePaletteOptions["as"]>,
      Offered<core.EncodeLvglOptions["format"]>, Offered<core.QuantizeOptions["machine"]>,
      Offered<core.QuantizeOptions["dither"]>,
    ] = ["rgb565be", "zx0-classic", "gba4", "snes4", "I4", "epd3", "bayer"];
    // @ts-expect-error: it has no tile map
    const machine: Offered<core.ScreenMachineName> = "mono";
    // @ts-expect-error: there is no such option
    core.encode(pixels, { format: "nes", shade: true });`;
  expect(typeErrors(source, "--lib es2023,dom --types ''")).toBe("");
});

test("every type in the signature of an exported function is exported", () => {
  const declared = (path) =>
    readFileSync(join(ROOT, "dist", path.replace(/\.js$/, ".d.ts")), "utf8");
  const entries = ["index.js", "core.js", "embed.js", "tftp.js"].map(declared).join("");
  const exported = new Set(entries.match(/(?<=[{,]\s*(type )?)\w+(?=\s*[,}])/g));
  const { text } = sh("cat $(find dist -name '*.d.ts')", { cwd: ROOT });
  const signatures = [...text.matchAll(/^export declare function (\w+)(\([^;]*);/gm)].filter(
    ([, name]) => exported.has(name) || name in farbkit.filters,
  );
  const BUILT_IN = [
    "Buffer",
    "Duplex",
    "Promise",
    "Map",
    "ReadonlyMap",
    "Uint8Array",
    "Uint16Array",
  ];
  const types = new Set(signatures.flatMap(([, , rest]) => rest.match(/\b[A-Z]\w+/g) ?? []));
  expect(types).toContain("Palette");
  expect([...types].filter((name) => !exported.has(name) && !BUILT_IN.includes(name))).toEqual([]);
});
