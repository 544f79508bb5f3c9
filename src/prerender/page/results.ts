// Runs in the page: waits until a cell's value or output can be taken.

import type { CellRef } from "../../core/index.js";
import type { LiveNotebook } from "../../core/notebook.js";
import type { NbCell } from "../../elements/cell/nb-cell.js";
import type { NbNotebook } from "../../elements/notebook/nb-notebook.js";
import type { NotebookError } from "../../shared/error.js";
import { Chance } from "./chance.js";
import type { Preloaded } from "./preload/index.js";
import { isBusy } from "./preload/shown-cells.js";
import { warn } from "./warnings.js";

declare const nbEmbedPage: Preloaded;

export interface Timing {
  /** For `Math.random`, where the clock is held. */
  seed?: number | undefined;
  /** The moment to take, in seconds after the cells have their values. Without it, a held clock moves by `advance` alone. */
  at?: number | undefined;
  /** In seconds; 0 for none. */
  timeout: number;
}

export class Results {
  /** An input that could not be used. Whatever was drawn without it would be wrong. */
  refused: NotebookError | undefined;

  readonly #element: NbNotebook;
  readonly #timing: Timing;
  readonly #chance: Chance | undefined;
  #notebook: LiveNotebook | undefined;
  /** The cells of each call that is under way. */
  readonly #awaited = new Set<CellRef[]>();

  constructor(element: NbNotebook, timing: Timing) {
    this.#element = element;
    this.#timing = timing;
    if (timing.seed !== undefined) this.#chance = new Chance(timing.seed);
  }

  /** Call before any cell runs. */
  attach(notebook: LiveNotebook): void {
    this.#notebook = notebook;
    this.#chance?.attach(notebook);
    nbEmbedPage.stepper.pending = () => notebook.pendingCells();
    nbEmbedPage.stepper.onFrame = (frame) => this.#chance?.startFrame(frame);
  }

  /** Call when inputs change: what follows is a new picture. */
  restart(): void {
    const { clock, stepper } = nbEmbedPage;
    this.refused = undefined;
    if (this.#timing.at !== undefined) stepper.restart();
    // Or each row of a batch would be further in the future than the last.
    if (!clock.isHeld) clock.resetDate();
  }

  /** Moves a held clock to so many milliseconds after the cells were first ready. */
  advance(time: number, cells: Map<CellRef, NbCell>): Promise<void> {
    const isReady = (): boolean => [...cells.values()].every((cell) => !isBusy(cell));
    return this.#awaiting([...cells.keys()], () => nbEmbedPage.stepper.advance(time, isReady));
  }

  /** The value as it is now, or at the chosen moment. */
  value(ref: CellRef): Promise<unknown> {
    const { at } = this.#timing;
    return this.#awaiting([ref], async () => {
      if (at === undefined) return this.#current(ref);
      const stop = this.#element.watch(ref, () => {});
      try {
        const isReady = (): boolean => this.#element.peek(ref).status !== "pending";
        await nbEmbedPage.stepper.advance(at * 1000, isReady);
        await nbEmbedPage.stepper.until(isReady);
        return await this.#current(ref);
      } finally {
        stop();
      }
    });
  }

  /** Resolves when what the cells show has stopped changing, or has reached the chosen moment. */
  outputs(cells: Map<CellRef, NbCell>): Promise<void> {
    const { clock, stillness, loaded } = nbEmbedPage;
    const { at, timeout } = this.#timing;
    const refs = [...cells.keys()];
    const valuesOf = (some: CellRef[]): Promise<unknown> =>
      Promise.all(some.map((ref) => this.#current(ref)));
    return this.#awaiting(refs, async () => {
      if (!clock.isHeld) {
        const wait = { cells: [...cells.values()], ready: () => valuesOf(refs) };
        for (const text of await stillness.wait({ ...wait, timeout: timeout * 1000 || Infinity })) warn(text);
        return;
      }
      if (at !== undefined) await this.advance(at * 1000, cells);
      // A cell that displays and then waits for the next frame is as ready as it gets.
      await valuesOf(refs.filter((ref) => cells.get(ref)!.status !== "pending"));
      await Promise.all(Array.from(cells.values(), loaded));
    });
  }

  /** The cells that hold up the calls that are under way. */
  stuck(): string[] {
    const notebook = this.#notebook;
    if (!notebook) return [];
    const needed = nbEmbedPage.holdingUp(notebook, [...this.#awaited].flat());
    // They have timed out, and a later call is not held up by theirs.
    this.#awaited.clear();
    // With none of its own, a call waits for every cell, as it does for effects.
    return needed.length > 0 ? needed : nbEmbedPage.holdingUp(notebook);
  }

  async #awaiting<T>(refs: CellRef[], work: () => Promise<T>): Promise<T> {
    this.#awaited.add(refs);
    return work().finally(() => this.#awaited.delete(refs));
  }

  async #current(ref: CellRef): Promise<unknown> {
    const value = await this.#element.value(ref).finally(() => this.#throwIfRefused());
    // A document's page is drawn before the cells in it.
    if ((this.#element.effects || this.#notebook?.cellOf(ref)?.holds) && !nbEmbedPage.clock.isHeld)
      await this.#element.settled();
    this.#throwIfRefused();
    return value;
  }

  #throwIfRefused(): void {
    if (this.refused) throw this.refused;
  }
}
