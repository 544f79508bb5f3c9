// A document as it is being read: its cells so far, and the places that its page has for them.

import { escapeHtml } from "../../shared/html.js";
import type { Dialect, Position } from "../in-document.js";
import type { Compiled, SourceCell } from "../source/cell.js";
import { failing } from "../source/compiler/failures.js";
import type { SourceFile } from "../source/format.js";
import { type SlotKind, slotMark, slotsIn } from "./slots.js";
import { asTemplate } from "./text.js";

export class Draft {
  readonly cells: SourceCell[] = [];
  readonly notes: string[] = [];

  readonly #dialect: Dialect;
  #slots = 0;

  constructor(dialect: Dialect) {
    this.#dialect = dialect;
  }

  /** Adds a cell that the page shows, and gives the mark of its place. */
  show(cell: SourceCell, kind: SlotKind = "block"): string {
    this.cells.push({ ...cell, dialect: this.#dialect, slot: this.#slots });
    return slotMark(this.#slots++, kind);
  }

  /** Adds one that is only there for the others. */
  supply(cell: SourceCell): void {
    this.cells.push({ ...cell, dialect: this.#dialect, hidden: true });
  }

  /** Adds one that fails with the problem, in its place. */
  fail(problem: string, text: string, position: Position, kind?: SlotKind): string {
    return this.show({ text, position, compile: () => failing(problem, "SyntaxError") }, kind);
  }

  /** Tells the author, and gives the markup that tells a reader. */
  note(text: string): string {
    this.notes.push(text);
    return `<p class="nb-notice" role="note">${escapeHtml(text)}</p>\n`;
  }

  /** The page is the last cell, so that the others have their indexes in the order of the file. */
  finish(html: string, title: string | undefined): SourceFile {
    if (!html.trim() && this.cells.length === 0) html = this.note("This file has no text and no cells.");
    const id = this.cells.some((cell) => cell.id === "page") ? undefined : "page";
    const page = { ...holder(html), id, dialect: this.#dialect };
    const isShown = ({ slot }: SourceCell): boolean => slot !== undefined;
    const cells = [...this.cells.filter(isShown), page, ...this.cells.filter((cell) => !isShown(cell))];
    return { title, cells, notes: this.notes };
  }
}

/** A cell that is plain markup, with places for others. */
export function holder(html: string): SourceCell {
  return { text: html, type: "html", holds: slotsIn(html), compile: () => markup(html) };
}

/** The tag's name is how a build knows to look for images in it. */
function markup(text: string): Compiled {
  const hasMath = text.includes('<span class="nb-math');
  const math = `for (const span of node.querySelectorAll(".nb-math"))
    try { span.replaceChildren(tex.options({throwOnError: false, displayMode: span.matches(".nb-display")})({raw: [span.textContent]})); }
    catch (error) { console.warn("nb-embed: mathematics is left as it was written.", error); }`;
  const code = `() => (${hasMath ? "tex" : ""}) => {
  const html = ([text]) => document.createRange().createContextualFragment(text);
  const node = Object.assign(document.createElement("div"), {className: "nb-document"});
  node.append(html${asTemplate(text)});
  ${hasMath ? math : ""}
  return node;
}`;
  return { code, inputs: hasMath ? ["tex"] : [] };
}

/** `line 7`, or `line 7 of _part.qmd`. */
export const placeOf = ({ line, file }: Position): string => `line ${line}${file ? ` of ${file}` : ""}`;
