// All the `<nb-cell>`s of a sandboxed notebook.

import type { CellListener } from "../../../core/index.js";
import { NotebookError, importChunk } from "../../../shared/error.js";
import { isOn } from "../../base/is-on.js";
import type { ShownCell } from "../../cell/figure/shown-cell.js";
import type { Channel } from "../channel.js";
import type { ToFrame } from "../messages.js";
import { PageCell } from "./cell.js";
import type { Mirror } from "./mirror.js";

/** The least time between two downloads, in milliseconds. */
const PAUSE = 500;

export class PageCells {
  readonly #channel: Channel<ToFrame>;
  readonly #mirror: Mirror;
  readonly #all = new Map<number, PageCell>();
  #order = "";
  #savedAt = -PAUSE;

  constructor(channel: Channel<ToFrame>, mirror: Mirror) {
    [this.#channel, this.#mirror] = [channel, mirror];
  }

  add(shown: ShownCell, listener: CellListener): PageCell {
    const cell: PageCell = new PageCell(shown, listener, this.#channel, this.#mirror, () =>
      this.#all.delete(cell.id),
    );
    this.#all.set(cell.id, cell);
    return cell;
  }

  get(id: number): PageCell | undefined {
    return this.#all.get(id);
  }

  /** Sends the twins that have changed, and their order if that has. */
  report(): void {
    const cells = [...this.#all.values()];
    for (const cell of cells) cell.report();
    const isAfter = (a: PageCell, b: PageCell): boolean =>
      Boolean(a.cell.host.compareDocumentPosition(b.cell.host) & Node.DOCUMENT_POSITION_PRECEDING);
    const ids = cells
      .filter(({ isDrawn }) => isDrawn)
      .sort((a, b) => (isAfter(a, b) ? 1 : -1))
      .map(({ id }) => id);
    if (String(ids) !== this.#order) this.#channel.send("order", ids);
    this.#order = String(ids);
  }

  /** The frame may not download. The page does for it, if a reader has just acted and the cell offers that file. */
  async download(id: number, what: string): Promise<void> {
    const { cell } = this.get(id) ?? {};
    const isAsked = navigator.userActivation.isActive && performance.now() - this.#savedAt > PAUSE;
    const refusal = new NotebookError(
      "bad-input",
      "The page saves a file only when a reader chooses one from its menu.",
    );
    if (!cell || !isOn(cell.host.actions) || !isAsked) throw refusal;
    this.#savedAt = performance.now();
    const { saveOffered } = await importChunk("export", import("../../cell/figure/export.js"));
    await saveOffered(cell, what);
  }
}
