// Lays out one of our man pages as plain text, for a system that has no `man`. A test holds the
// result to mandoc's, word for word, so a page that uses a macro which is not here fails it.

import { joinWords, plainText, tokensOf, unquote, wordsOf } from "./mdoc-words.js";

const WIDTH = 78;
const MARGIN = 5;
const DISPLAY_INDENT = 6;
const COLUMN_GAP = 2;

/** An open `.Bl`. Its widths include the gap, and are those of the columns before an item's text. */
interface List {
  readonly isBullet: boolean;
  readonly isCompact: boolean;
  readonly isTable: boolean;
  readonly outerMargin: number;
  readonly start: number;
  readonly widths: readonly number[];
}

function listOf(args: readonly string[], margin: number): List {
  const [isBullet, isTable] = [args.includes("-bullet"), args.includes("-column")];
  const samples = args.filter(
    (arg) => !/^(-(tag|bullet|column|width|compact|offset)|indent)$/.test(arg),
  );
  const widths = samples.map(
    (sample) => (sample === "Ds" ? 6 : unquote(sample).length) + COLUMN_GAP,
  );
  return {
    isBullet,
    isTable,
    isCompact: isTable || args.includes("-compact"),
    outerMargin: margin,
    start: margin + (args.includes("-offset") ? DISPLAY_INDENT : 0),
    widths: isBullet ? [1 + COLUMN_GAP] : widths,
  };
}

class Page {
  readonly #lines: string[] = [];
  readonly #lists: List[] = [];
  /** The paragraph so far, and what stands before it on its first line. */
  #words: string[] = [];
  #label = "";
  #margin = MARGIN;
  #name = "";
  #section = "";
  #isLiteral = false;
  #isUnderHeading = true;

  add(line: string): void {
    if (line.startsWith(".")) {
      const [macro, ...args] = tokensOf(line.slice(1));
      this.#addMacro(macro, args);
    } else if (this.#isLiteral) this.#addLine(" ".repeat(this.#margin) + plainText(line));
    else this.#words.push(plainText(line));
  }

  text(): string {
    this.#endParagraph();
    return `${this.#lines.join("\n")}\n`;
  }

  #addMacro(macro: string, args: readonly string[]): void {
    switch (macro) {
      case "Dd":
      case "Dt":
      case "Os":
        break;
      case "Sh":
      case "Ss":
        this.#addGap();
        this.#addLine((macro === "Ss" ? "   " : "") + this.#textOf(args));
        if (macro === "Sh") this.#section = args.join(" ");
        this.#margin = MARGIN;
        this.#isUnderHeading = true;
        break;
      case "Pp":
        this.#addGap();
        break;
      case "Bd":
        this.#addGap();
        this.#isLiteral = true;
        break;
      case "Ed":
        this.#isLiteral = false;
        break;
      case "Dl":
        this.#endParagraph();
        this.#addLine(" ".repeat(this.#margin + DISPLAY_INDENT) + this.#textOf(args));
        break;
      case "Bl":
        if (args.includes("-compact")) this.#endParagraph();
        else this.#addGap();
        this.#lists.push(listOf(args, this.#margin));
        break;
      case "It":
        this.#startItem(args);
        break;
      case "El":
        this.#endParagraph();
        this.#margin = this.#lists.pop()?.outerMargin ?? MARGIN;
        break;
      case "Nd":
        this.#words.push("-", ...args.map(unquote));
        break;
      case "Ex":
        this.#words.push(
          `The ${this.#name} utility exits 0 on success, and >0 if an error occurs.`,
        );
        break;
      default:
        if (macro === "Nm") this.#startName(args);
        this.#words.push(...wordsOf([macro, ...args], this.#name));
    }
  }

  /** The first `.Nm` names the page, and each in the synopsis starts a form of the command. */
  #startName([name = ""]: readonly string[]): void {
    this.#name ||= name;
    if (this.#section !== "SYNOPSIS") return;
    this.#endParagraph();
    this.#label = " ".repeat(MARGIN);
    this.#margin = MARGIN + this.#name.length + 1;
  }

  #startItem(args: readonly string[]): void {
    const { isBullet, isCompact, isTable, start, widths } = this.#lists[this.#lists.length - 1];
    if (isCompact) this.#endParagraph();
    else this.#addGap();
    const cells: string[][] = [isBullet ? ["o"] : []];
    for (const arg of args) {
      if (arg === "Ta") cells.push([]);
      else cells[cells.length - 1].push(arg);
    }
    // A row's last cell is wrapped, as the text after a tag is.
    if (isTable) this.#words = wordsOf(cells.pop() ?? [], this.#name);
    this.#margin = start;
    this.#label = " ".repeat(start);
    for (const [i, cell] of cells.entries()) {
      this.#margin += widths[i] ?? COLUMN_GAP;
      this.#label = `${this.#label}${this.#textOf(cell)} `.padEnd(this.#margin);
    }
    if (!isTable && this.#label.length > this.#margin) {
      this.#addLine(this.#label);
      this.#label = "";
    }
  }

  #textOf(tokens: readonly string[]): string {
    return joinWords(wordsOf(tokens, this.#name));
  }

  #endParagraph(): void {
    const indent = " ".repeat(this.#margin);
    let line = this.#label || indent;
    for (const [i, word] of (joinWords(this.#words).match(/\S+/g) ?? []).entries()) {
      if (i > 0 && line.length + word.length > WIDTH) {
        this.#addLine(line);
        line = indent;
      }
      line += `${word} `;
    }
    if (line.trim() !== "") this.#addLine(line);
    this.#words = [];
    this.#label = "";
  }

  #addGap(): void {
    this.#endParagraph();
    if (!this.#isUnderHeading && this.#lines.at(-1) !== "") this.#addLine("");
  }

  #addLine(line: string): void {
    this.#lines.push(line.trimEnd());
    this.#isUnderHeading = false;
  }
}

export function renderManual(source: string): string {
  const page = new Page();
  // Git may have given the file Windows' line ends.
  for (const line of source.trimEnd().split(/\r?\n/)) page.add(line);
  return page.text();
}
