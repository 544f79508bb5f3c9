import type { CellFunction, DefinedSource, SourceOptions } from "../../core/index.js";
import type { LiveNotebook } from "../../core/notebook.js";
import type { NotebookError } from "../../shared/error.js";

/**
 * What scripts have done to an element through `define`, `defineSource`, `undefine` and `redefine`. Like its attributes, it
 * belongs to the element, so each notebook that the element starts is given it again.
 */
export class ScriptEdits {
  /** Nothing, for a cell that was removed. */
  readonly definitions = new Map<string, [readonly string[], CellFunction] | undefined>();
  /** Each defines its cell in a notebook, once. By id, where the cell has one. */
  readonly sources = new Map<unknown, (notebook: LiveNotebook) => Promise<DefinedSource>>();
  readonly #values = new Map<string, { value: unknown; isNew: boolean }>();

  rememberSource(text: string, options?: SourceOptions): (notebook: LiveNotebook) => Promise<DefinedSource> {
    const [key, done] = [
      options?.id == null ? {} : String(options.id),
      new WeakMap<LiveNotebook, Promise<DefinedSource>>(),
    ];
    const define = async (notebook: LiveNotebook): Promise<DefinedSource> => {
      if (!done.has(notebook)) done.set(notebook, notebook.defineSource(text, options));
      return done.get(notebook)!;
    };
    this.sources.delete(key);
    this.sources.set(key, define);
    return define;
  }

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
