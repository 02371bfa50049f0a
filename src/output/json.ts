import { switchOption } from "../io/options.js";
import { type HexStyle, inHex, type Language } from "./language.js";
import { type ListedAsset, listingOf, noticeLines } from "./listing.js";

const OPTIONS = {
  /** Write JSON, with the constants and each part in hex. */
  toJson: switchOption("write JSON, with the constants and the bytes in hex"),
};

const HEX: HexStyle = { line: "", before: "", after: "", wordBytes: 1 };

function member(name: string, index: number): string {
  return `${index > 0 ? "," : ""}\n    ${JSON.stringify(name)}: `;
}

/** Each list of an asset's records as a member of the whole, with a record on each line. */
function recordsOf({ symbol, asset: { records, frames } }: ListedAsset): string[] {
  return Object.entries({ ...records, ...(frames && { frames }) }).map(([name, list]) => {
    const lines = list.map((record) => `\n    ${JSON.stringify(record)}`);
    return `,\n  ${JSON.stringify(symbol ? `${symbol}_${name}` : name)}: [${lines.join(",")}\n  ]`;
  });
}

export const json: Language<typeof OPTIONS> = {
  noun: "JSON",
  options: OPTIONS,
  writer:
    () =>
    ({ assets, isSet }) => {
      // A file with one picture in it needs no names to tell pictures apart.
      const contents = { assets: isSet ? assets : [{ asset: assets[0].asset }], isSet };
      const listing = listingOf(contents, { prefix: "", identifier: (text) => text });
      const { constants, arrays } = listing;
      const notice = noticeLines(listing).join("\n");
      const source = [
        '{\n  "constants": {',
        ...constants.map(([name, value], i) => member(name, i) + value),
        '\n  },\n  "parts": {',
        ...arrays.flatMap(({ symbol, bytes }, i) => [
          `${member(symbol, i)}"`,
          inHex(bytes, HEX),
          '"',
        ]),
        "\n  }",
        ...listing.assets.flatMap(recordsOf),
        notice && `,\n  "notice": ${JSON.stringify(notice)}`,
        "\n}\n",
      ];
      return { source };
    },
};
