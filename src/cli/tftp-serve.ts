import { Option } from "commander";
import { fail } from "../io/error.js";
import { quote } from "../io/text.js";
import { checkTimeout, LIMITS, type Limit, TIMEOUT } from "../tftp/index.js";
import { integerOption } from "./shared/options.js";
import type { Tool } from "./shared/tool.js";
import { type ServeOptions, serve } from "./tftp-serve/serve.js";

function limitOption(flags: string, description: string, limit: Limit): Option {
  const { min, max, usual } = LIMITS[limit];
  return integerOption(flags, description, min, max).default(usual);
}

function listOption(flags: string, description: string): Option {
  return new Option(flags, description).argParser((text, list?: string[]) => [
    ...(list ?? []),
    text,
  ]);
}

function parseSize(text: string): number {
  const [, digits, unit = ""] = /^(\d+|0x[\da-f]+)(?:([kmgt])(?:i?b)?)?$/i.exec(text) ?? [];
  const size = Number(digits) * 1024 ** ["", "k", "m", "g", "t"].indexOf(unit.toLowerCase());
  if (Number.isSafeInteger(size)) return size;
  fail(
    "usage",
    `--max-file-size is ${quote(text)}; give a whole number of bytes, or of K, M, G or T, such as 64M`,
  );
}

export const tool: Tool = {
  summary: "deliver files to boards over TFTP, and take dumps back",
  examples: ["tftp-serve boot --port 6969", "sudo tftp-serve boot --interface eth0 --write"],
  define(program, context) {
    program
      .argument("[DIRECTORY]", "the directory to serve", ".")
      .addOption(listOption("--address <A>", "listen on A, not loopback; 0.0.0.0 or :: for all"))
      .addOption(listOption("--interface <NAME>", "listen on the addresses of an interface"))
      .addOption(limitOption("--port <N>", "listen on port N; 0 takes a free one", "port"))
      .option("--write", "accept uploads of new files")
      .option("--overwrite", "accept uploads, and let them replace files")
      .addOption(limitOption("--max-clients <N>", "the most transfers at once", "maxClients"))
      .addOption(
        new Option("--max-file-size <SIZE>", "the largest upload, such as 64M")
          .argParser(parseSize)
          .default(LIMITS.maxFileSize.usual, "1G"),
      )
      .addOption(limitOption("--max-name-length <N>", "the most bytes in a name", "maxNameLength"))
      .addOption(limitOption("--max-blksize <N>", "the largest block to grant", "maxBlksize"))
      .addOption(
        new Option("--timeout <SECONDS>", "the wait before the first resend")
          .argParser((text) => checkTimeout("--timeout", Number(text), quote(text)))
          .default(TIMEOUT.usual),
      )
      .addOption(limitOption("--retries <N>", "resends before giving up", "retries"))
      .option("--ignore-case", "match names in any letter case")
      .option("--single-port", "reply from the listening port, for clients behind NAT")
      .option("--json", "log one JSON object a line")
      .action((directory: string, options: ServeOptions) => serve(context, directory, options));
  },
};
