import { isLoader } from "./imports.js";
import type { CellRef } from "./names.js";
import {
  type Compute,
  type Engine,
  type Variable,
  definitionOf,
  importedBy,
  inputsOf,
  nameOf,
} from "./runtime.js";

/** `view` and `mutable` cover all the parts of one: `viewof x` and `x`; `initial x`, `mutable x` and `x`. */
export type CellKind = "cell" | "import" | "view" | "mutable";

/** A row of `graph()`. It describes the cell's own definition, whatever overrides it. */
export interface CellInfo {
  /** Null for an anonymous cell. */
  name: string | null;
  /** Its place in the notebook. It stays the same when other cells come and go. */
  index: number;
  kind: CellKind;
  /** The names that it takes as inputs, built-ins and page globals included. */
  dependencies: string[];
  /** Whether `cells="*"` shows it. */
  displayed: boolean;
  /** The text of its compiled function. Empty for an import. */
  source: string;
}

interface Cell {
  variable: Variable;
  name: string | null;
  index: number;
  imported: boolean;
  offered: boolean;
  dependencies: string[];
  definition: Compute;
}

/** The hosted import form spells an imported `viewof x` as `viewof$x`. */
const spaced = (name: string): string => name.replace(/^(viewof|mutable)\$/, "$1 ");

/** The notebook's own cells, in order. */
export class Cells {
  readonly #engine: Engine;
  readonly #byIndex = new Map<number, Cell>();
  readonly #byName = new Map<string, Cell[]>();
  readonly #byVariable = new Map<Variable, Cell>();
  readonly #standIns = new Map<CellRef, { variable: Variable; target: CellRef }>();
  readonly #supplied = new Set<string>();
  #nextIndex = 0;
  #nextStandIn = Number.MIN_SAFE_INTEGER;

  constructor(engine: Engine, variables: { variable: Variable; offered: boolean }[]) {
    this.#engine = engine;
    // The hosted import form takes no observer, so there every cell counts as offered.
    const offersAny = variables.some(({ offered }) => offered);
    for (const { variable, offered } of variables) {
      if (!isLoader(variable)) this.#add(variable, offered || !offersAny, this.#nextIndex++);
    }
  }

  get names(): string[] {
    return [...this.#byName.keys()];
  }

  /** How many cells have this name. More than one is an error that the runtime reports through each. */
  count(name: string): number {
    return this.#byName.get(name)?.length ?? 0;
  }

  find(ref: CellRef): Variable | undefined {
    const standIn = this.#standIns.get(ref);
    if (standIn) return this.find(standIn.target) && standIn.variable;
    if (typeof ref === "number") return this.#byIndex.get(ref)?.variable;
    const supplied = this.#supplied.has(ref) ? this.#engine.scope.get(ref) : undefined;
    return this.#byName.get(ref)?.[0]?.variable ?? supplied;
  }

  /** While an override supplies a name that the notebook uses without defining, it can be read like a cell. */
  supply(name: string, isSupplied: boolean): void {
    if (isSupplied && !this.#engine.builtins.has(name)) this.#supplied.add(name);
    else this.#supplied.delete(name);
  }

  /** The name or index that finds the variable, if it is one of these cells. */
  refOf(variable: Variable): CellRef | undefined {
    const cell = this.#byVariable.get(variable);
    return cell && (cell.name ?? cell.index);
  }

  isView(variable: Variable): boolean {
    return String(this.refOf(variable)).startsWith("viewof ");
  }

  /** Gives a variable a number that `find` knows for as long as `target` exists, and that no cell has. */
  addStandIn(variable: Variable, target: CellRef): number {
    this.#standIns.set(this.#nextStandIn, { variable, target });
    return this.#nextStandIn++;
  }

  hasStandIn(ref: number): boolean {
    return this.#standIns.has(ref);
  }

  removeStandIn(ref: number): void {
    this.#standIns.delete(ref);
  }

  define(name: string, dependencies: readonly string[], definition: Compute): void {
    const [first, ...duplicates] = this.#byName.get(name) ?? [];
    for (const cell of duplicates) this.#remove(cell);
    const variable = first?.variable ?? this.#engine.createVariable();
    variable.define(name, dependencies, definition);
    this.#byName.delete(name);
    this.#add(variable, true, first?.index ?? this.#nextIndex++);
  }

  undefine(name: string): void {
    for (const cell of this.#byName.get(name) ?? []) this.#remove(cell);
    this.#byName.delete(name);
  }

  graph(): CellInfo[] {
    return Array.from(
      this.#byIndex.values(),
      ({ name, index, imported, offered, dependencies, definition }) => {
        const isViewValue = name !== null && dependencies.includes(`viewof ${name}`);
        const isInner = /^(?:initial|mutable|mutator) /.test(name ?? "");
        const isMutable = isInner || (name !== null && this.#byName.has(`mutable ${name}`));
        const isView = isViewValue || name?.startsWith("viewof ");
        return {
          name,
          index,
          kind: imported ? "import" : isView ? "view" : isMutable ? "mutable" : "cell",
          dependencies: [...dependencies],
          displayed: offered && !imported && !isViewValue && !isInner,
          source: imported ? "" : String(definition),
        };
      },
    );
  }

  #add(variable: Variable, offered: boolean, index: number): void {
    const given = nameOf(variable);
    const name = given === null || /^cell \w+$/.test(given) ? null : spaced(given);
    const inputs = inputsOf(variable);
    const imported = Boolean(importedBy(variable)) || inputs.some(isLoader);
    const dependencies = imported ? [] : inputs.map((input) => spaced(nameOf(input)!));
    const cell = {
      variable,
      name,
      index,
      imported,
      offered,
      dependencies,
      definition: definitionOf(variable),
    };
    this.#byIndex.set(index, cell);
    this.#byVariable.set(variable, cell);
    if (name !== null) this.#byName.set(name, [...(this.#byName.get(name) ?? []), cell]);
  }

  #remove({ variable, index }: Cell): void {
    variable.delete();
    this.#byIndex.delete(index);
    this.#byVariable.delete(variable);
  }
}
