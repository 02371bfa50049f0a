import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT, scratch, sh, succeeded } from "../support/commands.js";
import { randomBytes } from "../support/random.js";
import { testWith } from "../support/tools.js";

export const PROGRAMS = join(ROOT, "fixtures", "embed");
export const WARNINGS = "-Wall -Wextra -Werror";
export const SANITIZERS = "-fsanitize=address,undefined -fno-sanitize-recover=all";
export const ARM_GCC = "arm-none-eabi-gcc -mcpu=cortex-m3 -mthumb";
export const QEMU = "qemu-system-arm -M mps2-an385 -display none -monitor none -serial none";

/** Each has the `test` that needs it, a command that links `program`, and one that runs it. */
export const DESKTOP = {
  name: "glibc",
  test: testWith("gcc"),
  link: `gcc ${WARNINGS} ${SANITIZERS} -o program`,
  start: (argument = "") => `./program ${argument}`,
};

export const CORTEX_M = {
  name: "Cortex-M",
  test: testWith("arm-none-eabi-gcc", "qemu-system-arm"),
  link: `${ARM_GCC} ${WARNINGS} -nostartfiles -T "$P/board.ld" "$P/board.c" -o program`,
  start: (argument = "none") =>
    `${QEMU} -semihosting-config enable=on,target=native,arg=${argument} -kernel program`,
};

export const TARGETS = [DESKTOP, CORTEX_M];

/** Runs a script that must succeed quietly, with the C programs in $P. Returns its output. */
export function script(cwd, text, options = {}) {
  return succeeded(sh(text, { cwd, env: { P: PROGRAMS }, ...options })).toString();
}

/** Skips the test where the system forbids `command`, as a container may. */
export function skipUnlessAllowed(skip, command) {
  if (sh(command).status !== 0) skip(`needs a system that allows: ${command}`);
}

/**
 * A new folder of files. A name has a character for each byte; one that ends in `/` is a directory,
 * and a content of `{ link }` makes a link.
 */
export function folderOf(files) {
  const folder = scratch();
  const raw = (name) => Buffer.concat([Buffer.from(`${folder}/`), Buffer.from(name, "latin1")]);
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(raw(name.slice(0, name.lastIndexOf("/") + 1)), { recursive: true });
    if (typeof content.link === "string") symlinkSync(content.link, raw(name));
    else if (!name.endsWith("/")) writeFileSync(raw(name), content);
  }
  return folder;
}

/** `files` with `prefix` before each name. */
export function under(prefix, files) {
  return Object.fromEntries(Object.entries(files).map(([name, file]) => [prefix + name, file]));
}

/** What a program that walks its files printed, in its order, as `folderOf` takes it. */
export function walked(output) {
  const lines = output.split("\n").filter(Boolean);
  return Object.fromEntries(
    lines.map((line) => {
      const [kind, name, content] = line.split(" ");
      const path = Buffer.from(name, "hex").toString("latin1");
      const bytes = Buffer.from(content, "hex");
      if (kind === "d") return [path.replace(/\/?$/, "/"), ""];
      return [path, kind === "l" ? { link: bytes.toString() } : bytes];
    }),
  );
}

const everyByte = Array.from({ length: 256 }, (_, byte) => byte);

/** Names and contents that could turn into C, in order of name. */
export const AWKWARD_FILES = {
  " a space": Buffer.from("??/\n??=*/"),
  '"quoted"': Buffer.from(everyByte),
  "%s$(x)`y`": Buffer.alloc(0),
  "-dash": Buffer.from(everyByte.flatMap((byte) => [byte, 0x30 + (byte % 10), 0x37])),
  "B\\": Buffer.from("\\"),
  "a*/b": Buffer.from("\0"),
  "a-b": randomBytes(70_001),
  "a??/b": Buffer.from("\r\n"),
  "caf\xc3\xa9": Buffer.from("UTF-8"),
  "caf\xe9": Buffer.from("Latin-1"),
  "new\nline\x011": Buffer.from("x"),
  ["z".repeat(255)]: Buffer.from("longest"),
};
