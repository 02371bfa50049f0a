import { expect, test } from "vitest";
import { ROOT, succeeded } from "../support/commands.js";
import { manifest, project, SPRITES, tile } from "./support.js";

/** What an async function's body returns, as JSON. It has all that farbkit exports. */
function evaluate({ write, sh }, body) {
  write({
    "main.cjs": `const { build, registerFormat } = require(${JSON.stringify(ROOT)});
      (async () => { ${body} })().then((result) => console.log(JSON.stringify(result)));`,
  });
  return JSON.parse(succeeded(sh("node main.cjs")));
}

const sprites = (more) =>
  project({ "farbkit.toml": manifest(SPRITES), "gfx/a.png": tile(1), ...more });

test("build shares its record with the command, and reports each job", () => {
  const made = sprites();
  const [result, jobs] = evaluate(
    made,
    "const jobs = []; return [await build({ onJob: (job) => jobs.push(job) }), jobs];",
  );
  expect(result).toMatchObject({ built: 1, upToDate: 0, failed: 0 });
  expect(jobs).toMatchObject([
    { name: "gfx/a.png", command: "ff2bit gb -o out/a.2bpp < gfx/a.png", done: 1, total: 1 },
  ]);
  expect(made.build().counts).toBe("0 built, 1 up to date");
});

test("build rejects when a job fails, after it has run the others", () => {
  const made = sprites({ "gfx/0.png": "broken" });
  expect(evaluate(made, "return build().catch((error) => String(error));")).toMatch(
    /^FarbkitError: 1 job failed, first gfx\/0\.png: ff2bit: /,
  );
  expect(made.row("out/a.2bpp")).toBe("ff00");
});

test.each([
  ["{ jobs: 0 }", "`jobs` is 0"],
  ["{ run: 'x', files: 'a.png' }", "`files` is a list"],
  ["{ file: null }", "`file` and `run` are text"],
  ["{ dryrun: true }", 'no option "dryrun"; use dryRun'],
  ["{ run: 'ff2bit gb' }", "`run`: the last command"],
  ["{ watch: true, dryRun: true }", "leave out `watch`"],
  ["{ signal: AbortSignal.abort() }", "aborted"],
])("build(%s) rejects in the library's words", (options, message) => {
  const made = sprites();
  expect(evaluate(made, `return build(${options}).catch((e) => e.message);`)).toContain(message);
  expect(made.list().filter((name) => name.startsWith("out"))).toEqual([]);
});

test("an empty list of files is no jobs", () => {
  const body = "return build({ run: 'ff2bit gb -o {name}', files: [] });";
  expect(evaluate(sprites(), body)).toMatchObject({ built: 0, upToDate: 0 });
});

test("two builds in one program do not mix their jobs", () => {
  const made = sprites({ "gfx/b.png": tile(2) });
  evaluate(
    made,
    `return Promise.all(["a", "b"].map((name) =>
      build({ run: "ff2bit gb -o {name}", files: ["gfx/" + name + ".png"] })));`,
  );
  expect([made.row("a"), made.row("b")]).toEqual(["ff00", "00ff"]);
});

test("a rule can use a registered format, however many jobs it has", () => {
  const made = project(Object.fromEntries([..."abcdefgh"].map((n) => [`${n}.png`, tile(3)])));
  const { built } = evaluate(
    made,
    `const pack = (from, bytes) => {
       Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 80);
       bytes.set(from);
     };
     const shape = { takes: "indices", tile: { width: 1, height: 1 }, tileBits: 8, layout: "stream" };
     registerFormat({ name: "slow", depths: [2], packer: () => ({ ...shape, pack }) });
     return build({ run: "ff2bit slow -o {name}", files: ["*.png"], jobs: 4 });`,
  );
  expect([built, made.row("h")]).toEqual([8, "0303"]);
});

test("watching gives errors to onBuild, and ends on its signal", () => {
  const outcomes = evaluate(
    sprites({ "farbkit.toml": "", "good.toml": manifest(SPRITES) }),
    `const [stop, outcomes] = [new AbortController(), []];
     await build({ watch: true, signal: stop.signal, onBuild(outcome) {
       if (outcomes.push(outcome.message ?? outcome.built) > 1) stop.abort();
       else require("fs").renameSync("good.toml", "farbkit.toml");
     } });
     return outcomes;`,
  );
  expect(outcomes).toEqual([expect.stringContaining("has no rules"), 1]);
});

test("a job's warnings reach onWarning bare, and its report with their label", () => {
  const [warnings, messages] = evaluate(
    project({ "a: warning: b.png": tile(1) }),
    `const [warnings, messages] = [[], []];
     await build({
       run: "ff2bit gb --nearest -o x",
       files: ["*.png"],
       onWarning: (text) => warnings.push(text),
       onJob: (job) => messages.push(...job.messages),
     });
     return [warnings, messages];`,
  );
  expect(messages).toEqual([expect.stringMatching(/^ff2bit: warning: \S/)]);
  expect(warnings).toEqual([`a: warning: b.png: ff2bit: ${messages[0].slice(17)}`]);
});

// The job stamps a.png as tile 1 and converts it as tile 2. If it were recorded, the next build
// would find tile 1 again, and keep the wrong output.
test.each([
  ["after the job", ""],
  ["before the job ends", "| ff2bit restore -i c.png -o last"],
])("an input that changes during its job, and changes back %s, is built again", (_, end) => {
  const made = project({ "a.png": tile(1), "b.png": tile(2), "c.png": tile(1), old: tile(1) });
  const [rows, built] = evaluate(
    made,
    `const fs = require("fs");
     const moveIn = (name) => fs.existsSync(name) && fs.renameSync(name, "a.png");
     const shape = { takes: "indices", tile: { width: 1, height: 1 }, tileBits: 8, layout: "stream" };
     for (const [name, file] of [["change", "b.png"], ["restore", "old"]]) {
       registerFormat({ name, depths: [2], packer: () => ({ ...shape, pack: () => moveIn(file) }) });
     }
     const run = "ff2bit change -i a.png -o first | ff2bit gb -i a.png -o out ${end}";
     const row = () => fs.readFileSync("out").toString("hex", 0, 2);
     await build({ run });
     const wrong = row();
     moveIn("old");
     const { built } = await build({ run });
     return [[wrong, row()], built];`,
  );
  expect([rows, built]).toEqual([["00ff", "ff00"], 1]);
});
