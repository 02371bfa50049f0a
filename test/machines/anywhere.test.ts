import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { runInNewContext } from "node:vm";
import { rolldown } from "rolldown";
import { expect, test } from "vitest";
import { decode, encode } from "../../src/index.js";
import { MACHINES } from "../../src/machines/table.js";
import { ROOT, scratch } from "../support/commands.js";
import { hex } from "../support/pictures.js";
import { randomBytes } from "../support/random.js";

const PAGE = `
  import { decoding } from "${ROOT}/src/codec/decode.ts";
  import { encoding } from "${ROOT}/src/codec/encode.ts";
  import { pump } from "${ROOT}/src/io/conversion.ts";
  import { findFormat } from "${ROOT}/src/machines/find.ts";

  function through(conversion, input) {
    const output = [];
    const read = (into) => {
      const piece = input.splice(0, into.length);
      into.set(piece);
      return piece.length;
    };
    pump(conversion, { read }, { write: (bytes) => output.push(...bytes) });
    return output;
  }

  globalThis.roundTrip = (name, packed) => {
    const job = { format: findFormat(name), width: 16, height: 16 };
    job.format.words?.().write([{ r: 1, g: 2, b: 3, a: 4 }]);
    return through(decoding(job), through(encoding(job, job), through(decoding(job), packed).slice(16)));
  };`;

test("the codec and the machines run where there is nothing of Node's", async () => {
  const input = join(scratch(), "page.js");
  writeFileSync(input, PAGE);
  const bundle = await rolldown({ input, platform: "browser", treeshake: false });
  const [{ code, imports }] = (await bundle.generate({ format: "iife" })).output;
  expect(imports).toEqual([]);

  const page = {};
  runInNewContext(code, page);
  const packed = randomBytes(768);
  for (const format of [
    ...MACHINES.flatMap(({ name, spriteHeader }) => (spriteHeader ? [] : name)),
    "h",
    "X",
  ]) {
    // Packing it again changes the picture where a format has codes that it does not use.
    const options = { format, width: 16, height: 16 };
    const expected = decode(encode(decode(packed, options), { format }), options);
    expect(hex(page.roundTrip(format, [...packed])), format).toBe(hex(expected));
  }
});
