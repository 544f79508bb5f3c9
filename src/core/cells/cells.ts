import type { SourceInfo } from "../../formats/definition.js";
import { isViewName, mutableName, ownName, prefixOf, spaced, viewName } from "../../shared/cell-names.js";
import type { NotebookError } from "../../shared/error.js";
import type { Engine } from "../runtime/engine.js";
import { isLoader } from "../runtime/imports.js";
import {
  type Compute,
  type Variable,
  definitionOf,
  importedBy,
  inputsOf,
  nameOf,
  sourceInfoOf,
} from "../runtime/internals.js";
import { type CellRef, digestOf, prunedCell, unknownCell } from "./names.js";

/** `view` and `mutable` cover all the parts of one: `viewof x` and `x`; `initial x`, `mutable x` and `x`. */
export type CellKind = "cell" | "import" | "view" | "mutable";

/** A row of `graph()`. It describes the cell's own definition, whatever overrides it. */
export interface CellInfo {
  /** Null for an anonymous cell. */
  name: string | null;
  /** Its place in the notebook. It stays the same when other cells come and go. */
  index: number;
  /** The id of the source cell that it comes from, if that has one. Each of a cell's declarations has a row. */
  id?: string;
  kind: CellKind;
  /** The names that it takes as inputs, built-ins and page globals included. */
  dependencies: string[];
  /** Whether `cells="*"` shows it. */
  displayed: boolean;
  /** A source cell's text as its author wrote it, else the text of its compiled function. Empty for an import. */
  source: string;
}

export interface Cell {
  variable: Variable;
  name: string | null;
  /** Below zero for one that `graph()` leaves out. */
  index: number;
  /** What the notebook's order goes by. */
  place: number;
  sourceInfo: SourceInfo | undefined;
  imported: boolean;
  offered: boolean;
  dependencies: string[];
  definition: Compute;
  /** A script has defined it, perhaps in the place of one of the notebook's own. */
  isAdded?: boolean;
}

/** What an author takes for one cell: a source cell with all its names, or a compiled one. */
export type WrittenCell = Partial<Cell & SourceInfo["cell"]>;

/** The notebook's own cells, in order. */
export class Cells {
  readonly #engine: Engine;
  readonly #byIndex = new Map<number, Cell>();
  readonly #byName = new Map<string, Cell[]>();
  readonly #byId = new Map<string | undefined, Cell>();
  readonly #byVariable = new Map<Variable, Cell>();
  readonly #standIns = new Map<CellRef, { variable: Variable; target: CellRef }>();
  readonly #supplied = new Set<string>();
  readonly #pruned = new Set<CellRef>();
  #nextIndex = 0;
  #nextUnlisted = -1;
  #nextStandIn = Number.MIN_SAFE_INTEGER;

  constructor(engine: Engine, variables: { variable: Variable; offered: boolean }[]) {
    this.#engine = engine;
    // The hosted import form takes no observer, so there every cell counts as offered.
    const offersAny = variables.some(({ offered }) => offered);
    for (const { variable, offered } of variables) {
      // A build leaves this in place of the cells that it took out: how many they were, and their names' digests.
      const [, count, digests] = /^pruned (\d+)(.*)/.exec(nameOf(variable) ?? "") ?? [];
      if (count) {
        for (let i = 0; i < Number(count); i++) this.#pruned.add(this.#nextIndex++);
        for (const digest of digests!.split(" ")) this.#pruned.add(digest);
      } else if (!isLoader(variable)) this.add(variable, offered || !offersAny);
    }
  }

  get all(): Cell[] {
    return [...this.#byIndex.values()].sort((a, b) => a.place - b.place);
  }

  /** The cells that the author sees. A source cell is shown by its body, which has no value to show beside its displays, and those of a document by its page. */
  get whole(): CellRef[] {
    const seen = this.all.filter(
      (cell) =>
        cell.sourceInfo?.role !== "declaration" &&
        cell.sourceInfo?.cell.slot === undefined &&
        this.#infoOf(cell).displayed,
    );
    return seen.map(({ name, index }) => name ?? index);
  }

  get names(): string[] {
    return [...this.#byName.keys()];
  }

  /** How many cells have this name. More than one is an error that the runtime reports through each. */
  count(name: string): number {
    return this.#byName.get(name)?.length ?? Number(this.#byId.has(name));
  }

  find(ref: CellRef): Variable | undefined {
    const standIn = this.#standIns.get(ref);
    if (standIn) return this.find(standIn.target) && standIn.variable;
    if (typeof ref === "number") return this.#byIndex.get(ref)?.variable;
    const supplied = this.#supplied.has(ref) ? this.#engine.scope.get(ref) : undefined;
    return (this.#byName.get(ref)?.[0] ?? this.#byId.get(ref))?.variable ?? supplied;
  }

  isPruned(ref: CellRef): boolean {
    return this.#pruned.has(typeof ref === "number" ? ref : digestOf(ref));
  }

  /** The error for one that `find` does not find. */
  missing(ref: CellRef, subject?: string): NotebookError {
    return this.isPruned(ref) ? prunedCell(ref) : unknownCell(ref, this.names, subject);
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

  /** What a message calls it: a source cell goes by its first name or its id. */
  labelOf(variable: Variable): CellRef | undefined {
    const cell = this.#byVariable.get(variable);
    return cell?.name ?? (cell?.sourceInfo ?? sourceInfoOf(variable))?.cell.label ?? cell?.index;
  }

  /** The same object for all the names that one source cell has. */
  cellOf(ref: CellRef): WrittenCell | undefined {
    const cell = this.#byVariable.get(this.find(ref)!);
    return cell?.sourceInfo?.cell ?? cell;
  }

  isView(variable: Variable): boolean {
    return isViewName(this.refOf(variable));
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
    for (const cell of duplicates) this.remove(cell);
    const variable = first?.variable ?? this.#engine.createVariable();
    variable.define(name, dependencies, definition);
    if (first) this.#forget(first);
    const cell = this.add(variable, true, first?.index);
    cell.isAdded = true;
    if (first) cell.place = first.place;
  }

  undefine(name: string): void {
    for (const cell of this.#byName.get(name) ?? []) this.remove(cell);
  }

  graph(): CellInfo[] {
    return this.all.filter(({ index }) => index >= 0).map((cell) => this.#infoOf(cell));
  }

  /** Makes a cell of a variable that has been defined. */
  add(variable: Variable, offered: boolean, index?: number): Cell {
    const [given, inputs, sourceInfo] = [nameOf(variable), inputsOf(variable), sourceInfoOf(variable)];
    const imported = Boolean(importedBy(variable)) || inputs.some(isLoader);
    return this.insert({
      variable,
      name: ownName(given),
      place: this.#nextIndex,
      index: index ?? (sourceInfo?.unlisted ? this.#nextUnlisted-- : this.#nextIndex++),
      sourceInfo,
      imported,
      offered: sourceInfo?.offered ?? offered,
      dependencies: imported
        ? []
        : (sourceInfo?.dependencies ?? inputs.map((input) => spaced(nameOf(input)!))),
      definition: definitionOf(variable),
    });
  }

  insert(cell: Cell): Cell {
    const { variable, name, index, sourceInfo } = cell;
    this.#byIndex.set(index, cell);
    this.#byVariable.set(variable, cell);
    if (sourceInfo?.hasId && sourceInfo.cell.id) this.#byId.set(sourceInfo.cell.id, cell);
    if (name !== null) this.#byName.set(name, [...(this.#byName.get(name) ?? []), cell]);
    return cell;
  }

  remove(cell: Cell): void {
    cell.variable.delete();
    this.#forget(cell);
  }

  #forget(cell: Cell): void {
    const { variable, name, index, sourceInfo } = cell;
    this.#byIndex.delete(index);
    this.#byVariable.delete(variable);
    if (sourceInfo?.hasId) this.#byId.delete(sourceInfo.cell.id);
    const others = this.#byName.get(name!)?.filter((other) => other !== cell);
    if (others?.length) this.#byName.set(name!, others);
    else this.#byName.delete(name!);
  }

  #infoOf({ name, index, sourceInfo, imported, offered, dependencies, definition }: Cell): CellInfo {
    const isViewValue = name !== null && dependencies.includes(viewName(name));
    const isInner = !!prefixOf(name) && !isViewName(name);
    const isMutable = isInner || (name !== null && this.#byName.has(mutableName(name)));
    const isView = isViewValue || isViewName(name);
    return {
      name,
      index,
      ...(sourceInfo?.cell.id && { id: sourceInfo.cell.id }),
      kind: imported ? "import" : isView ? "view" : isMutable ? "mutable" : "cell",
      dependencies: [...dependencies],
      displayed: offered && !imported && !isViewValue && !isInner,
      source: imported ? "" : (sourceInfo?.cell.text ?? String(definition)),
    };
  }
}
