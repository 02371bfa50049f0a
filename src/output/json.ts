import { switchOption } from "../io/options.js";
import { type HexStyle, inHex, type Language } from "./language.js";
import { listingOf } from "./listing.js";

const OPTIONS = {
  /** Write JSON, with the constants and each part in hex. */
  toJson: switchOption("write JSON, with the constants and the bytes in hex"),
};

const HEX: HexStyle = { line: "", before: "", after: "", wordBytes: 1 };

function member(name: string, index: number): string {
  return `${index > 0 ? "," : ""}\n    ${JSON.stringify(name)}: `;
}

export const json: Language<typeof OPTIONS> = {
  noun: "JSON",
  options: OPTIONS,
  writer:
    () =>
    ({ assets, isSet }) => {
      // A file with one picture in it needs no names to tell pictures apart.
      const contents = { assets: isSet ? assets : [{ asset: assets[0].asset }], isSet };
      const { constants, arrays } = listingOf(contents, { prefix: "", identifier: (text) => text });
      const source = [
        '{\n  "constants": {',
        ...constants.map(([name, value], i) => member(name, i) + value),
        '\n  },\n  "parts": {',
        ...arrays.flatMap(({ symbol, bytes }, i) => [
          `${member(symbol, i)}"`,
          inHex(bytes, HEX),
          '"',
        ]),
        "\n  }\n}\n",
      ];
      return { source };
    },
};
