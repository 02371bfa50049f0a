import { roundUp } from "../../io/numbers.js";
import { colourWord } from "../../palette/colour-word.js";
import type { Format, IndexPacker } from "../format.js";
import { directColour } from "./direct.js";
import { packed } from "./letters.js";
import { parsePlaneMap, planeMapPacker } from "./plane-map.js";

const DEFAULT_TILE = { width: 8, height: 8 };

/** A sheet of tiles. */
export function tiles(
  name: string,
  text: string,
  description?: string,
  tile = DEFAULT_TILE,
): Format {
  const map = parsePlaneMap(text);
  return {
    name,
    description,
    depths: [map.depth],
    packer: () => planeMapPacker(map, tile, "sheet"),
  };
}

/** Each plane in turn for every `span` pixels of a row. */
function interleaved(
  name: string,
  depths: number[],
  description: string,
  span: (width: number) => number,
): Format {
  const packer: Format["packer"] = ({ depth, width }) => {
    const map = parsePlaneMap(`+${"0,1,2,3,4,5,6,7".slice(0, depth * 2 - 1)}`);
    return planeMapPacker(map, { width: span(width), height: 1 }, "rows");
  };
  return { name, description, depths, packer };
}

function oneBit(name: string, description: string, packer: () => IndexPacker): Format {
  return { name, description, depths: [1], packer };
}

function direct(
  name: string,
  pattern: string,
  order: "little" | "big",
  description: string,
): Format {
  return {
    name,
    description,
    depths: [],
    packer: (context) => directColour(colourWord(pattern, order), context),
  };
}

function whiteFirst(format: Format): Format {
  return { ...format, whiteFirst: true };
}

/** Stores the bytes of `packer` in swapped pairs. */
function swapped(packer: IndexPacker): IndexPacker {
  return {
    ...packer,
    pack(indices, bytes) {
      packer.pack(indices, bytes);
      Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).swap16();
    },
    unpack: (bytes, indices) => packer.unpack(Buffer.from(bytes).swap16(), indices),
  };
}

export const NAMED_FORMATS: readonly Format[] = [
  tiles("nes", "+0;1", "NES, Famicom"),
  whiteFirst(tiles("gb", "+0,1", "Game Boy")),
  tiles("gbc", "+0,1", "Game Boy Color"),
  tiles("snes2", "+0,1", "SNES, 4 colours"),
  tiles("snes4", "+0,1;2,3", "SNES, 16 colours"),
  tiles("snes8", "+0,1;2,3;4,5;6,7", "SNES, 256 colours"),
  tiles("mode7", "+76543210", "SNES mode 7"),
  tiles("gba4", "-0123", "Game Boy Advance, 16 colours"),
  tiles("gba8", "-01234567", "Game Boy Advance, 256 colours"),
  tiles("md", "+3210", "Mega Drive, Genesis"),
  tiles("sms", "+0,1,2,3", "Master System"),
  tiles("gg", "+0,1,2,3", "Game Gear"),
  tiles("pce", "+0,1;2,3", "PC Engine, TurboGrafx-16"),
  whiteFirst(tiles("ws", "+0,1", "WonderSwan")),
  tiles("wsc", "+0,1,2,3", "WonderSwan Color"),
  {
    ...tiles("ngpc", "+10", "Neo Geo Pocket Color"),
    packer: () => swapped(planeMapPacker(parsePlaneMap("+10"), DEFAULT_TILE, "sheet")),
  },
  interleaved(
    "amiga",
    [1, 2, 3, 4, 5, 6, 7, 8],
    "Amiga, as in an ILBM body",
    (width) => roundUp(width, 16) || 16,
  ),
  interleaved("st", [1, 2, 4], "Atari ST screen memory", () => 16),
  oneBit("mono", "Adafruit GFX bitmaps, most e-paper", () => packed(1, true, "rows")),
  whiteFirst(oneBit("xbm", "X bitmaps", () => packed(1, false, "rows"))),
  oneBit("ssd1306", "OLED pages of 8 rows", () =>
    planeMapPacker(parsePlaneMap("-0"), { width: 1, height: 8 }, "rows"),
  ),
  direct("rgb565", "RRRRRGGGGGGBBBBB", "little", "16-bit frame buffers"),
  direct("rgb565be", "RRRRRGGGGGGBBBBB", "big", "16-bit SPI displays, high byte first"),
  direct("bgr555", "0BBBBBGGGGGRRRRR", "little", "Game Boy Advance bitmap modes"),
  direct("rgb332", "RRRGGGBB", "little", "8-bit displays"),
  direct("rgb888", "RRRRRRRRGGGGGGGGBBBBBBBB", "big", "bytes of red, green and blue"),
];
