import { type Effect, findEffects, runningEffects } from "../../core/cells/effects.js";
import { LiveNotebook } from "../../core/notebook.js";
import { OwnChild } from "../base/own-child.js";
import type { NotebookController, Owner } from "../owner/owner.js";

/** Runs the cells that `effects` stands for or, without it, points them out once. */
export class EffectsController implements NotebookController {
  /** Holds the styles. */
  readonly child: OwnChild;

  readonly #owner: Owner;
  readonly #running = new Map<number, () => void>();
  #hinted = false;

  constructor(owner: Owner) {
    this.child = new OwnChild(owner.element, "nb-styles");
    this.child.slot.hidden = true;
    this.#owner = owner;
  }

  hostUpdated(): void {
    const { element, session, owned } = this.#owner;
    const [{ notebook }, enabled] = [session, element.effects];
    this.child.removeCopies();
    // A sandbox runs its own.
    if (!(notebook instanceof LiveNotebook)) return;
    const shown = new Set([...owned].flatMap(({ cellRef }) => cellRef ?? []));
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

  statusChanging(): void {
    if (this.#owner.session.notebook) return;
    this.#running.clear();
    this.child.remove();
    this.#hinted = false;
  }

  #run(notebook: LiveNotebook, { cell, style }: Effect): () => void {
    let undo: (() => void) | undefined;
    const variable = notebook.variableOf(cell.index)!;
    if (!style) runningEffects.add(variable);
    const stop = notebook.watch(cell.index, ({ status, value, error }) => {
      if (status === "pending") return;
      undo?.();
      undo = error && this.#owner.problems.report(error);
      if (!style || !(value instanceof Element) || value.isConnected) return;
      // In a box of its own, since a cell that uses the style may take it elsewhere.
      const box = this.child.node.appendChild(document.createElement("div"));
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
