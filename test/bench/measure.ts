import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";

export const ROOT = join(__dirname, "..", "..");

// Users have none of these, and some slow every start of Node, such as NODE_EXTRA_CA_CERTS.
const ENV = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !name.startsWith("NODE_")),
);

export function shellWord(text) {
  return `'${String(text).replaceAll("'", "'\\''")}'`;
}

/** The shell words that start one of our commands. */
export function ours(name) {
  return `${shellWord(process.execPath)} ${shellWord(join(ROOT, "bin", `${name}.js`))}`;
}

/** A program to compare with, from the folder that FARBKIT_PEERS names. Says so if it is absent. */
export function peer(name) {
  const path = join(process.env.FARBKIT_PEERS ?? "", name);
  if (process.env.FARBKIT_PEERS && existsSync(path)) return shellWord(path);
  console.log(`Running without ${name}: set FARBKIT_PEERS to a folder that holds it.`);
  return undefined;
}

/** A program to compare with, from the PATH. Says so if it is absent. */
export function installed(name) {
  if (spawnSync("sh", ["-c", 'command -v "$0"', name]).status === 0) return name;
  console.log(`Running without ${name}: it is not on the PATH.`);
  return undefined;
}

/** Runs a script that must succeed, and returns its stdout. */
export function shell(script) {
  const { status, stdout, stderr } = spawnSync("bash", ["--norc", "-o", "pipefail", "-c", script], {
    env: ENV,
    maxBuffer: 1 << 30,
    stdio: ["ignore", "pipe", "pipe"],
  });
  if (status !== 0) throw new Error(`${script}\nfailed: ${stderr}`);
  return stdout;
}

/** Stops the benchmark unless two scripts print the same bytes. */
export function checkSameOutput(first, second) {
  const [a, b] = [first, second].map((script) => String(shell(`{ ${script}; } | cksum`)));
  if (a !== b) throw new Error(`these give different output:\n${first}\n${second}`);
}

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/**
 * The median wall-clock seconds of each script. They take turns, so that a change in the
 * machine's load falls on all alike. An undefined script gives NaN.
 */
export function race(scripts, rounds = 5) {
  const times = scripts.map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (const [i, script] of scripts.entries()) {
      if (script === undefined) continue;
      const start = performance.now();
      shell(script);
      times[i].push((performance.now() - start) / 1000);
    }
  }
  return times.map(median);
}

/** The peak resident memory, in MB, of the command that `wrap` puts after its argument. */
export function peakMegabytes(wrap) {
  const kibibytes = shell(`{ ${wrap("/usr/bin/time -f %M")}; } 2>&1 >/dev/null`);
  return (Number(String(kibibytes).trim().split("\n").at(-1)) * 1024) / 1e6;
}

/** Prints a Markdown table's head, and returns a function that prints a row. */
export function table(title, columns) {
  const cell = (value) => {
    if (typeof value !== "number") return value;
    if (Number.isNaN(value)) return "-";
    return Number.isInteger(value) || value >= 100 ? value.toFixed(0) : value.toPrecision(3);
  };
  const row = (...cells) => console.log(`| ${cells.map(cell).join(" | ")} |`);
  console.log(`\n### ${title}\n`);
  row(...columns);
  console.log(`|${"---|".repeat(columns.length)}`);
  return row;
}
