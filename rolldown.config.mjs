// Makes each command one file, dist/commands/NAME.js, with only the code that it runs. Node takes
// longer to find and load fifty modules than a command takes to convert a sprite sheet.
import { readdirSync, readFileSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";

const ENTRY = "\0entry";
const CHILD_PROCESS = "\0child-process";

/** The thread that helps `farbkit build`. The dot keeps it from being taken for a command. */
const WORKER = "build.worker";
/** The thread that helps to search a ROM. */
const FIND_WORKER = "find.worker";

function entry(name) {
  const from = (file) => `from ${JSON.stringify(resolve(`src/cli/${file}.ts`))};`;
  if (name === WORKER) {
    return `import { serveJobs } ${from("../build/index")}
      import { COMMAND_RUNNER } ${from("farbkit-build/command-runner")}
      serveJobs(COMMAND_RUNNER);`;
  }
  if (name === FIND_WORKER) {
    return `import { serveSections } ${from("../rom/find/threads")}
      serveSections();`;
  }
  const title = name === "build" || name === "run" ? `farbkit ${name}` : name;
  const command =
    name === "farbkit"
      ? `import { farbkit as command } ${from(name)}`
      : `import { runnerOf } ${from("shared/run")}
         import { tool } ${from(name)}
         const command = runnerOf("${title}", tool);`;
  return `${command}
    import { runInProcess } ${from("process")}
    export const start = (args) => runInProcess((surroundings) => command(args, surroundings));`;
}

function generatedModules(name) {
  const sources = {
    [ENTRY]: entry(name),
    // Loading child_process takes a tenth of a short run, and few runs start a program.
    [CHILD_PROCESS]: ["spawn", "spawnSync"]
      .map((call) => `exports.${call} = (...args) => require("child_process").${call}(...args);`)
      .join("\n"),
  };
  return {
    name: "generated-modules",
    resolveId(id) {
      if (id === "node:child_process") return CHILD_PROCESS;
      return id === ENTRY ? id : undefined;
    },
    load: (id) => sources[id],
  };
}

const DECODERS = resolve("src/picture/files/decoders.ts");
const ERRORS = resolve("src/io/error.ts");
const DECODERS_FILE = "picture.decoders.js";

/**
 * Replaces each function of decoders.ts by one that loads their bundle first. That gets the
 * command's own module of errors, so that there is only one `FarbkitError`.
 */
const lazyDecoders = {
  name: "lazy-decoders",
  load(id) {
    if (id !== DECODERS) return undefined;
    const lists = readFileSync(id, "utf8").match(/(?<=^export \{)[^}]+/gm);
    const stub = (name) => `export const ${name} = (...args) => decoders().${name}(...args);`;
    return `import * as errors from ${JSON.stringify(ERRORS)};
      let loaded;
      const decoders = () =>
        (loaded ??= require(__dirname + "/${DECODERS_FILE}")((id) => (id === "errors" ? errors : require(id))));
      ${lists.join().match(/\w+/g).map(stub).join("\n")}`;
  },
};

/** Node reads and compiles a file faster if it is all ASCII. */
const onlyAscii = {
  name: "only-ascii",
  generateBundle(_, chunks) {
    const escaped = (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
    for (const chunk of Object.values(chunks)) {
      chunk.code = chunk.code.replace(/[\u0080-\uffff]/g, escaped);
    }
  },
};

/** The licence of each package that went into a bundle. */
function licences({ moduleIds }) {
  const packages = moduleIds.flatMap((id) => /^.*node_modules[\\/][^\\/]+/.exec(id) ?? []);
  const notice = (folder) =>
    `/* This file includes ${basename(folder)}.\n\n${readFileSync(`${folder}/LICENSE`, "utf8")}*/`;
  return [...new Set(packages)].sort().map(notice).join("\n");
}

const names = [
  ...readdirSync("bin").map((file) => basename(file, ".js")),
  "formats",
  "build",
  "run",
  WORKER,
  FIND_WORKER,
];

const commands = names.map((name) => ({
  input: ENTRY,
  platform: "node",
  // Nearly every build has a pattern, and few other runs do.
  external: [
    "sharp",
    "@julusian/freetype2",
    "@rgrove/parse-xml",
    ...(name.startsWith("build") ? [] : ["picomatch"]),
  ],
  plugins: [generatedModules(name), lazyDecoders, onlyAscii],
  treeshake: { moduleSideEffects: false },
  output: {
    file: `dist/commands/${name}.js`,
    format: "cjs",
    // Names and lines stay, so that the stack of a bug can be read.
    comments: false,
    postFooter: licences,
  },
}));

/** A function from `require` to the exports of decoders.ts. */
const decoders = {
  input: DECODERS,
  platform: "node",
  external: ["sharp", "@rgrove/parse-xml"],
  plugins: [
    {
      name: "shared-errors",
      resolveId: {
        filter: { id: /\/error\.js$/ },
        handler: (source, importer) =>
          resolve(dirname(importer), source.replace(/js$/, "ts")) === ERRORS
            ? { id: "errors", external: true }
            : undefined,
      },
    },
    onlyAscii,
  ],
  treeshake: { moduleSideEffects: false },
  output: {
    file: `dist/commands/${DECODERS_FILE}`,
    format: "cjs",
    comments: false,
    postBanner: 'module.exports = (require) => { "use strict"; const exports = {};',
    postFooter: "return exports; };",
  },
};

const WITHOUT_NODE = { "./swap-bytes.js": resolve("src/picture/swap-bytes-portable.ts") };

/** Nothing that a browser runs calls these, so their imports are dropped. */
const NOT_IN_BROWSERS = [/^node:/, "sharp", "@rgrove/parse-xml", "picomatch"];
const PAGE_ZLIB = resolve("src/browse/page/zlib.ts");

/** A script of bit-browse's page. It shares our PNG code, over the browser's own deflate. */
function pageScript(source, file, format) {
  const zlib = { "./zlib.js": PAGE_ZLIB, "../../picture/files/png/zlib.js": PAGE_ZLIB };
  return {
    input: `src/browse/page/${source}.ts`,
    platform: "browser",
    resolve: { alias: { ...WITHOUT_NODE, ...zlib } },
    external: NOT_IN_BROWSERS,
    // Only code that is dropped asks the page's zlib.ts for Node's module.
    shimMissingExports: true,
    onLog: (level, log, print) => log.code === "SHIMMED_EXPORT" || print(level, log),
    treeshake: { moduleSideEffects: false },
    output: { file: `dist/browse/${file}.js`, format, comments: false },
  };
}

const page = [pageScript("main", "page", "esm"), pageScript("worker", "worker", "iife")];

/** farbkit/core, as one ES module that a browser can load as it is. */
const core = {
  input: "src/core.ts",
  platform: "neutral",
  resolve: { alias: WITHOUT_NODE },
  // The files that tell a PNG from a palette import Node's zlib, for code that the core drops.
  external: [/^node:/, "sharp", "@rgrove/parse-xml"],
  treeshake: { moduleSideEffects: false },
  plugins: [
    {
      name: "types",
      generateBundle() {
        this.emitFile({
          type: "asset",
          fileName: "core.d.mts",
          source: 'export * from "./core.js";\n',
        });
      },
    },
  ],
  output: { dir: "dist", entryFileNames: "core.mjs", format: "esm", comments: false },
};

export default [...commands, decoders, ...page, core];
