// Runs the commands in PowerShell 7, through the .ps1 shims that npm writes for them on Windows.

import { mkdirSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect } from "vitest";
import { joinPipeline } from "../../src/build/pipeline.js";
import { exampleForWindows, shellLine } from "../../src/io/shell.js";
import {
  COMMANDS,
  launcher,
  run,
  scratch,
  scratchWithFixtures,
  sh,
  succeeded,
} from "../support/commands.js";
import { fencedBlocks, parseTranscript } from "../support/manual.js";
import { testWith } from "../support/tools.js";

const testPowerShell = testWith("pwsh", "npm");

async function powerShell(script, cwd) {
  const npm = realpathSync(sh("command -v npm").text.trim());
  const writeShims = require(join(dirname(npm), "../node_modules/cmd-shim"));
  const shims = scratch();
  for (const name of COMMANDS) {
    await writeShims(launcher(name), join(shims, name));
    rmSync(join(shims, name));
  }
  writeFileSync(join(shims, "script.ps1"), `$env:PATH = "${shims}:$env:PATH"\n${script}`);
  const env = {
    HOME: shims,
    POWERSHELL_TELEMETRY_OPTOUT: "1",
    POWERSHELL_UPDATECHECK: "Off",
    DOTNET_SYSTEM_GLOBALIZATION_INVARIANT: "1",
  };
  return sh(`pwsh -NoProfile -File ${shims}/script.ps1`, { cwd, env });
}

testPowerShell("a picture that went through | or > is refused, and farbkit run works", async () => {
  const cwd = scratchWithFixtures();
  writeFileSync(join(cwd, "x.bin"), "old");
  const line = "2ff --cover 64x64 -i photo.jpg | ff2bit rgb565 -o x.bin";
  const mangling = [
    line,
    line.replace("64x64", "128x128"),
    "2ff --png -i hero.png | ff2bit nes -o x.bin",
    "2ff -i hero.png > h.ff; ff2bit nes -i h.ff -o x.bin",
    // These two do as Windows PowerShell 5.1 does.
    "2ff -i hero.png | Out-File -Encoding unicode h.ff; ff2bit nes -i h.ff -o x.bin",
    `$global:OutputEncoding = [Text.Encoding]::ASCII; ${line}`,
  ];
  const script = [...mangling, `farbkit run "${line.replace("x.bin", "y.bin")}"`];
  const { text, stderr } = await powerShell(
    script.map((each) => `${each}; $LASTEXITCODE`).join("\n"),
    cwd,
  );
  expect(text).toBe("1\n1\n1\n1\n1\n1\n0\n");
  expect(stderr.match(/^ff2bit: .* passed through text/gm)).toHaveLength(mangling.length);
  expect(readFileSync(join(cwd, "x.bin"), "utf8")).toBe("old");
  const wanted = succeeded(sh(line.replace(" -o x.bin", ""), { cwd }));
  expect(readFileSync(join(cwd, "y.bin"))).toEqual(wanted);
});

testPowerShell("the README's examples make the files that sh does", async () => {
  const script = fencedBlocks("README.md", "console")
    .map((block) => parseTranscript(block).script)
    .join("\n");
  const [here, there] = [scratchWithFixtures(), scratchWithFixtures()];
  const wanted = succeeded(sh(script, { cwd: here }));
  expect(succeeded(await powerShell(script, there))).toEqual(wanted);
  succeeded(sh(`diff -r -x node_modules ${here} ${there}`));
});

const NAMES = [
  "a b",
  "it's",
  "100%",
  "%PATH%",
  "a^b&c",
  "$HOME",
  "a $(b) $$c$",
  "a`b",
  "“é”",
  "@a",
  "#;,",
];

testPowerShell("the words of a printed command arrive as they were", async () => {
  const words = [...NAMES, "+0,1;2,3", "-0,1", "-0", "+0", "0x10", "-a.b", "a b\\", "a\\$b", 'a"b'];
  const cwd = scratch();
  writeFileSync(join(cwd, "show.js"), "console.log(JSON.stringify(process.argv.slice(2)))");
  const script = `function show { node show.js $args }\n${shellLine(["show", ...words, "($a)"], true)}`;
  expect(JSON.parse(succeeded(await powerShell(script, cwd)))).toEqual([...words, "./($a)"]);
});

testPowerShell("the lines of a dry run, bit-find and bit-guess run as printed", async () => {
  const cwd = scratchWithFixtures();
  const hero = readFileSync(join(cwd, "hero.png"));
  mkdirSync(join(cwd, "out"));
  const jobs = NAMES.map((name) => {
    writeFileSync(join(cwd, name), hero);
    return joinPipeline([["2ff"], ["ff-rotate", "90", "-o", `out/${name}`]], name, true);
  });
  const listed = [
    run("bit-find", ["-i", "game.gba"], { cwd }),
    run("bit-guess", ["-i", "tiles.chr"], { cwd }),
  ]
    .flatMap(({ text }) => text.trimEnd().split("\n"))
    .map((line) => line.replace(" #", " -i game.gba --pad -o found.png #"));
  succeeded(await powerShell([...jobs, ...listed].join("\n"), cwd));
  const wanted = succeeded(run("ff-rotate", ["90"], { input: hero }));
  for (const name of NAMES) expect(readFileSync(join(cwd, "out", name)), name).toEqual(wanted);
});

testPowerShell(
  "the examples of --help, as Windows gets them, make the files that sh does",
  async () => {
    const tools = require("../../dist/cli/farbkit.js").COMMANDS;
    // The others need files that only their man pages make, or never end.
    const examples = [...tools.values()]
      .flatMap((tool) => tool.examples)
      .filter((line) => !/fsgen|mkllfs|tftp/.test(line));
    const [here, there] = [scratchWithFixtures(), scratchWithFixtures()];
    expect(sh(examples.join("\n"), { cwd: here }).status).toBe(0);
    const script = examples.map(
      (line) => `${exampleForWindows(line)}; if ($LASTEXITCODE) { exit 1 }`,
    );
    expect(await powerShell(script.join("\n"), there)).toMatchObject({ status: 0 });
    succeeded(sh(`diff -r -x .farbkit -x node_modules ${here} ${there}`));
  },
);
