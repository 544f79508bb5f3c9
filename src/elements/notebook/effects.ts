import { type Effect, findEffects, runningEffects } from "../../core/cells/effects.js";
import type { CellRef } from "../../core/index.js";
import type { LiveNotebook } from "../../core/notebook.js";
import type { OwnChild } from "../base/own-child.js";
import type { Problems } from "../base/problems.js";

/** Runs the cells that `effects` stands for or, without it, points them out once. */
export class Effects {
  readonly #styles: OwnChild;
  readonly #problems: Problems;
  readonly #running = new Map<number, () => void>();
  #hinted = false;

  constructor(styles: OwnChild, problems: Problems) {
    this.#styles = styles;
    this.#problems = problems;
    styles.slot.hidden = true;
  }

  update(notebook: LiveNotebook, shown: ReadonlySet<CellRef>, enabled: boolean): void {
    const effects =
      enabled || !this.#hinted ? findEffects(notebook.graph(), shown, (ref) => notebook.cellOf(ref)) : [];
    const wanted = new Map(enabled ? effects.map((effect) => [effect.cell.index, effect]) : []);
    for (const [index, stop] of this.#running) {
      if (!wanted.has(index) && this.#running.delete(index)) stop();
    }
    for (const [index, effect] of wanted) {
      if (!this.#running.has(index)) this.#running.set(index, this.#run(notebook, effect));
    }
    if (enabled || effects.length === 0) return;

    this.#hinted = true;
    const names = effects
      .map(({ cell }) => ((cell.name ?? cell.id) ? `"${cell.name ?? cell.id}"` : `index ${cell.index}`))
      .join(", ");
    console.info(
      `nb-embed: these cells may update or style the shown ones, but do not run: ${names}. To run them, add the effects attribute to <nb-notebook>.`,
    );
  }

  /** Call when the notebook has been disposed. */
  reset(): void {
    this.#running.clear();
    this.#styles.remove();
    this.#hinted = false;
  }

  #run(notebook: LiveNotebook, { cell, style }: Effect): () => void {
    let undo: (() => void) | undefined;
    const variable = notebook.variableOf(cell.index)!;
    if (!style) runningEffects.add(variable);
    const stop = notebook.watch(cell.index, ({ status, value, error }) => {
      if (status === "pending") return;
      undo?.();
      undo = error && this.#problems.report(error);
      if (!style || !(value instanceof Element) || value.isConnected) return;
      // In a box of its own, since a cell that uses the style may take it elsewhere.
      const box = this.#styles.node.appendChild(document.createElement("div"));
      box.append(value);
      undo = () => box.remove();
    });
    return () => {
      runningEffects.delete(variable);
      stop();
      undo?.();
    };
  }
}
