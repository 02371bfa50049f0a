// Makes each command one file, dist/commands/NAME.js. Node takes longer to find and load fifty
// modules than a command takes to convert a sprite sheet.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, rmSync } from "node:fs";
import { basename } from "node:path";
import { build } from "esbuild";

/** Commander loads child_process, a tenth of a short run, for a feature that we do not use. */
const lazyChildProcess = {
  name: "lazy-child-process",
  setup(bundler) {
    bundler.onResolve({ filter: /^node:child_process$/ }, ({ importer, path }) =>
      /[\\/]commander[\\/]/.test(importer) ? { path, namespace: "lazy" } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: "lazy" }, () => ({
      contents: `exports.spawn = (...args) => require("child_process").spawn(...args);`,
    }));
  },
};

function entry(name) {
  if (name === "farbkit") return `module.exports = require("./farbkit.js");`;
  return `const { run } = require("./shared/run.js");
    exports.tool = require("./${name}.js").tool;
    exports.main = (args) => run("${name}", exports.tool, args);`;
}

const licence = readFileSync("node_modules/commander/LICENSE", "utf8");
const names = [...readdirSync("bin").map((file) => basename(file, ".js")), "formats"];

rmSync("dist/commands", { recursive: true, force: true });
await Promise.all(
  names.map((name) =>
    build({
      // From tsc's output: bundling the sources would turn each `const` into a slower `var`.
      stdin: { contents: entry(name), resolveDir: "dist/cli" },
      outfile: `dist/commands/${name}.js`,
      bundle: true,
      minify: true,
      platform: "node",
      target: "node20",
      external: ["sharp"],
      plugins: [lazyChildProcess],
      footer: { js: `/* This file includes commander.\n\n${licence}*/` },
    }),
  ),
);

// Store the bytecode of what these runs use. That of every function takes twice as long to load.
const FORMATS = [["nes"], ["B", "000000", "ffffff"], ["gba4"], ["ssd1306"], ["rgb565"]];
const REHEARSAL = `
  const { bytecodePath, compile, loadBundle } = require("./dist/cli/launch.js");
  const [name, runs] = JSON.parse(process.argv[1]);
  const script = compile(name);
  const { main } = loadBundle(name, script);
  (async () => {
    for (const args of runs) await main(args);
    require("node:fs").writeFileSync(bytecodePath(name), script.createCachedData());
  })();`;

function rehearse(name, runs, input) {
  return execFileSync(process.execPath, ["-e", REHEARSAL, JSON.stringify([name, runs])], { input });
}

// A Makefile runs the converters once for each sprite, so their bytecode is worth its space.
const sized = FORMATS.map((operands) => ["8", "8", ...operands]);
rehearse("ff2bit", FORMATS, rehearse("bit2ff", sized, Buffer.alloc(1024)));
