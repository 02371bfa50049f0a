import type { BuildOptions, BuildResult, JobReport } from "../../build/index.js";
import { commandMessage, FarbkitError, readerHasGone } from "../../io/error.js";
import { printable } from "../../io/text.js";
import type { Context } from "../shared/context.js";
import { StatusLine } from "../shared/status-line.js";

const BAR_WIDTH = 24;

function bar({ done, total, name }: JobReport): string {
  const filled = "#".repeat(Math.floor((BAR_WIDTH * done) / total));
  return `[${filled.padEnd(BAR_WIDTH, ".")}] ${done}/${total} ${name}`;
}

/** Tells the user of a build: messages and a bar on stderr, and the last line on stdout. */
export class Reporter {
  readonly #line?: StatusLine;

  readonly options: BuildOptions = {
    asCommand: true,
    onWarning: (message) => this.#complain(`warning: ${message}`),
    onJob: (job) => this.#job(job),
    onBuild: (outcome) =>
      outcome instanceof FarbkitError
        ? this.#complain(commandMessage(outcome))
        : this.#print(this.#summary(outcome)),
  };
  readonly #context: Context;
  readonly #isDryRun: boolean;

  constructor(context: Context, isDryRun: boolean = false) {
    this.#context = context;
    this.#isDryRun = isDryRun;
    const { errors, environment } = context.surroundings;
    if (!isDryRun && errors.isTerminal() && environment.TERM !== "dumb") {
      this.#line = new StatusLine((text) => context.tell(text));
    }
  }

  #job(job: JobReport): void {
    if (this.#isDryRun) this.#print(`${printable(job.command)}\n`);
    for (const message of job.messages) {
      this.#line?.erase();
      this.#context.tell(`${printable(job.name)}: ${message}\n`);
    }
    for (const line of Buffer.from(job.printed).toString().split("\n")) {
      if (line !== "") this.#print(`${printable(`${job.name}: ${line}`)}\n`);
    }
    if (this.#line?.isDue) this.#line.draw(bar(job));
  }

  #summary({ built, upToDate, failed, seconds }: BuildResult): string {
    const parts = [
      `${built} ${this.#isDryRun ? "to build" : "built"}`,
      `${upToDate} up to date`,
      ...(failed > 0 ? [`${failed} failed`] : []),
      `${seconds.toFixed(1)} s`,
    ];
    return `${parts.join(", ")}\n`;
  }

  #complain(message: string): void {
    this.#line?.erase();
    this.#context.complain(message);
  }

  #print(text: string): void {
    this.#line?.erase();
    try {
      this.#context.print(text);
    } catch (error) {
      // A reader that leaves, as `head` does, must not stop the build or hide its status.
      if (!readerHasGone(error)) throw error;
    }
  }
}
