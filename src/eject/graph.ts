// Finds the cells that the shown ones need, and puts them in order. One that cannot be ejected becomes a failure.

import globals from "globals";
import { type Link, type Module, type Variable, hasSourceLibrary } from "../analysis/model.js";
import { append, definersOf } from "../analysis/needs.js";
import type { Node } from "../analysis/syntax.js";
import { ownName, spaced } from "../shared/cell-names.js";
import { builtinFor } from "./builtins.js";
import { type Cell, type Unit, isLocal, sourceOf } from "./cells.js";
import type { Ejection } from "./ejection.js";
import { FileLevel } from "./file-level.js";
import { bodyOf, functionOf, heirOf, nodesIn, shapeOf } from "./forms.js";
import { sorted } from "./order.js";

const CIRCLE_OF_NOTEBOOKS =
  "its notebook is one of several that import each other. Move what they share to another";

/** What a cell was made for. */
type Key = Variable | Link | Cell | string;

export class Graph {
  /** Each is after those that it imports, so the notebook itself is last. */
  units: Unit[] = [];
  readonly main: Unit;

  readonly #ejection: Ejection;
  readonly #plain = new Map<Module, Unit>();
  readonly #derived = new Map<Unit, Map<Link, Unit>>();
  readonly #cells = new Map<Unit, Map<Key, Cell>>();
  readonly #fileLevels = new Map<Unit, { level: FileLevel; needed: Node[] }>();
  readonly #queue: Cell[] = [];

  /** The imports that will be needed must have been read. */
  constructor(main: Module, ejection: Ejection) {
    this.#ejection = ejection;
    this.main = this.#createUnit(main);
    this.#plain.set(main, this.main);
  }

  /** Adds a cell of the notebook itself. */
  need(variable: Variable): Cell {
    return (
      (variable.name && this.#definer(this.main, variable.name, variable)) ||
      this.#cellOf(this.main, variable)
    );
  }

  /** Adds a cell that was asked for, and that the notebook does not have. */
  lack(name: string, message: string): Cell {
    return this.#add(this.main, name, () => ({ name, form: { type: "failure", message } }));
  }

  /** Adds all that those need, and puts it in order. Returns every cell, each after its inputs. */
  complete(): Cell[] {
    for (const cell of this.#queue) this.#connect(cell);
    const inputsOf = (cell: Cell): Cell[] => [...cell.inputs.values()];
    const cut = (circle: Cell[]): void => {
      const names = circle.map(({ name }) => `"${name}"`).join(", ");
      for (const cell of circle)
        this.#refuse(cell, `it depends on itself, through ${names}. Break the circle`);
    };
    sorted(this.#queue, inputsOf, cut);

    const all = [...this.#cells.keys()];
    for (const unit of all) {
      const { level, needed } = this.#fileLevels.get(unit)!;
      const nodes = level.complete(needed);
      if (nodes.length > 0) this.#add(unit, " file", () => ({ name: null, form: { type: "file", nodes } }));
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
      if (parameters.length > 0 && importer !== cell.unit) this.#refuse(cell, CIRCLE_OF_NOTEBOOKS);
    }
    this.units = sorted(
      [this.main],
      (unit) => imports(unit).map((cell) => sourceOf(cell).unit),
      (circle) => {
        for (const cell of imports(circle.at(-1)!))
          if (sourceOf(cell).unit === circle[0]) this.#refuse(cell, CIRCLE_OF_NOTEBOOKS);
      },
    );

    // A notebook that is a function gives all its cells at once, so each of those waits for every parameter.
    const before = (cell: Cell): Cell[] => {
      if (cell.form.type !== "import") return inputsOf(cell);
      return cell.unit.parameters.includes(cell) ? [] : sourceOf(cell).unit.parameters.map(sourceOf);
    };
    for (const unit of this.units) unit.cells = sorted(unit.cells, before, cut);
    return sorted(this.#queue, inputsOf, cut);
  }

  #refuse(cell: Cell, reason: string): void {
    if (cell.form.type !== "failure") this.#fail(cell, this.#ejection.refuse(cell, reason));
  }

  #fail(cell: Cell, { message }: Error): void {
    for (const input of cell.inputs.values()) input.users = input.users.filter((user) => user !== cell);
    Object.assign(cell, { form: { type: "failure", message }, inputs: new Map(), reads: new Map() });
  }

  #createUnit(module: Module, importer?: Unit, injections: Link["injections"] = []): Unit {
    const injected = new Map(injections.map(({ name, alias }) => [spaced(alias), spaced(name)]));
    const unit = { module, importer, injected, cells: [], parameters: [] };
    this.#fileLevels.set(unit, { level: new FileLevel(module.file), needed: [] });
    this.#cells.set(unit, new Map());
    this.#derived.set(unit, new Map());
    return unit;
  }

  #add(unit: Unit, key: Key, create: () => Pick<Cell, "name" | "form"> & Partial<Cell>): Cell {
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
    const name = ownName(variable.name);
    return this.#add(unit, variable, () => ({ name, variable, form: { type: "import" } }));
  }

  #definer(unit: Unit, name: string, wanted?: Variable): Cell | undefined {
    const [first, twin] = definersOf(unit.module, name);
    const cell = first && this.#cellOf(unit, wanted ?? first);
    if (twin) this.#refuse(cell!, "it is defined more than once. Rename all but one");
    return cell;
  }

  /** Nothing, for a page global. */
  #resolve(unit: Unit, name: string, user: Cell): Cell | undefined {
    if (unit.injected.has(name)) return this.#add(unit, name, () => ({ name, form: { type: "import" } }));
    const defined = this.#definer(unit, name);
    if (defined) return defined;
    const builtin = builtinFor(name, hasSourceLibrary(unit.module.file));
    if (typeof builtin === "string") return this.#without(unit, name, builtin, user);
    return builtin && this.#add(unit, name, () => ({ name, builtin, form: { type: "builtin" } }));
  }

  /** The user keeps its code, and has this failure as an input. */
  #without(unit: Unit, name: string, why: string, user: Cell): Cell {
    this.#ejection.refuse(user, `it uses "${name}", ${why}`);
    const message = `This page was ejected without "${name}", ${why}.`;
    return this.#add(unit, name, () => ({ name, form: { type: "failure", message } }));
  }

  #take(cell: Cell, name: string, input: Cell): void {
    cell.inputs.set(name, input);
    input.users.push(cell);
  }

  #connectImport(cell: Cell): void {
    const { unit, variable } = cell;
    const link = variable?.imported!.link;
    const name = spaced(variable?.imported!.name ?? unit.injected.get(cell.name!)!);
    const failure = link && this.#ejection.needs.failures.get(link);
    if (failure) return this.#fail(cell, failure);
    if (link && !link.target) {
      const notebook = this.#add(unit, link, () => ({ name: null, form: { type: "notebook", link } }));
      cell.form = { type: "external", name };
      return this.#take(cell, name, notebook);
    }
    const { opaque, syntax } = link?.target!.file ?? {};
    if (opaque)
      return this.#refuse(
        cell,
        `line ${syntax!.lineOf(opaque)} of its notebook defines cells in a way that cannot be followed. Use build`,
      );
    const from = link ? this.#follow(unit, link) : unit.importer;
    if (!from) return this.#refuse(cell, CIRCLE_OF_NOTEBOOKS);
    const source = this.#resolve(from, name, cell);
    if (!source)
      this.#refuse(cell, `the notebook that it comes from does not define "${name}". Mend the import`);
    else if (source.builtin && "special" in source.builtin)
      this.#refuse(cell, `it is the built-in ${name} of another notebook. Use this notebook's own`);
    else this.#take(cell, name, this.#handedDown(source, unit.importer) ?? source);
  }

  /** In a circle of imports, a cell reaches a notebook further down as a parameter of each one between. */
  #handedDown(source: Cell, unit: Unit | undefined): Cell | undefined {
    if (!unit || unit === source.unit) return unit && source;
    const above = this.#handedDown(source, unit.importer);
    const cell = above && this.#add(unit, source, () => ({ name: source.name, form: { type: "import" } }));
    if (cell?.inputs.size === 0) this.#take(cell, source.name!, above!);
    return cell;
  }

  #connect(cell: Cell): void {
    const { unit, variable } = cell;
    const take = (name: string): void => {
      const isKnown = (): boolean => isLocal(cell, name) || this.#isGlobal(name);
      const input =
        this.#resolve(unit, name, cell) ??
        (!isKnown() && this.#without(unit, name, "which the notebook does not define. Define it", cell));
      if (input && cell.form.type !== "failure") this.#take(cell, name, input);
    };
    if (cell.form.type === "notebook")
      return cell.form.link.injections.forEach(({ name }) => take(spaced(name)));
    if (cell.form.type !== "import" || cell.inputs.size > 0) return;
    if (!variable || variable.imported) return this.#connectImport(cell);

    const shape = shapeOf(variable);
    if (typeof shape === "string") return this.#refuse(cell, shape);
    const { form } = Object.assign(cell, { form: shape.form, comments: shape.comments });
    const fn = functionOf(form);
    if (fn || form.type === "expression") this.#findReads(cell, shape.inputs);
    for (const name of fn ? cell.reads.keys() : shape.inputs) take(name);
    // An input that is never read still says when the cell runs.
    for (const name of fn && bodyOf(variable) === variable ? shape.inputs : []) {
      const isCell = unit.injected.has(name) || definersOf(unit.module, name).length > 0;
      if (!cell.inputs.has(name) && (isCell || /^(?:now|width)$/.test(name))) take(name);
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
    const { level, needed } = this.#fileLevels.get(cell.unit)!;
    for (const name of cell.form.type === "function" ? inputs : []) cell.reads.set(name, []);
    for (const node of nodesIn(cell.form)) {
      const binding = syntax.bindingOf(node);
      if (!binding) continue;
      const { start, end } = binding.declaration;
      const name = names.get(binding);
      const isOuter = start < own.start || end > own.end || (fn && syntax.bindingOf(fn.id) === binding);
      if (name && !fn!.params.includes(node as never)) append(cell.reads, name, node);
      else if (isOuter && !cell.variable!.source) {
        const statements = level.behind(node);
        if (!statements)
          return this.#refuse(
            cell,
            `it uses ${syntax.textOf(node)}, which needs a running notebook. Use build`,
          );
        needed.push(...statements);
      }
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

  /** Nothing, in a circle of import-withs. */
  #follow(unit: Unit, link: Link): Unit | undefined {
    const module = link.target!;
    const once = <K>(map: Map<K, Unit>, key: K): Unit =>
      map.get(key) ?? map.set(key, this.#createUnit(module, unit, link.injections)).get(key)!;
    if (link.injections.length === 0) return once(this.#plain, module);
    for (let at: Unit | undefined = unit; at; at = at.importer) if (at.module === module) return undefined;
    return once(this.#derived.get(unit)!, link);
  }
}
