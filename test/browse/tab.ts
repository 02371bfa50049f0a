// Opens pages in one browser of each kind for each test file, and fails a test whose page makes a request.

import { readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Browser, Page } from "playwright-core";
import { expect, onTestFinished } from "vitest";
import { type PageOptions, writeBrowsePage } from "../../src/browse/index.js";
import { scratch } from "../support/commands.js";
import { testWith } from "../support/tools.js";
import { BROWSERS } from "./browsers.js";
import { ROM } from "./rom.js";

export const testPage = testWith("chromium");

let home: string;
const running = new Map<string, Promise<Browser>>();

/** For the `afterAll` of a file that opens tabs. */
export async function closeBrowser(): Promise<void> {
  for (const browser of running.values()) await (await browser).close();
  running.clear();
}

/** Opens the page of a ROM, which lies in the folder `cwd` as game.rom. */
export async function openTab(
  fragment = "",
  options: PageOptions = {},
  { browser = "chromium", file = ROM } = {},
): Promise<{ page: Page; cwd: string }> {
  const cwd = scratch();
  writeFileSync(join(cwd, "game.rom"), file);
  writeFileSync(join(cwd, "game.html"), writeBrowsePage(file, { name: "game.rom", ...options }));
  const url = pathToFileURL(join(cwd, "game.html")).href;

  if (running.size === 0) home = scratch();
  if (!running.has(browser)) running.set(browser, BROWSERS[browser](home));
  const page = await (await running.get(browser)).newPage({
    viewport: { width: 1280, height: 800 },
  });
  const isOutside = (address: string) => !address.startsWith(url) && !address.startsWith("blob:");
  const faults: string[] = [];
  page.on("request", (request) => isOutside(request.url()) && faults.push(request.url()));
  page.on("pageerror", (error) => faults.push(String(error)));
  // A request that the page's policy stops is only reported here.
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  onTestFinished(async () => {
    await page.close();
    expect(faults).toEqual([]);
  });
  await page.goto(`${url}#${fragment}`);
  await page.waitForFunction(() => document.title.includes(" - "));
  return { page, cwd };
}

/** The canvas's size, and its pixels at 8 bits a channel. */
export function canvasOf(page: Page): Promise<{ size: number[]; pixels: string }> {
  return page.$eval("#picture", (canvas: HTMLCanvasElement) => {
    const { width, height } = canvas;
    const { data } = canvas.getContext("2d").getImageData(0, 0, width, height);
    return { size: [width, height], pixels: data.join() };
  });
}

/** Moves the mouse to a pixel of the picture. */
export async function pointAt(page: Page, x: number, y: number): Promise<void> {
  const box = await page.locator("#picture").boundingBox();
  const zoom = box.width / Number(await page.getAttribute("#picture", "width"));
  await page.mouse.move(box.x + (x + 0.5) * zoom, box.y + (y + 0.5) * zoom);
}

/** Waits for an element to have this text. */
export function expectText(page: Page, selector: string, text: string | RegExp): Promise<void> {
  return expect.poll(() => page.textContent(selector), { timeout: 20_000 }).toMatch(text);
}

export function drop(
  page: Page,
  selector: string,
  name: string,
  content: string | Uint8Array,
): Promise<void> {
  const dispatch = (target: Element, [name, bytes]): void => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([Uint8Array.from(bytes)], name));
    target.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
  };
  return page.$eval(selector, dispatch, [name, [...Buffer.from(content)]]);
}

/** Playwright is not told when Firefox downloads a blob, so this waits for the file itself. */
async function firefoxDownload(): Promise<{ name: string; bytes: Buffer }> {
  const folder = join(home, "downloads");
  const isWhole = (name: string) =>
    !name.endsWith(".part") && statSync(join(folder, name)).size > 0;
  await expect.poll(() => readdirSync(folder).map(isWhole), { timeout: 20_000 }).toEqual([true]);
  const [name] = readdirSync(folder);
  const bytes = readFileSync(join(folder, name));
  rmSync(join(folder, name));
  return { name, bytes };
}

/** The file that a button downloads. */
export async function downloaded(
  page: Page,
  button: string,
): Promise<{ name: string; bytes: Buffer }> {
  if (page.context().browser().browserType().name() !== "chromium")
    return page.click(button).then(firefoxDownload);
  const [download] = await Promise.all([page.waitForEvent("download"), page.click(button)]);
  return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
}
