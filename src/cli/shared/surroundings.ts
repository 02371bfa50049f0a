import type { MeasurableSource, Sink } from "../../io/bytes.js";
import type { Files } from "../../io/files.js";

interface Stream {
  /** Absent if the stream is memory. */
  readonly descriptor?: number;
  isTerminal(): boolean;
}

/** All that a command can reach. It keeps no other state, so one process can run any number. */
export interface Surroundings {
  readonly input: MeasurableSource & Stream;
  readonly output: Sink & Stream;
  readonly errors: Sink & Stream;
  readonly files: Files;
  readonly environment: Readonly<Record<string, string | undefined>>;
  /** The width in characters of the terminal, if there is one. */
  terminalWidth(): number | undefined;
  /** Has `stop` called, in place of being killed, when the user asks the command to end. */
  onInterrupt(stop: () => void): void;
}
