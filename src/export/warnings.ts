// What a picture could not hold, in words for whoever asked for it.

import { NotebookError } from "../shared/error.js";

/** Takes the end of a sentence that starts "The SVG of "chart"". */
export type Lose = (what: string) => void;

export const HIDDEN_ROWS = "has only the rows that are in view of a box that scrolls";

/** The name of a cell, or the index of one that has none. */
export type Subject = string | number | undefined;

export class Warnings {
  readonly list: string[] = [];

  readonly #cell: Subject;
  readonly #picture: string;

  constructor(format: string, cell: Subject) {
    this.#cell = cell;
    this.#picture = `The ${format}${cell === undefined ? "" : ` of "${cell}"`}`;
  }

  readonly lose: Lose = (what) => {
    const text = `${this.#picture} ${what}.`;
    if (!this.list.includes(text)) this.list.push(text);
  };

  /** For a picture that cannot be made at all. */
  error(reason: string, cause?: unknown): NotebookError {
    const cell = this.#cell === undefined ? undefined : String(this.#cell);
    return new NotebookError("bad-input", `${this.#picture} cannot be made: ${reason}.`, { cell, cause });
  }
}
