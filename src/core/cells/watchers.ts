import type { Engine } from "../runtime/engine.js";
import type { Variable } from "../runtime/internals.js";
import type { Cells } from "./cells.js";
import type { CellRef } from "./names.js";
import type { CellListener, CellState } from "./states.js";

export interface WatchOptions {
  /** The element that shows the cell, which `width` measures and `visibility` waits to see. */
  node?: Element | undefined;
}

interface Watcher extends WatchOptions {
  ref: CellRef;
  listener: CellListener;
  variable?: Variable | undefined;
  release?: (() => void) | undefined;
  told?: CellState;
}

/** Who watches which cell. A watcher follows its name as the cell is added, replaced and removed. */
export class Watchers {
  readonly #engine: Engine;
  readonly #cells: Cells;
  readonly #peek: (ref: CellRef) => CellState;
  readonly #all = new Set<Watcher>();
  readonly #byVariable = new Map<Variable, Set<Watcher>>();

  constructor(engine: Engine, cells: Cells, peek: (ref: CellRef) => CellState) {
    this.#engine = engine;
    this.#cells = cells;
    this.#peek = peek;
  }

  add(ref: CellRef, listener: CellListener, { node }: WatchOptions = {}): () => void {
    const watcher = { ref, listener, node };
    this.#all.add(watcher);
    this.#bind(watcher, this.#cells.find(ref));
    this.#tell(watcher, this.#peek(ref));
    return () => {
      this.#all.delete(watcher);
      this.#bind(watcher, undefined);
    };
  }

  /** Call after a cell was added or removed. */
  rebind(): void {
    for (const watcher of [...this.#all]) {
      const variable = this.#cells.find(watcher.ref);
      if (variable === watcher.variable || !this.#all.has(watcher)) continue;
      this.#bind(watcher, variable);
      this.#tell(watcher, this.#peek(watcher.ref));
    }
  }

  notify(variable: Variable, state: () => CellState): void {
    for (const watcher of [...(this.#byVariable.get(variable) ?? [])]) {
      if (watcher.variable === variable) this.#tell(watcher, state());
    }
  }

  /** The elements that show any of these variables. */
  nodesOf(variables: Iterable<Variable>): Set<Element> {
    const watchers = [...variables].flatMap((variable) => [...(this.#byVariable.get(variable) ?? [])]);
    return new Set(watchers.flatMap(({ node }) => (node ? [node] : [])));
  }

  clear(): void {
    this.#all.clear();
    this.#byVariable.clear();
  }

  #bind(watcher: Watcher, variable: Variable | undefined): void {
    watcher.release?.();
    const peers = watcher.variable && this.#byVariable.get(watcher.variable);
    if (peers?.delete(watcher) && peers.size === 0) this.#byVariable.delete(watcher.variable!);
    watcher.variable = variable;
    watcher.release = variable && this.#engine.hold(variable, watcher.node);
    if (variable) this.#byVariable.set(variable, (this.#byVariable.get(variable) ?? new Set()).add(watcher));
  }

  #tell(watcher: Watcher, state: CellState): void {
    if (watcher.told === state) return;
    watcher.told = state;
    tell(watcher.listener, state);
  }
}

/** Calls a listener as the DOM does: what it throws is reported, and stops nothing else. */
export function tell<T>(listener: (value: T) => void, value: T): void {
  try {
    listener(value);
  } catch (error) {
    (globalThis.reportError ?? console.error)(error);
  }
}
