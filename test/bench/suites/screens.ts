import { statSync, writeFileSync } from "node:fs";
import { HARDWARE, legalScreen } from "../../screens/generate.js";
import { checkSameOutput, ours, peer, race, shell, table } from "../measure.js";

/** SuperFamiconv's options for each machine. */
const MODES = {
  gb: "-M gb",
  gbc: "-M gbc",
  snes2: "-M snes -B 2",
  snes4: "-M snes -B 4",
  gba4: "-M gba -B 4",
  sms: "-M sms",
  pce: "-M pce",
  wsc: "-M wsc",
};

/** The scripts that convert in.ff or in.png to the files t, m, p and a. */
function converters(folder, machine, { rgbgfx, superfamiconv }) {
  const attributes = machine === "gbc" ? "--attributes a" : "";
  const files = `${machine} --tiles t --map m --palettes p ${attributes}`;
  const modes = { gb: "-u", gbc: "-m -N 256,256 -a a" };
  const here = (script) => script && `cd ${folder} && ${script}`;
  return {
    ff2map: here(`${ours("ff2map")} ${files} < in.ff`),
    fromPng: here(`${ours("ff2map")} ${files} < in.png`),
    map2ff: (width) => here(`${ours("map2ff")} ${width} auto ${files}`),
    rgbgfx: here(rgbgfx && modes[machine] && `${rgbgfx} ${modes[machine]} -o t -t m -p p in.png`),
    superfamiconv: here(
      superfamiconv && `${superfamiconv} ${MODES[machine]} -i in.png -t t -m m -p p`,
    ),
  };
}

function draw(folder, machine, settings) {
  writeFileSync(`${folder}/in.ff`, legalScreen(machine, settings));
  shell(`${ours("ff2png")} < ${folder}/in.ff > ${folder}/in.png`);
}

function speed(folder, peers) {
  const row = table("2048x2048 pixels from 200 tiles, in seconds", [
    ...["", "ff2map, farbfeld", "ff2map, PNG", "rgbgfx", "SuperFamiconv", "map2ff"],
  ]);
  for (const [title, machine, settings] of [
    ["gb", "gb", {}],
    ["gbc, flipped, each tile in 1 of 8 sub-palettes", "gbc", { recolour: false }],
    ["gbc, flipped, each tile in both of 2 sub-palettes", "gbc", { palettes: 2 }],
    ["snes4, flipped, 1 sub-palette", "snes4", { palettes: 1, clear: true }],
  ]) {
    draw(folder, machine, { columns: 256, rows: 256, tiles: 200, ...settings });
    const scripts = converters(folder, machine, peers);
    const { ff2map, fromPng, rgbgfx, superfamiconv } = scripts;
    const times = race([ff2map, fromPng, rgbgfx, superfamiconv], 15);
    checkSameOutput(
      `${ff2map} && ${scripts.map2ff(2048)} ${settings.clear ? "--clear" : ""}`,
      `cat ${folder}/in.ff`,
    );
    row(title, ...times, ...race([`${scripts.map2ff(2048)} > /dev/null`]));
  }
}

/** The tiles and sub-palettes that a script writes, or nothing if it refuses the screen. */
function counts(folder, { colours, bits }, script) {
  if (!script || String(shell(`${script} && echo ok || true`)) === "") return undefined;
  const size = (file) => statSync(`${folder}/${file}`).size;
  return [size("t") / (8 * Math.log2(colours)), size("p") / (colours * (bits > 2 ? 2 : 1))];
}

/** Screens of 60 tiles: with few and many sub-palettes, few and many colours a tile, and so on. */
function varieties(hardware) {
  return Array.from({ length: 16 }, (_, seed) => {
    const palettes = seed & 1 ? Math.min(hardware.palettes, 6) : 2;
    const pool = palettes * hardware.colours * (seed & 2 ? 1 : 0.5);
    const detail = seed & 4 ? hardware.colours : Math.max(3, hardware.colours / 4);
    return { seed, tiles: 60, palettes, pool, detail, recolour: seed >= 8 };
  });
}

function economy(folder, peers) {
  const row = table(
    "Tiles and sub-palettes for generated screens, summed over those both convert",
    [
      ...["machine", "peer", "screens", "converted by ff2map", "by the peer"],
      ...[
        "our tiles",
        "its tiles",
        "our sub-palettes",
        "its sub-palettes",
        "we need more of either",
      ],
    ],
  );
  for (const machine of Object.keys(MODES).filter((name) => name !== "gb")) {
    const hardware = HARDWARE[machine];
    const scripts = converters(folder, machine, peers);
    const results = varieties(hardware).map((settings) => {
      draw(folder, machine, settings);
      const names = ["ff2map", "rgbgfx", "superfamiconv"];
      return Object.fromEntries(
        names.map((name) => [name, counts(folder, hardware, scripts[name])]),
      );
    });
    for (const name of ["rgbgfx", "superfamiconv"].filter((other) => scripts[other])) {
      const both = results.filter((result) => result.ff2map && result[name]);
      const sum = (who, i) => both.reduce((total, result) => total + result[who][i], 0);
      row(
        ...[machine, name, results.length],
        ...["ff2map", name].map((who) => results.filter((result) => result[who]).length),
        ...[0, 1].flatMap((i) => [sum("ff2map", i), sum(name, i)]),
        both.filter((result) => result.ff2map.some((count, i) => count > result[name][i])).length,
      );
    }
  }
}

export function bench(folder) {
  const peers = { rgbgfx: peer("rgbgfx"), superfamiconv: peer("superfamiconv") };
  speed(folder, peers);
  economy(folder, peers);
}
