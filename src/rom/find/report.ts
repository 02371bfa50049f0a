import { hex } from "../../io/numbers.js";
import { plural } from "../../io/text.js";
import type { Region } from "./region.js";

/** The bit2ff command that shows a region, given its file as input. */
function commandFor({ offset, length, format, width, compression }: Region): string {
  const extent = compression ? `--compress ${compression}` : `--length ${length}`;
  return `bit2ff ${width} auto ${format} --offset ${hex(offset)} ${extent}`;
}

/** A line of shell for each region, with its number of tiles in a comment. */
export function regionsAsCommands(regions: readonly Region[]): string {
  const commands = regions.map(commandFor);
  const column = commands.reduce((most, { length }) => Math.max(most, length), 0);
  return regions
    .map(({ tiles }, i) => `${commands[i].padEnd(column)}  # ${plural(tiles, "tile")}\n`)
    .join("");
}

export function regionsAsJson(regions: readonly Region[]): string {
  const items = regions.map(({ offset, length, format, width, score, compression }) =>
    JSON.stringify({ offset, length, format, width, score, compression }),
  );
  return items.length > 0 ? `[\n  ${items.join(",\n  ")}\n]\n` : "[]\n";
}

/** A name for a region's picture. Such names sort as their offsets do. */
export function fileNameFor({ offset, format, compression }: Region): string {
  const words = [offset.toString(16).padStart(7, "0"), format, compression ?? []].flat();
  return `${words.join("_")}.png`;
}
