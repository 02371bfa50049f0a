// How long bit-browse's page takes to open and to redraw, in Chromium with no graphics card.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Browser } from "playwright-core";
import { writeBrowsePage } from "../../../src/browse/index.js";
import { launchChromium } from "../../browse/browsers.js";
import { randomBytes } from "../../support/random.js";
import { installed, median, ours, race, shellWord, table } from "../measure.js";

const VIEWPORT = { width: 1920, height: 1080 };

const REGIONS_PER_MIB = 64;

const VIEWS = {
  "nes, 128 wide, zoom 4": "format=nes",
  "gba8 with a palette, 256 wide, zoom 2": "format=gba8&width=256&zoom=2&palette=words",
  "snes4, 1024 wide, zoom 1": "format=snes4&width=1024&zoom=1",
  "rgb565, 1024 wide, zoom 1": "format=rgb565&width=1024&zoom=1",
};

/** The scripts are text, since tsx adds helpers of its own to a function. */
const AFTER_FRAME = "await new Promise((done) => requestAnimationFrame(() => setTimeout(done)))";

/** The milliseconds from a key to the end of the frame. It is pressed as that frame begins. */
const REDRAW = `new Promise((done) => requestAnimationFrame(() => {
  const start = performance.now();
  document.dispatchEvent(new KeyboardEvent("keydown", { key: "PageDown" }));
  setTimeout(() => done(performance.now() - start));
}))`;

/** Opens a page, and counts the seconds from the request to the first frame with a picture. */
async function open(browser: Browser, url: string) {
  const page = await browser.newPage({ viewport: VIEWPORT });
  await page.goto(url);
  const ms = await page.evaluate<number>(
    `(async () => { ${AFTER_FRAME}; return performance.now(); })()`,
  );
  if (!(await page.textContent("#extract"))) throw new Error(`${url} shows no picture`);
  return { page, seconds: ms / 1000 };
}

async function opening(browser: Browser, folder: string): Promise<void> {
  const row = table("bit-browse, seconds", [
    "file",
    "writing, with --no-find",
    `opening, with ${REGIONS_PER_MIB} regions a MiB`,
  ]);
  for (const mebibytes of [1, 32, 64]) {
    const [file, html] = ["bin", "html"].map((end) => join(folder, `${mebibytes}.${end}`));
    const bytes = randomBytes(mebibytes * 2 ** 20);
    writeFileSync(file, bytes);
    const script = `${ours("bit-browse")} --no-find -i ${shellWord(file)} -o ${shellWord(html)}`;
    const [writing] = race([script], 3);
    const regions = Array.from({ length: mebibytes * REGIONS_PER_MIB }, (_, i) => {
      return { offset: (i * 2 ** 20) / REGIONS_PER_MIB, length: 4096, format: "nes", width: 128 };
    });
    writeFileSync(html, writeBrowsePage(bytes, { regions }));
    const times: number[] = [];
    for (let round = 0; round < 5; round++) {
      const { page, seconds } = await open(browser, pathToFileURL(html).href);
      times.push(seconds);
      await page.close();
    }
    row(`${mebibytes} MiB`, writing, median(times));
  }
}

async function redrawing(browser: Browser, url: string): Promise<void> {
  const row = table("A page further in 32 MiB, milliseconds", [
    "view",
    "pixels",
    "median",
    "slowest",
  ]);
  for (const [name, fragment] of Object.entries(VIEWS)) {
    const { page } = await open(browser, `${url}#${fragment}`);
    const times: number[] = [];
    for (let round = 0; round < 15; round++) times.push(await page.evaluate<number>(REDRAW));
    const size = await page.$eval(
      "#picture",
      (canvas: HTMLCanvasElement) => `${canvas.width}x${canvas.height}`,
    );
    row(name, size, median(times), Math.max(...times));
    await page.close();
  }
}

export async function bench(folder: string): Promise<void> {
  if (!installed("chromium")) return;
  const browser = await launchChromium(folder);
  try {
    await opening(browser, folder);
    await redrawing(browser, pathToFileURL(join(folder, "32.html")).href);
  } finally {
    await browser.close();
  }
}
