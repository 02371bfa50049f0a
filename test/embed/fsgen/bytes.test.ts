// A description's bytes reach the client as they are, whatever their code page.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { fsgen } from "../../../src/embed.js";
import { scratch } from "../../support/commands.js";
import { OREAD } from "./client.js";
import { OURS, session } from "./servers.js";

const bytes = (text) => Buffer.from(text, "latin1");
const file = join(scratch(), "a.fs");

/** Both the description and the C have a character for each byte. */
function generate(description) {
  writeFileSync(file, bytes(description));
  return fsgen({ file }).toString("latin1");
}

const NAMES = {
  "UTF-8": "caf\xc3\xa9",
  "Latin-1": "caf\xe9",
  "Windows-1252, with what Latin-1 takes for controls": "\x80\x85\x9f",
  "code page 866, ending in what Latin-1 takes for a blank": "\xab\xa0\xac\xaf\xa0",
  "Shift JIS, with a backslash for a second byte": "\x95\x5c\x8e\xa6",
  "GBK, with what UTF-8 takes for a blank": "\xb5\xc6\xd6\xd0\xc2\xa0",
  "a surrogate in UTF-8's form": "\xed\xb2\x80",
};

OURS.test("routes and strings in many code pages are served side by side", () => {
  const names = Object.values(NAMES);
  const handler = (name) => `readstr(r, "${name.replace("\\", "\\\\")}"); respond(r, nil);`;
  const routes = names.map((name) => `/${name}\nr{\n${handler(name)}\nr}\n`);
  writeFileSync(file, bytes(`# r\xe9sum\xe9\n${routes.join("")}`));
  return session(OURS.link("pages", "pages.c", `fsgen --main ${file} > pages.c`), async (c) => {
    for (const name of names) {
      await c.ask("walk", 0, 9, [bytes(name)]);
      await c.ask("open", 9, OREAD);
      expect((await c.ask("read", 9, 0, 99)).toString("latin1")).toBe(name);
      await c.ask("clunk", 9);
    }
  });
});

test("every byte above ASCII is copied", () => {
  const high = String.fromCharCode(...Array.from({ length: 128 }, (_, i) => 128 + i));
  const body = `${high}\n${[...high].join("\n")}\n\xf0\x9f\x92\x80\n`;
  expect(generate(`/a\n%{\n${body}%}\n`)).toContain(`"\n${body}`);
});

test.each([
  ["a stray byte in a comment", (text) => `${text}# r\xe9sum\xe9\n`],
  ["that, a BOM and CRLF", (text) => `\xef\xbb\xbf${text}# \xe9\n`.replaceAll("\n", "\r\n")],
  ["Latin-1's no-break space after a command", (text) => text.replace(/^r[{}]$/gm, "$&\xa0")],
  ["that space on a blank line, or before a comment", (text) => `${text}\xa0\n\xa0# c\n`],
  ["UTF-16", (text) => Buffer.from(`\ufeff${bytes(text)}`, "utf16le").toString("latin1")],
  [
    "UTF-16BE with no BOM",
    (text) =>
      Buffer.from(`${bytes(text)}`, "utf16le")
        .swap16()
        .toString("latin1"),
  ],
])("%s changes no UTF-8", (_, change) => {
  const plain = '/caf\xc3\xa9\nr{\nreadstr(r, "caf\xc3\xa9");\nr}\n';
  expect(generate(change(plain))).toBe(generate(plain));
});

test("a name's limit counts its own bytes", () => {
  expect(generate(`/${"\xe9".repeat(1024)}`)).toContain(`"${"\\351".repeat(1024)}"`);
  expect(() => generate(`/${"\xe9".repeat(1025)}`)).toThrow("over the limit of 1024 bytes");
});

test("a fault shows a byte that is not UTF-8 by its number", () => {
  expect(() => generate("/caf\xe9\n/caf\xe9\n")).toThrow('a.fs:2: "/caf\\xe9" repeats the route');
});
