import type { Format } from "../codec/format.js";
import { takesNumber } from "../codec/formats/letters.js";
import { contextFor } from "../codec/options.js";
import { listFormats } from "../machines/find.js";
import { formatSize } from "../picture/size.js";

function describe(format: Format): string[] {
  const { name, depths, description = "" } = format;
  const packer = format.packer(contextFor({ format }));
  if (packer.takes === "pixels") {
    return [
      name,
      depths.length > 0 ? depths.join() : `${packer.pixelBytes * 8} direct`,
      "-",
      description,
    ];
  }
  const depth = depths.length === 8 ? "1-8" : depths.join();
  if (name.length === 1 && takesNumber(name)) return [`${name}n`, depth, "8xn", description];
  return [name, depth, packer.tile.height > 1 ? formatSize(packer.tile) : "-", description];
}

/** Every format, as a table for people. */
export function formatTable(): string {
  const rows = [
    ["NAME", "DEPTH", "TILE", "MACHINE OR LAYOUT"],
    ...listFormats().map(describe),
    ["argb4444", "8-32 direct", "-", "or any other channels of r g b a x l, their widths, and be"],
    ["+MAP", "1-8", "WxH", "a plane map such as +0,1:2,3, with --tile"],
    ["-MAP", "1-8", "WxH", "the same, filling each byte from its low bit"],
  ];
  const lines = rows.map(
    ([name, depth, tile, use]) => `${name.padEnd(12)}${depth.padEnd(13)}${tile.padEnd(7)}${use}\n`,
  );
  return `${lines.join("")}
Names take any letter case. A capital letter puts the leftmost pixel in a
byte's high bits, a small one in its low bits. See farbkit(7).
`;
}
