import type { CellFunction } from "../core/index.js";
import type { LiveNotebook } from "../core/notebook.js";
import type { NotebookError } from "../data/error.js";

/**
 * What scripts have done to an element through `define`, `undefine` and `redefine`. Like its attributes, it
 * belongs to the element, so each notebook that the element starts is given it again.
 */
export class ScriptEdits {
  /** Nothing, for a cell that was removed. */
  readonly definitions = new Map<string, [readonly string[], CellFunction] | undefined>();
  readonly #values = new Map<string, { value: unknown; isNew: boolean }>();

  remember(name: string, value: unknown, isNew: boolean): void {
    this.#values.delete(name);
    this.#values.set(name, { value, isNew });
  }

  forget(name?: string): void {
    if (name === undefined) this.#values.clear();
    else this.#values.delete(name);
  }

  defineIn(notebook: LiveNotebook): void {
    for (const [name, definition] of this.definitions) {
      if (definition) notebook.define(name, ...definition);
      else notebook.undefine(name);
    }
  }

  /** A name that this notebook lacks is an error only if it was not written for an earlier one. */
  redefineIn(notebook: LiveNotebook, onError: (error: NotebookError) => void): void {
    for (const [name, entry] of this.#values) {
      try {
        notebook.redefine(name, entry.value);
      } catch (error) {
        if (entry.isNew) onError(error as NotebookError);
      }
      entry.isNew = false;
    }
  }
}
