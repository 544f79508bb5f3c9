import { NotebookError } from "../shared/error.js";
import type { AnyCells, CellName, CellValue, Inputs } from "./cell-types.js";
import type { CellInfo } from "./cells/cells.js";
import type { CellListener, CellState } from "./cells/states.js";
import type { WatchOptions } from "./cells/watchers.js";
import type { Callable, WhatIfOptions } from "./what-if/callable.js";

/** Computes a cell from the values of its dependencies. May be async or a generator; `this` is its last value. */
export type CellFunction = (...inputs: never[]) => unknown;

export interface SourceOptions {
  /** Names the cell. It replaces the cell that has the same id. */
  id?: string | number | undefined;
  /** The `type` that its `<script>` would have, such as `text/markdown`, or a mode such as `md`. By default, JavaScript. */
  type?: string | undefined;
  /** A name for its whole value. */
  output?: string | undefined;
}

export interface DefinedSource {
  /** The names that the cell defines. */
  names: string[];
  /** Present if it cannot run, as for a syntax error. The cell fails for the same reason. */
  error?: NotebookError | undefined;
}

/**
 * What `openNotebook` gives, and what `<nb-notebook>` is. Wherever a cell is read, its index can stand for its name.
 * Given `Cells`, an object type from names to values, it checks both.
 */
export interface Notebook<Cells = AnyCells> {
  /**
   * The cell's value after any change already made; for a generator, its current one. A cell that nothing
   * else needs runs for this call and then stops.
   */
  value<Ref extends CellName<Cells> | number>(name: Ref): Promise<CellValue<Cells, Ref>>;

  /**
   * Calls `listener` now and on each change, and keeps the cell running. The cell need not exist yet.
   * Returns the function that stops it.
   */
  watch<Ref extends CellName<Cells> | number>(
    name: Ref,
    listener: CellListener<CellValue<Cells, Ref>>,
    options?: WatchOptions,
  ): () => void;

  /** The cell's state now. Never computes and never throws. */
  peek<Ref extends CellName<Cells> | number>(name: Ref): CellState<CellValue<Cells, Ref>>;

  /** Whether the notebook defines or imports the name. Built-ins and page globals do not count. */
  has(name: string): boolean;

  /** A row for each cell, in notebook order. Computes nothing. */
  graph(): CellInfo[];

  /**
   * Overrides a cell with a value. A function is a value, and is not called. Given several, sets all those
   * that it can before it throws for one that it cannot.
   */
  redefine<Name extends CellName<Cells>>(name: Name, value: Cells[Name]): void;
  redefine(values: Inputs<Cells>): void;

  /** Takes back what `redefine` did to one name, or to all. */
  reset(name?: CellName<Cells>): void;

  /** Adds a computed cell, or replaces the one of that name. An override of the name stays in effect. */
  define(name: string, dependencies: readonly string[], compute: CellFunction): void;

  /**
   * Adds a cell from its source text. It replaces the cell with the same id, and any that define the same names.
   * A mistake in the text fails that cell, and does not reject.
   */
  defineSource(text: string, options?: SourceOptions): Promise<DefinedSource>;

  /** Removes a cell, if there is one of that name. */
  undefine(name: string): void;

  /**
   * What the cell would be under `overrides`; for a generator, its first value. The live notebook does not change.
   * Only the cells between the overrides and this one run again, and their copies are freed once it has a value.
   */
  evaluate<Ref extends CellName<Cells> | number>(
    name: Ref,
    overrides?: Inputs<Cells>,
    options?: WhatIfOptions,
  ): Promise<CellValue<Cells, Ref>>;

  /** `evaluate` for each row of overrides, all at once. The values are in the rows' order. */
  sweep<Ref extends CellName<Cells> | number>(
    name: Ref,
    rows: Iterable<Inputs<Cells>>,
    options?: WhatIfOptions,
  ): Promise<CellValue<Cells, Ref>[]>;

  /** The cell as a function from overrides to `evaluate`'s promise. */
  callable<Ref extends CellName<Cells> | number>(
    name: Ref,
  ): Callable<CellValue<Cells, Ref>, Inputs<Cells>, Partial<Cells>>;

  /**
   * Resolves once every running cell has a value or an error; for a generator, its first. After `timeout`
   * milliseconds, rejects with an error that names the cells still pending.
   */
  settled(options?: { timeout?: number }): Promise<void>;

  /** Stops everything: generators, `invalidation`, observers, loads. Calls that are waiting reject. */
  dispose(): void;
}

/** For callers without types: a mistake here would otherwise surface later, far from the call. */
export function checkDefinition(name: unknown, dependencies: unknown, compute: unknown): void {
  const isName = (value: unknown): boolean => typeof value === "string" && value !== "";
  if (
    isName(name) &&
    Array.isArray(dependencies) &&
    dependencies.every(isName) &&
    typeof compute === "function"
  )
    return;
  const usage =
    'define takes a name, an array of names and a function, as in define("b", ["a"], (a) => a + 1)';
  throw new NotebookError("bad-input", `${usage}. To set a value, use redefine.`);
}
