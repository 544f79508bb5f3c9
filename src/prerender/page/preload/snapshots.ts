// Takes the snapshots of a built page, which has none of our driver, when its cells are ready.

import type { CellRef, Notebook } from "../../../core/index.js";
import { holdingUp } from "./holding-up.js";
import { loaded } from "./loaded.js";
import { drawnFrame, sleep } from "./real-time.js";
import { isBusy, isPending, labelOf } from "./shown-cells.js";
import { type CellElement, type Taken, takeSnapshots } from "./markup.js";
import type { Stepper } from "./stepper.js";
import type { Stillness } from "./stillness.js";

export interface SnapshotRequest {
  /** The attribute that the elements of the page's own markup have. */
  mark: string;
  mayFail: boolean;
  /** The moment on a held clock, in milliseconds. */
  at?: number | undefined;
  /** In seconds; 0 for none. */
  timeout: number;
  /** Only heights are wanted, so what moves need not have stopped. */
  isMeasuring?: boolean;
}

type NotebookElement = Element & Notebook & { ready: Promise<unknown> };

const notebooksWith = (mark: string): NotebookElement[] => [
  ...document.querySelectorAll<NotebookElement>(`nb-notebook[${mark}]:not([sandbox])`),
];

const cellsWith = (mark: string): CellElement[] =>
  [
    ...document.querySelectorAll<CellElement>(`nb-cell[${mark}], nb-notebook[${mark}] > .nb-cells > nb-cell`),
  ].filter(({ notebook }) => !notebook?.hasAttribute("sandbox"));

export class Snapshots {
  readonly #stepper: Stepper;
  readonly #stillness: Stillness;

  constructor(stepper: Stepper, stillness: Stillness) {
    this.#stepper = stepper;
    this.#stillness = stillness;
  }

  async take(request: SnapshotRequest): Promise<Taken & { warnings: string[] }> {
    await customElements.whenDefined("nb-notebook");
    for (const notebook of notebooksWith(request.mark)) notebook.removeAttribute("loading");
    const { mark, mayFail, at } = request;
    const warnings = await (at === undefined ? this.#stop(request) : this.#reach(mark, at));
    return { ...(await takeSnapshots(cellsWith(mark), mark, mayFail)), warnings };
  }

  /** The cells that the page is waiting for. */
  stuck(mark: string): string[] {
    const pending = cellsWith(mark).filter(isPending);
    return notebooksWith(mark).flatMap((notebook) => {
      const own = pending.filter((cell) => cell.notebook === notebook);
      const refs = own.map(({ name, index }): CellRef => name ?? index!);
      return notebook.getAttribute("status") === "ready" ? holdingUp(notebook, refs) : own.map(labelOf);
    });
  }

  async #stop({ mark, timeout, isMeasuring }: SnapshotRequest): Promise<string[]> {
    const running = (): NotebookElement[] =>
      notebooksWith(mark).filter((each) => each.getAttribute("status") !== "idle");
    const ready = (): Promise<unknown> => Promise.all(running().map((each) => each.settled()));
    // Twice over frames, for a `width` that has just changed. Until a notebook has loaded, it has made no cells.
    for (let round = 0; round < 2; round++) {
      await drawnFrame();
      await Promise.all(running().map(({ ready }) => ready));
      await sleep(0);
      // A cell that displays and then loops would never have a value.
      while (cellsWith(mark).some(isBusy)) await drawnFrame();
    }
    if (isMeasuring) return [];
    return this.#stillness.wait({ cells: cellsWith(mark), ready, timeout: timeout * 1000 || Infinity });
  }

  async #reach(mark: string, at: number): Promise<string[]> {
    const isLoading = (notebook: Element): boolean => notebook.getAttribute("status") === "loading";
    this.#stepper.pending = () => [
      ...notebooksWith(mark).filter(isLoading),
      ...cellsWith(mark).filter(isPending),
    ];
    const isReady = (): boolean => !notebooksWith(mark).some(isLoading) && !cellsWith(mark).some(isBusy);
    await drawnFrame();
    await this.#stepper.advance(at, isReady);
    await this.#stepper.until(isReady);
    await Promise.all(cellsWith(mark).map(loaded));
    return [];
  }
}
