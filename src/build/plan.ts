// Lists every job of a build before any runs, so that a clash is refused while nothing is lost.

import { fail } from "../io/error.js";
import type { Warn } from "../io/wording.js";
import { doubtsOf } from "./doubts.js";
import type { Job } from "./job.js";
import { climbsOut, fillIn } from "./placeholders.js";
import { RealPaths } from "./real-paths.js";
import { atPlace, type Rule } from "./rule.js";
import { pathFrom, Sources } from "./sources.js";

/** The jobs of one rule, which do not depend on one another. */
export interface Step {
  readonly rule: Rule;
  readonly jobs: readonly Job[];
}

export interface Project {
  /** The absolute path of the folder from which names are taken. */
  readonly directory: string;
  /** The manifest's name in that folder, if there is one. */
  readonly manifest?: string;
  readonly rules: readonly Rule[];
  /** Sources that were named one by one, and so are no patterns. */
  readonly files: readonly string[];
}

interface Maker {
  /** The rule's number, from 0. */
  readonly step: number;
  readonly job: Job;
  /** The command whose runtime the file belongs to, if it does. Any number of jobs may write that. */
  readonly runtimeOf?: string;
}

export class Plan {
  readonly steps: Step[] = [];
  readonly paths: RealPaths;
  /** Who makes each output, by its real path. */
  readonly #makers = new Map<string, Maker>();
  /** The outputs so far, as a `from` would match them. */
  readonly #outputs: string[] = [];
  /** The sources so far, by their real paths. */
  readonly #sources = new Set<string>();
  readonly #patterns: { rule: Rule; sources: Sources }[] = [];

  constructor(
    readonly project: Project,
    warn: Warn,
    onFolder: (path: string) => void,
  ) {
    this.paths = new RealPaths(project.directory);
    for (const rule of project.rules) {
      const sources = this.#sourcesOf(rule, onFolder);
      for (const doubt of doubtsOf(rule, sources, project.directory)) warn(doubt);
      this.steps.push({ rule, jobs: sources.map((source) => this.#add(rule, source)) });
    }
  }

  makes(name: string): boolean {
    return this.#makers.has(this.paths.of(name));
  }

  /** The real paths of the outputs that no rule before this one writes. */
  outputsFrom(step: number): Set<string> {
    const paths = new Set<string>();
    for (const [path, maker] of this.#makers) if (maker.step >= step) paths.add(path);
    return paths;
  }

  #sourcesOf(rule: Rule, onFolder: (path: string) => void): (string | undefined)[] {
    if (rule.from === undefined) return [undefined];
    const { directory, files } = this.project;
    const sources = atPlace(rule, "from", () => new Sources(directory, rule.from ?? []));
    this.#patterns.push({ rule, sources });
    const made = this.#outputs.filter((path) => sources.includes(path));
    const all = [...new Set([...files, ...sources.onDisk(onFolder), ...made])].sort();
    for (const path of all) this.#sources.add(this.paths.of(path));
    return all;
  }

  #add(rule: Rule, source: string | undefined): Job {
    const commands = rule.commands.map((words) => words.map((word) => fillIn(word, source)));
    const outputs = rule.outputs
      .map((output) => ({ ...output, template: output.name, name: fillIn(output.name, source) }))
      // Any number of jobs may throw something away.
      .filter(({ name }) => name !== "/dev/null");
    const key = JSON.stringify([source, commands]);
    const job: Job = { key, source, commands, outputs: outputs.map(({ name }) => name) };
    for (const { name, template, runtimeOf } of outputs) {
      const real = this.paths.of(name);
      if (runtimeOf !== undefined && this.#makers.get(real)?.runtimeOf === runtimeOf) continue;
      const path = pathFrom(this.project.directory, name);
      const clash = climbsOut(template, source)
        ? `${source} lies above this folder, so ${template} would climb out to ${path}; use {name} alone`
        : this.#clashOf(job, name, path);
      if (clash !== undefined) fail("usage", `${rule.place("run")}: ${clash}`);
      this.#makers.set(real, { step: this.steps.length, job, runtimeOf });
      this.#outputs.push(path);
    }
    return job;
  }

  /** Why `job` may not write `output`, if there is a reason. `path` is its tidy name. */
  #clashOf(job: Job, output: string, path: string): string | undefined {
    const real = this.paths.of(output);
    const isFile = (name: string | undefined): boolean =>
      name !== undefined && this.paths.of(name) === real;
    if (isFile(job.source)) return `${path} would replace its own source; give it another name`;
    if (isFile(this.project.manifest)) return `${path} is the manifest; give it another name`;

    const other = this.#makers.get(real);
    if (other?.job === job) return `${path} is named twice; give each output its own file`;
    if (other?.step === this.steps.length) {
      return `${other.job.source} and ${job.source} would both write ${path}; tell them apart with {dir}, {name} or {path}`;
    }
    if (other) {
      const earlier = this.steps[other.step].rule.place("run");
      return `the rule at ${earlier} also writes ${path}; give one of them another name`;
    }

    // Though the file may not be there yet, the next build would find it.
    const reader = this.#patterns.find(({ sources }) => sources.includes(path));
    if (reader) {
      return `${path} would be a source of the patterns at ${reader.rule.place("from")}; write it elsewhere, or leave it out of them with "!${path.replace(/\/.*/s, "/**")}"`;
    }
    return this.#sources.has(real)
      ? `${path} would replace a source; give it another name`
      : undefined;
  }
}
