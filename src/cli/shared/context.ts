import type { MeasurableSource, Sink } from "../../io/bytes.js";
import { fail } from "../../io/error.js";
import { deliver, type Files, namesFile } from "../../io/files.js";
import type { OpenFile } from "../../io/input.js";
import { printable } from "../../io/text.js";
import { forCommand, type Warn, type WarningOptions } from "../../io/wording.js";
import type { Selection } from "../../picture/selection.js";

/** Terminals are refused binary data, in both directions. A `picture` is PNG or BMP. */
export type Content = "binary" | "picture" | "text";

export interface OutputFlags {
  readonly output?: string;
}

/** One run of a command: its surroundings, and the ways in which all commands use them. */
export class Context {
  /** What each `-i` gave. */
  inputNames: readonly string[] = [];
  /** What `--layer` and `--tag` choose from each input. */
  selection: Selection = {};
  /** The one of many inputs that is being worked on, which warnings then name. */
  subject?: string;
  /** The exit status, for a command that reports its failures itself and goes on. */
  status = 0;
  #inputFile?: OpenFile;
  /** Spread into the options of a library call, this prints its warnings. */
  readonly warnings: WarningOptions = {
    onWarning: (message) => this.warn(message),
    asCommand: true,
  };

  constructor(
    readonly name: string,
    public surroundings: Surroundings,
  ) {}

  get files(): Files {
    return this.surroundings.files;
  }

  /** A command that takes one input reads the last that `-i` named. */
  get inputName(): string | undefined {
    return this.inputNames.at(-1);
  }

  /** Where the input is, if that is known. A build's job has its source on standard input. */
  get inputPath(): string | undefined {
    return namesFile(this.inputName) ? this.inputName : this.surroundings.input.fileName;
  }

  /** The file that `-i` named, or standard input. */
  input(content: Content = "binary"): MeasurableSource {
    const { inputName, files } = this;
    if (namesFile(inputName)) {
      this.#inputFile ??= files.openForReading(inputName);
      return this.#inputFile;
    }
    const { input } = this.surroundings;
    if (input.descriptor !== undefined) files.addInputDescriptor(input.descriptor);
    if (content === "text" || !input.isTerminal()) return input;
    fail("usage", "standard input is a terminal; give it a file with -i FILE");
  }

  /** Whether `name` is a file that `-i` named, or that is on standard input in its place. */
  isInput(name: string): boolean {
    const { inputNames, files, surroundings } = this;
    return (inputNames.length > 0 ? inputNames : ["-"]).some((input) => {
      const file = namesFile(input) ? input : surroundings.input.descriptor;
      return file !== undefined && files.areSame(name, file);
    });
  }

  /** Ends the run. Given new surroundings, the context can then serve another. */
  close(): void {
    this.#inputFile?.close();
    this.#inputFile = undefined;
    this.inputNames = [];
    this.selection = {};
    this.subject = undefined;
    this.status = 0;
  }

  /** Refuses binary data for a terminal, and warns if it is to go to a file of a misleading name. */
  checkOutput(name: string | undefined, content: Content): void {
    if (content !== "text" && !namesFile(name) && this.surroundings.output.isTerminal()) {
      fail(
        "usage",
        "will not write binary data to a terminal; redirect it with > FILE, or use -o FILE",
      );
    }
    if (content === "binary") this.checkRawName(name);
  }

  /** Warns if a file that gets no source code, PNG or BMP is named as if it did. */
  checkRawName(name = ""): void {
    const [, extension] = /\.(h|hpp|c|cpp|py|json|png|bmp)$/i.exec(name) ?? [];
    if (!extension) return;
    const forSource = /png|bmp/i.test(extension)
      ? ""
      : ", or ask an encoder for --to-c, --to-python or --to-json";
    this.warn(
      `${name} gets raw bytes, and not what .${extension} suggests; give it another name${forSource}`,
    );
  }

  /** Gives `produce` the file that `-o` named, or standard output. */
  write({ output }: OutputFlags, content: Content, produce: (sink: Sink) => void): void {
    this.checkOutput(output, content);
    deliver(this.surroundings, output, produce);
  }

  print(text: string): void {
    this.surroundings.output.write(Buffer.from(text));
  }

  readonly warn: Warn = (message) => {
    const subject = this.subject === undefined ? "" : `${this.subject}: `;
    const text = subject + forCommand(message);
    const { onWarning } = this.surroundings;
    if (onWarning) onWarning(this.name, printable(text));
    else this.complain(`warning: ${text}`);
  };

  /** One line on stderr, after the command's name. */
  complain(message: string): void {
    this.tell(`${this.name}: ${printable(message)}\n`);
  }

  /** Text on stderr, as it is. */
  tell(text: string): void {
    try {
      this.surroundings.errors.write(Buffer.from(text));
    } catch {
      // There is nowhere left to say it, and the exit status still tells.
    }
  }
}

interface Stream {
  /** Absent if the stream is memory. */
  readonly descriptor?: number;
  isTerminal(): boolean;
}

export function noTerminal<T extends object>(stream: T): T & Stream {
  return Object.assign(stream, { isTerminal: () => false });
}

/** All that a command can reach. It keeps no other state, so one process can run any number. */
export interface Surroundings {
  readonly input: MeasurableSource & Stream;
  readonly output: Sink & Stream;
  readonly errors: Sink & Stream;
  readonly files: Files;
  readonly environment: Readonly<Record<string, string | undefined>>;
  /** Takes each warning as data, in the place of a line on `errors`. */
  readonly onWarning?: (command: string, text: string) => void;
  /** The width in characters of the terminal, if there is one. */
  terminalWidth(): number | undefined;
  /** Has `stop` called, in place of being killed, when the user asks the command to end. */
  onInterrupt(stop: () => void): void;
}
