// One message serves both the library and the commands. Where it names an option, it carries both
// spellings between NUL characters, which no argument, file name or quoted text can contain.

const BOTH = /\0([^\0]*)\0([^\0]*)\0/g;

/** A part of a message that reads one way in the library, and another in a command. */
export function worded(library: string, command: string): string {
  return `\0${library}\0${command}\0`;
}

/** The flag for an option of the library: `--base-tile` for `baseTile`. */
export function flagFor(name: string): string {
  return `--${name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;
}

/** An option in a message: `baseTile` in the library is `--base-tile` in a command. */
export function option(name: string, value?: string | number): string {
  const flag = flagFor(name);
  if (value === undefined) return worded(`\`${name}\``, flag);
  // A word in capitals, such as FILE, only shows that the flag takes a value.
  const shown = /^[A-Z][A-Zx]*$/.test(String(value)) ? "" : ` ${value}`;
  return worded(`\`${name}\`${shown}`, `${flag} ${value}`);
}

export function forLibrary(message: string): string {
  return String(message ?? "").replace(BOTH, "$1");
}

export function forCommand(message: string): string {
  return String(message ?? "").replace(BOTH, "$2");
}

/** Reports something that is doubtful, but no reason to stop. */
export type Warn = (message: string) => void;

export interface WarningOptions {
  /** Is called with the text of each warning. */
  readonly onWarning?: (message: string) => void;
  /** @internal Makes warnings name flags. The commands set it. */
  readonly asCommand?: boolean;
}

export function warnerOf(options: WarningOptions): Warn {
  const { onWarning, asCommand } = options;
  return (message) => onWarning?.(asCommand ? forCommand(message) : forLibrary(message));
}
