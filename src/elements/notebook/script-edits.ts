import type { CellFunction, DefinedSource, SourceOptions } from "../../core/index.js";
import type { AnyNotebook } from "../owner/sandboxed.js";
import type { NotebookError } from "../../shared/error.js";
import type { NotebookController, Owner } from "../owner/owner.js";

/**
 * What scripts have done to an element through `define`, `defineSource`, `undefine` and `redefine`. Like its attributes, it
 * belongs to the element, so each notebook that the element starts is given it again.
 */
export class ScriptEditsController implements NotebookController {
  /** Nothing, for a cell that was removed. */
  readonly definitions = new Map<string, [readonly string[], CellFunction] | undefined>();
  /** Each defines its cell in a notebook, once. By id, where the cell has one. */
  readonly sources = new Map<unknown, (notebook: AnyNotebook) => Promise<DefinedSource>>();
  readonly #values = new Map<string, { value: unknown; isNew: boolean }>();
  readonly #owner: Owner;

  constructor(owner: Owner) {
    this.#owner = owner;
  }

  rememberSource(text: string, options?: SourceOptions): (notebook: AnyNotebook) => Promise<DefinedSource> {
    const [key, done] = [
      options?.id == null ? {} : String(options.id),
      new WeakMap<AnyNotebook, Promise<DefinedSource>>(),
    ];
    const define = async (notebook: AnyNotebook): Promise<DefinedSource> => {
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

  async prepare(notebook: AnyNotebook): Promise<void> {
    // Whoever called `defineSource` hears of its failure.
    for (const define of this.sources.values()) await define(notebook).catch(() => {});
  }

  /** The markup's inputs may name a script's cells, and a script's values go on top of them. */
  start(notebook: AnyNotebook): void {
    for (const [name, definition] of this.definitions) {
      if (definition) notebook.define(name, ...definition);
      else notebook.undefine(name);
    }
    this.#owner.inputs.applyAll(notebook);
    for (const [name, entry] of this.#values) {
      try {
        notebook.redefine(name, entry.value);
      } catch (error) {
        // A name that this notebook lacks is no error if it was written for an earlier one.
        if (entry.isNew) this.#owner.reportError(error as NotebookError);
      }
      entry.isNew = false;
    }
  }
}
