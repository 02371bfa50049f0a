import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { COMMANDS } from "../../src/cli/farbkit.js";
import { runnerOf } from "../../src/cli/shared/run.js";
import { Files } from "../../src/io/files.js";
import { MemorySink, MemorySource } from "../../src/io/memory.js";
import { ROOT, scratchWithFixtures, sh, succeeded } from "../support/commands.js";
import { header, picture } from "../support/pictures.js";

class WatchedFiles extends Files {
  seen = new Set();

  locate(name) {
    this.seen.add(name.toString());
    return super.locate(name);
  }
}

const directory = scratchWithFixtures();

async function runLine(line, bytes = Buffer.alloc(0), tool = COMMANDS.get(line.split(" ")[0])) {
  const [name, ...args] = line.split(" ");
  const [input, output, errors] = [new MemorySource(bytes), new MemorySink(), new MemorySink()].map(
    (stream) => Object.assign(stream, { isTerminal: () => false }),
  );
  const files = new WatchedFiles(directory);
  const status = await runnerOf(name, tool)(args, {
    input,
    output,
    errors,
    files,
    environment: {},
  });
  return {
    status,
    stdout: Buffer.from(output.bytes()),
    stderr: errors.text(),
    seen: [...files.seen],
  };
}

test("commands that run at once in one process keep their streams and statuses apart", async () => {
  const png = readFileSync(join(ROOT, "fixtures/hero.png"));
  const results = await Promise.all([
    runLine("bit2ff 1 1 B", Buffer.of(0x80)),
    runLine("png2ff", png.subarray(0, 100)),
    runLine("bit2ff 1 1 B4", Buffer.of(0)),
    runLine("ff-invert", header(1, 1)),
  ]);
  expect(results).toMatchObject([
    { status: 0, stdout: picture(["ffffff"]), stderr: "" },
    { status: 1, stderr: expect.stringMatching(/^png2ff: [^\n]+\n$/) },
    {
      status: 0,
      stdout: picture(["000000"]),
      stderr: expect.stringMatching(/^bit2ff: warning: .*--depth/),
    },
    { status: 2, stderr: expect.stringMatching(/^ff-invert: the input is truncated/) },
  ]);
  expect(process.exitCode).toBeUndefined();
});

test.each([
  ["bit2ff 8 8 nes --pad --palette tiles.gpl", ["tiles.gpl"]],
  ["map2ff 8 8 gb --tiles tiles.chr --map tiles.chr", ["tiles.chr"]],
  ["fsgen fsgen/lamps.fs", ["fsgen/lamps.fs"]],
  ["ivm64-fsgen hero.png embed", ["hero.png", "embed"]],
  [
    "mkllfs fsgen",
    ["fsgen", ...readdirSync(join(ROOT, "fixtures/fsgen")).map((name) => `fsgen/${name}`)],
  ],
])("whoever runs %s learns which files it read", async (line, seen) => {
  expect(await runLine(line)).toMatchObject({ status: 0, seen });
});

test("a bug prints its stack, with no character that could steer a terminal", async () => {
  const faultyAction = () => {
    throw new TypeError("bad\x1b[2J");
  };
  const tool = { summary: "", examples: [], define: (program) => program.action(faultyAction) };
  const { status, stderr } = await runLine("faulty", undefined, tool);
  expect(stderr).toMatch(
    /^faulty: internal error; please report it.*\nTypeError: bad\\x1b\[2J\n +at .*faultyAction /,
  );
  expect(status).toBe(1);
});

test("an edit to a bundle takes effect, even one that keeps its length", () => {
  const script = `
    mkdir copy; cp -r ${ROOT}/{bin,dist,package.json} copy
    node copy/bin/bit2ff.js --help > /dev/null
    sed -i 's/convert headerless/CONVERT headerless/' copy/dist/commands/bit2ff.js
    node copy/bin/bit2ff.js --help`;
  expect(succeeded(sh(script, { cwd: directory })).toString()).toContain("CONVERT headerless");
});

test.each(["bit2ff", "ff2bit"])("%s loads no code for embedding, serving or screens", (name) => {
  const others = ["TftpServer", "generateLlfs", "screenEncoding", "rankReadings"];
  const foundIn = (command) => {
    const bundle = readFileSync(join(ROOT, "dist/commands", `${command}.js`), "utf8");
    return others.filter((word) => bundle.includes(word));
  };
  expect([foundIn(name), foundIn("farbkit")]).toEqual([[], others]);
});

test.each(["bit2ff", "ff2bit", "ff2map", "build"])(
  "%s starts without Node's slower modules",
  (name) => {
    const script = `
      echo 'process.on("exit", () => console.log(process.moduleLoadList.join("\\n")))' > list.cjs
      node --require ./list.cjs ${ROOT}/bin/farbkit.js ${name} --version`;
    const lines = succeeded(sh(script, { cwd: directory }))
      .toString()
      .split("\n");
    const loaded = ["fs", "crypto", "zlib", "child_process", "worker_threads"].filter((module) =>
      lines.includes(`NativeModule ${module}`),
    );
    expect(loaded).toEqual(["fs"]);
  },
);
