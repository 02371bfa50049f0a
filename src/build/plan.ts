// Lists every job of a build before any runs, so that a clash is refused before a file is written.

import { parse } from "node:path";
import { fail } from "../io/error.js";
import { Files } from "../io/files.js";
import { choicesOf, hasWildcards, unescaped } from "../io/glob.js";
import { foldedPath } from "../io/identity.js";
import { hasNameMark, outputNameFor } from "../io/inputs.js";
import { isNullDevice, isNulOnWindows, isSameName } from "../io/system-names.js";
import { checkBackslashes, mayHaveSeparator, separatorMessage } from "./backslashes.js";
import type { BuildJob, CommandOutput } from "./job.js";
import type { ReservedFiles } from "./job-files.js";
import { atRule, type BuildRule } from "./manifest.js";
import { climbsOut, type Filling, fillIn, fitsTemplate, withLegalNames } from "./pipeline.js";
import { RealPaths } from "./real-paths.js";
import { type FilePatterns, inputPattern, pathFrom, SourcePatterns } from "./sources.js";
import { checkGroupsInPath, jobName, matchedIn } from "./variables.js";

export interface Project {
  /** The absolute path of the folder that names are relative to. */
  readonly directory: string;
  /** The manifest's name in that folder, if there is one. */
  readonly manifest?: string;
  readonly rules: readonly BuildRule[];
  /** Sources that were given by name, and must not be read as patterns. */
  readonly files: readonly string[];
}

interface PlannedOutput extends CommandOutput {
  /** Its name as the rule has it, with placeholders. */
  readonly template: string;
  readonly path: string;
  readonly real: string;
  readonly rule: BuildRule;
  readonly job: BuildJob;
}

/** Patterns, with the rule and the key in which they stand. */
type RulePatterns = { rule: BuildRule; key: "from" | "run"; patterns: FilePatterns };

/** The file name in a word, without the flag of `--output=x` or `-ox`, or the kind of `gb:x`. */
const fileNameIn = (word: string): string => word.replace(/^(--[\w-]+=|-[a-z])?([\w-]+:)?/i, "");

// A source's name may hold these characters, and there they must stand for themselves.
const escapeWildcards = (value: string): string => value.replace(/[\\*?[\]{}"]/g, "\\$&");
const escapeNameMarks = (value: string): string => value.replaceAll("%", "%%");

export class BuildPlan {
  /** The jobs of each rule, in the order of the rules. One rule's jobs can run in any order. */
  readonly jobs = new Map<BuildRule, readonly BuildJob[]>();
  /** What to warn of before each rule runs. */
  readonly warnings = new Map<BuildRule, Set<string>>();
  readonly paths: RealPaths;
  /** The outputs so far, by `#keyOf`. */
  readonly #outputs = new Map<string, PlannedOutput>();
  /** Their paths, by a key that ignores letter case on every system. */
  readonly #spellings = new Map<string, string>();
  /** The first rule so far whose patterns match a file, by the file's key. */
  readonly #sources = new Map<string, BuildRule>();
  /** The first job so far with a flag that names a file for reading, by the file's key. */
  readonly #readers = new Map<string, { rule: BuildRule; job: BuildJob }>();
  readonly #patterns: RulePatterns[] = [];
  /** The manifest's key. */
  readonly #manifest?: string;
  readonly #onFolder?: (path: string) => void;

  /**
   * `onFolder` is called for each folder before a pattern reads it. `extracted` has, by a job's key,
   * the outputs whose names were not known until it had run, as those of `bit-find --extract`.
   */
  constructor(
    readonly project: Project,
    onFolder?: (path: string) => void,
    readonly extracted: ReadonlyMap<string, readonly string[]> = new Map(),
  ) {
    this.paths = new RealPaths(project.directory);
    this.#manifest = project.manifest && this.#keyOf(project.manifest);
    this.#onFolder = onFolder;
    for (const rule of project.rules) {
      const outputs: PlannedOutput[] = [];
      this.warnings.set(rule, new Set());
      this.#checkPipeline(rule);
      const jobs = this.#sourcesOf(rule)
        .flatMap((source) => fillingsOf(rule, source))
        .map((filling) => this.#jobOf(rule, filling, outputs));
      this.jobs.set(rule, jobs);
      // Only now are all of the rule's patterns known, and none may match one of its outputs.
      for (const output of outputs) this.#addOutput(output);
    }
  }

  writes(name: string): boolean {
    return this.#outputs.has(this.#keyOf(name));
  }

  /** Whether a rule would write `name` if it had a source for it. */
  hasOutputsLike(name: string): boolean {
    const file = { path: pathFrom(this.project.directory, name), real: this.paths.of(name) };
    const reader = this.#patterns.find(({ patterns }) => patterns.match(file) !== undefined);
    for (const rule of this.project.rules) {
      // No rule writes what its own patterns match, or those of an earlier rule.
      if (rule === reader?.rule) break;
      if (couldWrite(rule, this.project.directory, file.path)) return true;
    }
    return false;
  }

  /** The real paths of the outputs that no rule before `first` writes. */
  outputsFrom(first: BuildRule): Set<string> {
    const rules = new Set(this.project.rules.slice(this.project.rules.indexOf(first)));
    const paths = new Set<string>();
    for (const { real, rule } of this.#outputs.values()) if (rules.has(rule)) paths.add(real);
    return paths;
  }

  /** The files that `last` must not replace with an output whose name the plan could not know. */
  reservedAt(last: BuildRule): ReservedFiles {
    const { rules } = this.project;
    const soFar = new Set(rules.slice(0, rules.indexOf(last) + 1));
    const reserved = new Map<string, string>();
    for (const [key, { rule }] of this.#readers)
      if (soFar.has(rule)) reserved.set(key, "a file that this rule or an earlier one reads");
    for (const [key, rule] of this.#sources)
      if (soFar.has(rule)) reserved.set(key, "a source of this rule or an earlier one");
    for (const key of this.#outputs.keys()) reserved.set(key, "the output of another job");
    if (this.#manifest) reserved.set(this.#manifest, "the manifest");
    return reserved;
  }

  /** Text that is the same for all the names of a file, whether or not it exists yet. */
  #keyOf(name: string): string {
    return this.paths.keyOf(this.paths.of(name));
  }

  /** The sorted matches on disk and among the outputs of earlier rules, with the files `named`. */
  #match({ rule, key, patterns }: RulePatterns, named: readonly string[] = []): string[] {
    this.#patterns.push({ rule, key, patterns });
    const planned = [...this.#outputs.values()].flatMap((output) => patterns.match(output) ?? []);
    const onSpecial = (path: string): void =>
      this.#warn(rule, key, `${path} is a pipe, socket or device, so it is left out`);
    const onDisk = patterns.onDisk({ onFolder: this.#onFolder, onSpecial });
    // The disk may have an output from an earlier build, under a name in another letter case.
    const spellings = new Map(planned.map((path) => [foldedPath(path), path]));
    const respelled = onDisk.map((path) => {
      const other = (spellings.size > 0 && spellings.get(foldedPath(path))) || path;
      return other !== path && this.#keyOf(other) === this.#keyOf(path) ? other : path;
    });
    const all = [...new Set([...named, ...respelled, ...planned])].sort();
    for (const file of all.map((path) => this.#keyOf(path))) {
      if (!this.#sources.has(file)) this.#sources.set(file, rule);
    }
    return all;
  }

  #warn(rule: BuildRule, key: "from" | "run", text: string): void {
    this.warnings.get(rule)?.add(`${rule.place(key)}: ${text}`);
  }

  #checkPipeline(rule: BuildRule): void {
    const { directory, manifest } = this.project;
    if (manifest === undefined) return;
    const warn = (text: string): void => this.#warn(rule, "run", text);
    atRule(rule, "run", () => checkBackslashes(rule.run, new Files(directory), warn));
  }

  /** A pattern that matches one of the `sources` shows that its backslashes are escapes. */
  #checkPatterns(rule: BuildRule, from: readonly string[], sources: readonly string[]): void {
    const { directory, manifest } = this.project;
    if (manifest === undefined) return;
    for (const pattern of from.filter(mayHaveSeparator)) {
      const message = separatorMessage(pattern);
      if (pattern[0] === "!") {
        this.#warn(rule, "from", message);
        continue;
      }
      const alone = new SourcePatterns(directory, [pattern]);
      if (!sources.some((path) => alone.match({ path })))
        fail("usage", `${rule.place("from")}: ${message}`);
    }
  }

  #sourcesOf(rule: BuildRule): (string | undefined)[] {
    const { from } = rule;
    if (from === undefined) return [undefined];
    const { directory, files } = this.project;
    const patterns = atRule(rule, "from", () => new SourcePatterns(directory, from));
    const sources = this.#match({ rule, key: "from", patterns }, files);
    this.#checkPatterns(rule, from, sources);
    const found = new Set(sources.map((path) => path.normalize()));
    // In a list, a pattern may well match nothing, but a plain name is meant to be there.
    const isMissing = (name: string): boolean =>
      !hasWildcards(name) && !found.has(pathFrom(directory, unescaped(name)).normalize());
    const wanted = from.filter((pattern) => pattern[0] !== "!");
    const unmatched = sources.length === 0 ? wanted : wanted.filter(isMissing);
    const warn = (text: string): void => this.#warn(rule, "from", text);
    if (unmatched.length > 0) warn(`no file matches ${unmatched.join(" ")}`);
    warnOfSharedId(rule, sources, warn);
    return sources;
  }

  /** Whether a value of `-i` has wildcards of its own, and is not the name of a file. */
  #isPattern(template: string, filling: Filling): boolean {
    if (!hasWildcards(fillIn(template, filling, escapeWildcards))) return false;
    const name = fillIn(template, filling);
    return !this.writes(name) && !new Files(this.project.directory).exists(name);
  }

  /** Makes one job, and appends what it writes to `outputs`. */
  #jobOf(rule: BuildRule, filling: Filling, outputs: PlannedOutput[]): BuildJob {
    const { source, each = {} } = filling;
    const matches = new Map<string, string[]>();
    const written: (CommandOutput & { template: string })[] = [];
    const commands = rule.commands.map((command) => {
      /** For each file name that is a pattern or may have a `%`, how to escape placeholders. */
      const escapes = new Map<string, (value: string) => string>();
      const inputs = command.inputs.flatMap((template) => {
        if (!this.#isPattern(template, filling)) return fillIn(template, filling);
        escapes.set(fileNameIn(template), escapeWildcards);
        const word = fillIn(template, filling, escapeWildcards);
        const patterns = atRule(rule, "run", () => inputPattern(word, this.paths));
        const found = this.#match({ rule, key: "run", patterns });
        matches.set(word, found);
        return found;
      });
      const hasMany = escapes.size > 0 || command.inputs.length > 1;
      for (const { name: template, runtimeOf, mayNumberFrames } of command.outputs) {
        atRule(rule, "run", () => checkGroupsInPath(template, filling));
        const hasMarks = hasMany || mayNumberFrames;
        if (hasMarks) escapes.set(fileNameIn(template), escapeNameMarks);
        if (mayNumberFrames && hasNameMark(template)) continue;
        const filled = fillIn(template, filling, hasMarks ? escapeNameMarks : undefined);
        for (const name of hasMarks ? outputNames(filled, inputs) : [filled]) {
          // Any number of jobs may discard an output.
          if (!isNullDevice(name)) written.push({ name, template, runtimeOf });
        }
      }
      return withLegalNames(command.words, filling).map((word) =>
        fillIn(word, filling, escapes.size > 0 ? escapes.get(fileNameIn(word)) : undefined),
      );
    });
    const key = JSON.stringify([source, commands, ...matches.values()]);
    for (const name of this.extracted.get(key) ?? []) written.push({ name, template: name });
    const job = { key, source, each, commands, matches, outputs: written.map(({ name }) => name) };
    for (const { name, template, runtimeOf } of written) {
      const [path, real] = [pathFrom(this.project.directory, name), this.paths.of(name)];
      outputs.push({ name, template, runtimeOf, path, real, rule, job });
    }
    this.#noteNamedFiles(rule, job, filling);
    return job;
  }

  #noteNamedFiles(rule: BuildRule, job: BuildJob, filling: Filling): void {
    for (const { named, outputs } of rule.commands) {
      for (const word of named) {
        const template = fileNameIn(word);
        if (outputs.some(({ name }) => name === word || name === template)) continue;
        const key = this.#keyOf(fillIn(template, filling));
        if (!this.#readers.has(key)) this.#readers.set(key, { rule, job });
      }
    }
  }

  #addOutput(output: PlannedOutput): void {
    const { real, runtimeOf, rule } = output;
    const key = this.paths.keyOf(real);
    // Any number of jobs may write one command's runtime, as they all write the same bytes.
    if (runtimeOf !== undefined && this.#outputs.get(key)?.runtimeOf === runtimeOf) return;
    const clash = this.#clashOf(output, key);
    if (clash !== undefined) fail("usage", `${rule.place("run")}: ${clash}`);
    this.#outputs.set(key, output);
    if (this.project.manifest !== undefined) this.#warnIfUnportable(output);
  }

  /** A manifest should write the same files on every system. */
  #warnIfUnportable({ path, real, rule }: PlannedOutput): void {
    const warn = (text: string): void => this.#warn(rule, "run", text);
    if (isNulOnWindows(path))
      warn(`Windows would discard ${path}; rename it or, to discard it here too, write /dev/null`);
    const folded = foldedPath(real);
    const twin = this.#spellings.get(folded);
    this.#spellings.set(folded, path);
    if (twin === undefined) return;
    const where = isSameName(twin, path)
      ? "on macOS, as they differ only in how an accent is stored"
      : "on a system that ignores letter case, as Windows and macOS do";
    warn(`${twin} and ${path} would be one file ${where}; rename one`);
  }

  /** Why `output` may not be written, or undefined if it may. */
  #clashOf(output: PlannedOutput, key: string): string | undefined {
    const { template, path, rule, job } = output;
    if (climbsOut(template, job.source)) {
      return `${job.source} lies above this folder, so ${template} would climb out to ${path}; use {name} alone`;
    }
    const isSource = this.#sources.has(key);
    if (isSource && job.source !== undefined && this.#keyOf(job.source) === key) {
      return `${path} would replace its own source; give it another name`;
    }
    if (key === this.#manifest) return `${path} is the manifest; give it another name`;

    const other = this.#outputs.get(key);
    const file =
      other && other.real !== output.real ? `${path} (the same file as ${other.path})` : path;
    if (other?.job === job) return `${path} is named twice; give each output its own file`;
    if (other?.rule === rule) {
      const [first, second] = [other.job, job].map((one) =>
        jobName(one.source ?? "a job", one.each),
      );
      const key = Object.keys(job.each).find((name) => job.each[name] !== other.job.each[name]);
      const marks = other.job.source === job.source ? `{${key}}` : "{dir}, {name} or {path}";
      return `${first} and ${second} would both write ${file}; tell them apart with ${marks}`;
    }
    if (other) {
      return `the rule at ${other.rule.place("run")} also writes ${file}; give one of them another name`;
    }

    // The file may not exist yet, but the next build would match it.
    const reader = this.#patterns.find(({ patterns }) => patterns.match(output) !== undefined);
    if (reader) {
      const exclude = `leave it out of them with "!${path.replace(/\/.*/s, "/**")}"`;
      const wayOut = reader.key === "from" ? exclude : "narrow the pattern of -i";
      return `${path} would be a source of the patterns at ${reader.rule.place(reader.key)}; write it elsewhere, or ${wayOut}`;
    }
    if (isSource) return `${path} would replace a source; give it another name`;
    // A job that names its own output is refused as it runs, once it is certain that it reads it.
    const user = this.#readers.get(key);
    if (!user || user.job === job) return undefined;
    return `${path} would replace a file that ${user.job.source ?? "the job"} needs at ${user.rule.place("run")}; give it another name, or write it in an earlier rule`;
  }
}

/** What fills the placeholders of each job that one source has. */
function fillingsOf(rule: BuildRule, source: string | undefined): Filling[] {
  const { match, each = [{}] } = rule;
  const groups = match && atRule(rule, "match", () => matchedIn(source ?? "", match));
  return each.map((values) => ({ source, groups, each: values }));
}

/** Whether `rule` could write `path` for some source, be that on disk or not. */
function couldWrite(rule: BuildRule, directory: string, path: string): boolean {
  const { from, match, each = [{}], commands } = rule;
  const wanted = from?.filter((pattern) => pattern[0] !== "!").flatMap(choicesOf);
  const sources = wanted?.map((name) => pathFrom(directory, unescaped(name))) ?? [undefined];
  return commands.some(({ inputs, outputs }) => {
    if (match || [...(wanted ?? []), ...inputs].some(hasWildcards))
      return outputs.some(({ name }) => fitsTemplate(path, name));
    return outputs.some(({ name }) =>
      sources.some((source) =>
        each.some((values) => pathFrom(directory, fillIn(name, { source, each: values })) === path),
      ),
    );
  });
}

/** The files that one output of a command with many inputs stands for. */
function outputNames(template: string, inputs: readonly string[]): string[] {
  // Two inputs with one name are not refused here: the job will fail, and the others can run.
  const names = hasNameMark(template) ? new Set(inputs.map((path) => parse(path).name)) : [""];
  return Array.from(names, (name) => outputNameFor(template, name));
}

function warnOfSharedId(rule: BuildRule, sources: string[], warn: (text: string) => void): void {
  if (!rule.commands.some(({ words }) => words.some((word) => word.includes("{id}")))) return;
  const firsts = new Map<string, string>();
  for (const source of sources) {
    const id = fillIn("{id}", { source });
    const first = firsts.get(id) ?? source;
    if (fillIn("{name}", { source: first }) !== fillIn("{name}", { source })) {
      warn(`${first} and ${source} both have the {id} ${id}; rename one`);
      return;
    }
    firsts.set(id, first);
  }
}
