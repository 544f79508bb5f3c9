// Tells whether a cell has `as`, `actions`, `alt` or `show-source`, or is a document's. Only then is the rest of this folder loaded.

import { type NotebookError, importChunk } from "../../../shared/error.js";
import { isOn } from "../../base/is-on.js";
import type { Figure } from "./index.js";
import { type ShownCell, isOfDocument, isQuery } from "./shown-cell.js";

export class FigureLoader {
  figure: Figure | undefined;

  readonly #cell: ShownCell;
  #loading: Promise<unknown> | undefined;
  #hasFailed = false;

  constructor(cell: ShownCell) {
    this.#cell = cell;
  }

  /** Starts to load what is called for now. Gives a promise, which does not fail, while any of that is on its way. */
  load(): Promise<unknown> | undefined {
    const { host, problems } = this.#cell;
    if (this.figure) return this.figure.load();
    const asked = [host.as, host.actions, host.alt, host.showSource, host.link.owner?.element.showSource];
    if (this.#hasFailed || !(asked.some(isOn) || isQuery(this.#cell) || isOfDocument(this.#cell)))
      return undefined;
    return (this.#loading ??= importChunk("as, actions, alt and show-source", import("./index.js")).then(
      ({ Figure }) => (this.figure = new Figure(this.#cell)).load(),
      (error: NotebookError) => {
        this.#hasFailed = true;
        problems.report(error);
      },
    ));
  }
}
