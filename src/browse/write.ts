import { readFileSync } from "node:fs";
import { checkBytes } from "../io/bytes.js";
import { newHash } from "../io/hash.js";
import { checkInteger } from "../io/numbers.js";
import { type OptionsOf, readOptions, unflaggedOption } from "../io/options.js";
import { packageFile } from "../io/package-file.js";
import { openRom } from "../rom/index.js";
import { checkBrowsable, MAX_BROWSED_MIB, type PageContents, type PageRegion } from "./contents.js";

const PAGE_OPTIONS = {
  /** What the page and its commands call the file. By default `FILE`. */
  name: unflaggedOption<string>(),
  /** The graphics to mark. The page opens at the first. */
  regions: unflaggedOption<readonly PageRegion[]>(),
};

export type PageOptions = OptionsOf<typeof PAGE_OPTIONS>;

const STYLES = ["page", "controls", "stage"];

function checkRegion(region: PageRegion, size: number): PageRegion {
  const { offset, length, format, width, compression } = region;
  checkInteger("a region's offset", offset, 0, size - 1);
  checkInteger("a region's length", length, 1, size - offset);
  checkInteger("a region's width", width, 1, Number.MAX_SAFE_INTEGER);
  return { offset, length, format: String(format), width, compression };
}

/** The browser runs only our own script, its worker and our style, and refuses every request. */
function policy(script: string, style: string): string {
  const hash = (text: string): string => `'sha256-${newHash().update(text).digest("base64")}'`;
  return `default-src 'none'; script-src ${hash(script)}; style-src ${hash(style)}; worker-src blob:`;
}

/** A browser reads every line end as a newline before it checks a hash. */
function shipped(path: string): string {
  return readFileSync(packageFile(path), "utf8").replaceAll("\r\n", "\n");
}

/** A web page that holds `bytes`, shows them as graphics, and needs nothing else. */
export function writeBrowsePage(bytes: Uint8Array, options: PageOptions = {}): Buffer {
  const { buffer, byteOffset, length } = checkBytes("the file", bytes);
  const { name = "FILE", regions } = readOptions(PAGE_OPTIONS, options);
  checkBrowsable(name, length);
  const { rom } = openRom(bytes, name, MAX_BROWSED_MIB);
  const contents: PageContents = {
    name: String(name),
    regions: regions
      ?.map((region) => checkRegion(region, rom.length))
      .sort((a, b) => a.offset - b.offset),
  };
  // With no "<" in it, a name cannot end the element that holds it.
  const json = JSON.stringify(contents).replaceAll("<", "\\u003c");
  const base64 = Buffer.from(buffer, byteOffset, length).toString("base64");
  const style = STYLES.map((sheet) => shipped(`src/browse/page/${sheet}.css`)).join("\n");
  const script = shipped("dist/browse/page.js");
  const parts: Readonly<Record<string, string>> = {
    policy: `<meta http-equiv="Content-Security-Policy" content="${policy(script, style)}">`,
    style: `<style>${style}</style>`,
    script: `<script type="module">${script}</script>`,
    worker: `<script id="worker" type="text/plain">${shipped("dist/browse/worker.js")}</script>`,
    contents: `<script id="contents" type="application/json">${json}</script>`,
    // Chromium reads a comment in little over half the time that a script's text takes.
    bytes: `<div id="bytes" hidden><!--${base64}--></div>`,
  };
  const page = shipped("src/browse/page/page.html");
  return Buffer.from(page.replace(/<!-- (\w+) -->/g, (_, part: string) => parts[part]));
}
