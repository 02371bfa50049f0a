import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import manifest from "../../package.json";
import { COMMANDS, ROOT, scratch, sh, succeeded } from "../support/commands.js";
import { fencedBlocks } from "../support/manual.js";
import { testWith } from "../support/tools.js";

const home = scratch();
const clone = join(home, "farbkit");

/** Runs a script as a new user would: without our commands, or npm's settings for this run. */
function asUser(script, cwd) {
  const inherited = Object.entries(globalThis.callersEnvironment).filter(
    ([name]) =>
      !/^(npm_(package|lifecycle|config_(local_|global_)?prefix)|BASH|ENV$|MAN|GIT_|SHELLOPTS)/.test(
        name,
      ),
  );
  const env = {
    ...Object.fromEntries(inherited),
    PATH: process.env.PATH.split(":")
      .filter((folder) => !folder.startsWith(ROOT))
      .join(":"),
    npm_config_prefix: join(home, "prefix"),
    npm_config_prefer_offline: "true",
    npm_config_yes: "true",
  };
  const { status, text, stderr } = sh(script, { cwd, env, timeout: 280_000 });
  expect(status, `${script}\n${text}${stderr}`).toBe(0);
  return text;
}

const PAGES = readdirSync(join(ROOT, "man")).map((page) => `man/${page}`);
const SLOW = 300_000;
const [firstRun, tests, install] = fencedBlocks("README.md", "sh");
const tarball = join(clone, `farbkit-${manifest.version}.tgz`);

test("package.json names every launcher and every man page", () => {
  expect(manifest.bin).toEqual(
    Object.fromEntries(COMMANDS.map((name) => [name, `bin/${name}.js`])),
  );
  expect(manifest.man).toEqual(PAGES);
});

test("the README's test commands are the ones that CI runs", () => {
  const commands = tests.replace(/ +#.*/g, "").trim().split("\n");
  expect(commands).toEqual(["npm install && npm test", "npm run test:tools"]);
  const script = readFileSync(join(ROOT, ".ci/run"), "utf8");
  for (const command of commands) expect(script).toContain(`(${command})`);
});

/** Prints something from every command, and from the library. */
const EVERY_COMMAND = `
  cp -r ${ROOT}/fixtures/. .
  png2ff < screen.png > s.ff
  2ff --fit 32x32 < photo.jpg | ff-quantize 4 > p.ff
  bit2ff 128 auto nes < tiles.chr | ff2bit gb --to-c a
  ff2map snes4 --tiles t --map m --palettes p < s.ff
  map2ff 256 auto snes4 --tiles t --map m --palettes p | ff2png | png2ff | cksum
  ff2sprite gbc --to-json < robot.aseprite | cksum
  ff2level gb --to-json -i town.tmx | cksum
  ff2bit gba4 --patch game.gba --offset 0x62c --length 128 -o new.gba < hero.png
  bit-patch game.gba new.gba -o hack.bps; cksum hack.bps
  pal2ff < tiles.gpl | ff2pal --as md | cksum
  bit-guess < tiles.chr
  { ff-color 32 32 1 .5 0; ff-singen 32 32 2; } | ff-add | cat - p.ff | ff-sub > a.ff
  { ff-cosgen 32 32 2; ff-glow 32; } | ff-mul | ff-gamma | ff-invert | ff-chuffle b g r a | cat a.ff - | cksum
  ff-crop 1 1 16 16 < p.ff | ff-enlarge | ff-strip 8 8 1 | ff-uniq 8 | ff-view --width 8
  ff-info < p.ff
  bit-compress zx0 < tiles.chr | cksum
  bit-find < game.gba
  bit-browse < game.gba | cksum
  ff-rotate 90 < p.ff | ff2lvgl I4 --to-c a | lvgl2ff | cksum
  font2bit lvgl --size 12 --depth 4 < pixel.ttf | cksum; font2ff --range 176 < icons.bdf | cksum
  { mkllfs fsgen; ivm64-fsgen -r fsgen; fsgen fsgen/lamps.fs; farbkit formats; } | cksum
  farbkit build --run '2ff | ff-quantize 4 -o built/{name}' *.jpg hero.png icon.png logo.png screen.png > /dev/null; cksum built/*
  coproc tftp-serve --port 0 --address 127.0.0.1 --json
  read -r line <&"\${COPROC[0]}"
  curl -sS --noproxy '*' "tftp://127.0.0.1:$(grep -oP '(?<="port":)\\d+' <<< "$line")/tiles.chr" | cksum
  kill $COPROC_PID
  NODE_PATH=${home}/prefix/lib/node_modules node -p 'require("farbkit").filters.glow(3).data.join()'`;

describe("a fresh copy", () => {
  beforeAll(() => {
    const copy = `mkdir ${clone}; tar -c --exclude=./{.git,node_modules,dist} . | tar -xC ${clone}`;
    asUser(copy, ROOT);
    asUser(firstRun, clone);
    asUser(install, clone);
  });

  testWith("npm")("the README's first command makes a PNG of the tiles from a fresh copy", () => {
    const png = readFileSync(join(clone, "tiles.png"));
    expect([png.toString("latin1", 1, 4), png.readUInt32BE(16), png.readUInt32BE(20)]).toEqual([
      "PNG",
      128,
      32,
    ]);
  });

  testWith("npm")("the tarball holds every man page, and no tests or fixtures", () => {
    const files = asUser(`tar -tzf ${tarball}`).trim().split("\n");
    expect(files.filter((file) => /\.test\.|^package\/(test|fixtures)\//.test(file))).toEqual([]);
    expect(files).toEqual(expect.arrayContaining(PAGES.map((page) => `package/${page}`)));
  });

  testWith("man")("the README's install gives every command, and man pages", () => {
    const path = `export PATH=${home}/prefix/bin:$PATH`;
    const versions = asUser(
      `${path}; for name in ${COMMANDS.join(" ")}; do $name --version; done`,
      home,
    );
    expect(versions).toBe(`${manifest.version}\n`.repeat(COMMANDS.length));
    expect(asUser(`${path}; man ff2bit`, home)).toMatch(/^FF2BIT\(1\)/);
    expect(asUser(`${path}; farbkit help farbkit.7`, home)).toMatch(/^FARBKIT\(7\)/);
  });

  let onThisNode: string | undefined;
  for (const version of [22, 24]) {
    const folder = join(ROOT, `node_modules/.cache/node-${version}/node_modules/node/bin`);
    testWith(`${folder}/node`, "curl")(
      `the installed commands give the same on Node ${version}`,
      () => {
        expect(EVERY_COMMAND.match(/[\w-]+/g)).toEqual(expect.arrayContaining(COMMANDS));
        const on = (path, script) =>
          succeeded(
            sh(script, { cwd: scratch(), env: { PATH: `${home}/prefix/bin:${path}` } }),
          ).toString();
        const path = `${folder}:${process.env.PATH}`;
        expect(on(path, "node --version")).toMatch(`v${version}.`);
        onThisNode ??= on(process.env.PATH, EVERY_COMMAND);
        expect(on(path, EVERY_COMMAND)).toBe(onThisNode);
      },
    );
  }

  testWith("npm")("@types/node is not installed with the package", () => {
    const installed = readdirSync(join(home, "prefix/lib/node_modules/farbkit/node_modules"));
    expect(installed).toContain("commander");
    expect(installed).not.toContain("@types");
  });

  testWith("npm")("npx runs the tarball", { timeout: SLOW }, () => {
    const script = `printf U | npx --package ${tarball} farbkit bit2ff 8 1 B | wc -c`;
    expect(asUser(script, scratch())).toBe("80\n");
  });

  testWith("git")(
    "a project installs it from a git URL, and imports it with its types",
    { timeout: SLOW },
    () => {
      const project = scratch();
      asUser(
        "git init -q; git add -A; git -c user.name=test -c user.email=test@example.invalid commit -qm test",
        clone,
      );
      writeFileSync(
        join(project, "main.mts"),
        `import { type DecodeOptions, decode } from "farbkit";
     const options: DecodeOptions = { format: "B", width: 8, height: "auto" };
     console.log(decode(Uint8Array.of(1), options).length);`,
      );
      const script = `
    npm init -y > /dev/null
    npm install git+file://${clone} @types/node@20 > /dev/null
    ${ROOT}/node_modules/.bin/tsc --strict --module node20 main.mts
    node main.mjs
    npx farbkit --version`;
      expect(asUser(script, project)).toBe(`80\n${manifest.version}\n`);
    },
  );
});
