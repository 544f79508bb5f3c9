// The cells that an ejected page has, in the files that will hold them.

import globals from "globals";
import { NotebookError } from "../data/error.js";
import { spaced } from "../formats/definition.js";
import { append, definersOf } from "../analysis/needs.js";
import { type Link, type Module, type Variable, labelOf } from "../analysis/model.js";
import type { Node } from "../analysis/syntax.js";
import { type Builtin, LOCALS, builtinFor } from "./builtins.js";
import { type Form, bodyOf, functionOf, heirOf, nodesIn, shapeOf } from "./forms.js";

/** A notebook as one importer has it. Each becomes a module. */
export interface Unit {
  module: Module;
  /** The first that imported it. */
  importer: Unit | undefined;
  /** The names that an import-with replaces, and the importer's names for their values. */
  injected: Map<string, string>;
  /** Once the graph is whole, each is after its inputs. */
  cells: Cell[];
  /** Its cells that come from its importer. With any, it is a function of those. */
  parameters: Cell[];
}

export interface Cell {
  unit: Unit;
  name: string | null;
  /** Absent for a built-in and for what an import-with supplies. */
  variable?: Variable | undefined;
  builtin?: Builtin | undefined;
  form: Form;
  comments: string[];
  /** By name, the inputs that are cells or built-ins. */
  inputs: Map<string, Cell>;
  /** By name, the identifiers that read each input, page globals and `LOCALS` included. */
  reads: Map<string, Node[]>;
  users: Cell[];
}

export type Refuse = (cell: Pick<Cell, "unit" | "variable" | "name">, reason: string) => NotebookError;

export const sourceOf = (cell: Cell): Cell => [...cell.inputs.values()][0]!;

/** The cell that has the code behind an imported name. */
export const originOf = (cell: Cell): Cell => (cell.form.type === "import" ? originOf(sourceOf(cell)) : cell);

export const refusal =
  (labelOfUrl: (url: string) => string): Refuse =>
  ({ unit, variable, name }, reason) =>
    new NotebookError(
      "format",
      `Cannot eject ${variable ? labelOf(variable) : `"${name}"`} of ${labelOfUrl(unit.module.file.url)}: ${reason}.`,
      { cell: name ?? undefined },
    );

export class Graph {
  /** Each is after those that it imports, so the notebook itself is last. */
  units: Unit[] = [];
  readonly main: Unit;

  readonly #refuse: Refuse;
  readonly #plain = new Map<Module, Unit>();
  readonly #derived = new Map<Unit, Map<Link, Unit>>();
  readonly #cells = new Map<Unit, Map<Variable | string, Cell>>();
  readonly #queue: Cell[] = [];

  /** The imports that will be needed must have been read. */
  constructor(main: Module, refuse: Refuse) {
    this.#refuse = refuse;
    this.main = this.#createUnit(main);
    this.#plain.set(main, this.main);
  }

  /** Adds a cell of the notebook itself. */
  need(variable: Variable): Cell {
    if (variable.name) this.#definer(this.main, variable.name);
    return this.#cellOf(this.main, variable);
  }

  /** Adds all that those need, and puts it in order. Returns every cell, each after its inputs. */
  complete(): Cell[] {
    for (const cell of this.#queue) this.#connect(cell);
    const all = [...this.#cells.keys()];
    for (const unit of all) {
      const places = new Map(unit.module.variables.map((variable, i) => [variable, i]));
      unit.cells.sort((a, b) => (places.get(a.variable!) ?? -1) - (places.get(b.variable!) ?? -1));
      unit.parameters = unit.cells.filter(
        (cell) => cell.form.type === "import" && sourceOf(cell).unit === unit.importer,
      );
    }
    const imports = (unit: Unit): Cell[] =>
      unit.cells.filter((cell) => cell.form.type === "import" && !unit.parameters.includes(cell));
    for (const cell of all.flatMap(imports)) {
      const { parameters, importer } = sourceOf(cell).unit;
      if (parameters.length > 0 && importer !== cell.unit)
        throw this.#refuse(cell, "its notebook is one of several that import each other");
    }
    this.units = sorted(
      [this.main],
      (unit) => imports(unit).map((cell) => sourceOf(cell).unit),
      ([unit]) => this.#refuse(imports(unit!)[0]!, "its notebook is one of several that import each other"),
    );

    // A notebook that is a function gives all its cells at once, so each of those waits for every parameter.
    const before = (cell: Cell): Cell[] => {
      if (cell.form.type !== "import") return [...cell.inputs.values()];
      return cell.unit.parameters.includes(cell) ? [] : sourceOf(cell).unit.parameters.map(sourceOf);
    };
    const circle = (cells: Cell[]): NotebookError =>
      this.#refuse(
        cells[0]!,
        `it depends on itself, through ${cells.map(({ name }) => `"${name}"`).join(", ")}`,
      );
    for (const unit of this.units) unit.cells = sorted(unit.cells, before, circle);
    return sorted(this.#queue, (cell) => [...cell.inputs.values()], circle);
  }

  #createUnit(module: Module, importer?: Unit, injections: Link["injections"] = []): Unit {
    const injected = new Map(injections.map(({ name, alias }) => [spaced(alias), spaced(name)]));
    const unit = { module, importer, injected, cells: [], parameters: [] };
    const { opaque, syntax } = module.file;
    if (opaque)
      throw this.#refuse(
        { unit, name: `line ${syntax.lineOf(opaque)}` },
        "it defines cells in a way that cannot be followed",
      );
    this.#cells.set(unit, new Map());
    this.#derived.set(unit, new Map());
    return unit;
  }

  #add(unit: Unit, key: Variable | string, create: () => Pick<Cell, "name" | "form"> & Partial<Cell>): Cell {
    const known = this.#cells.get(unit)!;
    if (!known.has(key)) {
      const cell = { unit, comments: [], inputs: new Map(), reads: new Map(), users: [], ...create() };
      known.set(key, cell);
      unit.cells.push(cell);
      this.#queue.push(cell);
    }
    return known.get(key)!;
  }

  #cellOf(unit: Unit, given: Variable): Cell {
    const variable = (given.code && heirOf(given)) || given;
    const name = variable.name && !/^cell \w+$/.test(variable.name) ? spaced(variable.name) : null;
    return this.#add(unit, variable, () => ({ name, variable, form: { type: "import" } }));
  }

  #definer(unit: Unit, name: string): Variable | undefined {
    const [variable, twin] = definersOf(unit.module, name);
    if (twin)
      throw this.#refuse({ unit, variable, name }, "it is defined more than once. Rename all but one");
    return variable;
  }

  /** Nothing, for a page global. */
  #resolve(unit: Unit, name: string, user: Cell): Cell | undefined {
    if (unit.injected.has(name)) return this.#add(unit, name, () => ({ name, form: { type: "import" } }));
    const variable = this.#definer(unit, name);
    if (variable) return this.#cellOf(unit, variable);
    const builtin = builtinFor(name, unit.module.file.format === "source");
    if (typeof builtin === "string") throw this.#refuse(user, `it uses ${name}, ${builtin}`);
    return builtin && this.#add(unit, name, () => ({ name, builtin, form: { type: "builtin" } }));
  }

  #connect(cell: Cell): void {
    const { unit, variable } = cell;
    const take = (name: string, input: Cell): void =>
      void (cell.inputs.set(name, input), input.users.push(cell));
    if (cell.builtin) return;
    if (!variable || variable.imported) {
      const from = variable ? this.#follow(cell, variable.imported!.link) : unit.importer!;
      const name = spaced(variable?.imported!.name ?? unit.injected.get(cell.name!)!);
      const source = this.#resolve(from, name, cell);
      if (!source) throw this.#refuse(cell, `the notebook that it comes from does not define "${name}"`);
      return take(name, source);
    }

    const shape = shapeOf(variable);
    if (typeof shape === "string") throw this.#refuse(cell, shape);
    const { form } = Object.assign(cell, { form: shape.form, comments: shape.comments });
    const fn = functionOf(form);
    if (fn || form.type === "expression") this.#findReads(cell, shape.inputs);
    for (const name of fn ? cell.reads.keys() : shape.inputs) {
      const input = this.#resolve(unit, name, cell);
      if (input) take(name, input);
      else if (!isLocal(cell, name) && !this.#isGlobal(name))
        throw this.#refuse(cell, `it uses "${name}", which the notebook does not define`);
    }
    // An input that is never read still says when the cell runs.
    for (const name of fn && bodyOf(variable) === variable ? shape.inputs : []) {
      const input =
        !cell.inputs.has(name) &&
        (unit.injected.has(name) || this.#definer(unit, name) || /^(?:now|width)$/.test(name)) &&
        this.#resolve(unit, name, cell);
      if (input) take(name, input);
    }
    // A generator that a cell declares runs whether or not it is read. A name that two cells declare is each one's own.
    for (const name of form.type === "statements" ? form.declared : [])
      if (definersOf(unit.module, name).length === 1) this.#resolve(unit, name, cell);
  }

  #findReads(cell: Cell, inputs: string[]): void {
    const { syntax } = cell.unit.module.file;
    const fn = functionOf(cell.form);
    const names = new Map(fn?.params.map((param, i) => [syntax.bindingOf(param), inputs[i]]));
    const own = fn ?? nodesIn(cell.form)[0]!;
    for (const node of nodesIn(cell.form)) {
      const binding = syntax.bindingOf(node);
      if (!binding) continue;
      const { start, end } = binding.declaration;
      const name = names.get(binding);
      if (name) append(cell.reads, name, node);
      else if (names.has(binding))
        throw this.#refuse(cell, `its parameter ${syntax.textOf(node)} has no input`);
      else if ((start < own.start || end > own.end) && !cell.variable!.source)
        throw this.#refuse(
          cell,
          `it uses ${syntax.textOf(node)}, which its file declares outside any cell. Make that a cell`,
        );
    }
  }

  /** One that browsers have, or that the notebook may have made: by assigning to it, or by loading a script. */
  #isGlobal(name: string): boolean {
    if (Object.hasOwn(globals.browser, name) || Object.hasOwn(globals.builtin, name)) return true;
    const made = new RegExp(
      String.raw`\b(?:window|self|globalThis)(?:\.|\[["'])${name.replace(/\W/g, "\\$&")}\b`,
    );
    return [...this.#cells.keys()].some(({ module }) => made.test(module.file.syntax.text));
  }

  #follow(cell: Cell, link: Link): Unit {
    const [{ unit }, module] = [cell, link.target!];
    const once = <K>(map: Map<K, Unit>, key: K): Unit =>
      map.get(key) ?? map.set(key, this.#createUnit(module, unit, link.injections)).get(key)!;
    if (link.injections.length === 0) return once(this.#plain, module);
    for (let at: Unit | undefined = unit; at; at = at.importer)
      if (at.module === module)
        throw this.#refuse(cell, "its notebook is one of several that import each other");
    return once(this.#derived.get(unit)!, link);
  }
}

/** Whether the name is one that each cell has its own of. */
export function isLocal({ inputs, variable }: Cell, name: string): boolean {
  const isSource = /^(?:js|ts|sql)$/.test(variable?.source?.cell.mode ?? "");
  return !inputs.has(name) && LOCALS.includes(name) && (isSource || !/^(?:display|view)$/.test(name));
}

/** Each item after those that come `before` it, and otherwise in the given order. */
function sorted<T>(items: T[], before: (item: T) => T[], circle: (items: T[]) => Error): T[] {
  const done = new Set<T>();
  const path = new Map<T, Iterator<T, undefined>>();
  for (const stack = [...items].reverse(); stack.length > 0;) {
    const item = stack.at(-1)!;
    if (!done.has(item) && !path.has(item)) path.set(item, before(item).values());
    const next = path.get(item)?.next().value;
    if (next === undefined) {
      path.delete(item);
      done.add(stack.pop()!);
    } else if (path.has(next)) throw circle([...path.keys()].slice([...path.keys()].indexOf(next)));
    else stack.push(next);
  }
  return [...done];
}
