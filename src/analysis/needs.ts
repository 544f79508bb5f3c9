// What some cells need, through imports and import-withs.

import { namesFor, spaced, stemOf } from "../shared/cell-names.js";
import { type Link, type Module, type Variable, readsOf, withHeld } from "./model.js";
import type { Notebooks } from "./notebooks.js";

/** A variable that takes another, or a built-in, under this name. */
export interface User {
  variable: Variable;
  input: string;
}

export interface Needs {
  variables: Set<Variable>;
  /** Those that the page or a cell may ask for, so that any use could be made of their values. */
  exposed: Set<Variable>;
  modules: Set<Module>;
  links: Set<Link>;
  users: Map<Variable, User[]>;
  /** The imports that could not be read, each with the error for the page. */
  failures: Map<Link, Error>;
  /** By module, the users of each name that it does not define. */
  outside: Map<Module, Map<string, User[]>>;
}

/** A notebook as one importer has it. */
interface Instance {
  module: Module;
  /** The names that an import-with replaces, and the instance that they come from. */
  injected: Map<string, string>;
  importer?: Instance | undefined;
  seen: Set<Variable | "all">;
  children: Map<Link, Instance>;
}

const indexes = new WeakMap<Module, Map<string, Variable[]>>();

/** The variables that a module has of a name: none, one, or duplicates. */
export function definersOf(module: Module, name: string): Variable[] {
  let index = indexes.get(module);
  if (!index) {
    indexes.set(module, (index = new Map<string, Variable[]>()));
    for (const variable of module.variables)
      if (variable.name) append(index, spaced(variable.name), variable);
  }
  return index.get(spaced(name)) ?? [];
}

export function append<K, V>(map: Map<K, V[]>, key: K, value: V): void {
  (map.get(key) ?? map.set(key, []).get(key)!).push(value);
}

/** `onFailure` hears of each import that cannot be read, and returns the error for the page. */
export async function findNeeds(
  notebooks: Notebooks,
  main: Module,
  roots: Variable[] | "all",
  onFailure: (error: unknown, link: Link, importer: Module, variable: Variable | undefined) => Error,
): Promise<Needs> {
  const needs: Needs = {
    variables: new Set(),
    exposed: new Set(),
    modules: new Set(),
    links: new Set(),
    users: new Map(),
    failures: new Map(),
    outside: new Map(),
  };
  const plain = new Map<Module, Instance>();
  const queue: [Instance, Variable | "all"][] = [];

  function create(module: Module, injections: Link["injections"] = [], importer?: Instance): Instance {
    const injected = new Map(injections.map(({ name, alias }) => [alias, name]));
    const instance = { module, injected, importer, seen: new Set<Variable>(), children: new Map() };
    needs.modules.add(module);
    if (module.file.opaque) need(instance, "all");
    return instance;
  }

  function need(instance: Instance, wanted: Variable | "all"): void {
    if (!instance.seen.has(wanted)) queue.push([instance, wanted]);
    instance.seen.add(wanted);
  }

  /** Without a user, it is the page or the `Notebook` built-in that asks. */
  function needName(instance: Instance, name: string, user?: User): void {
    const injected = instance.injected.get(name);
    if (injected) return needName(instance.importer!, injected, user);
    const definers = definersOf(instance.module, name);
    for (const variable of definers) {
      need(instance, variable);
      if (user) append(needs.users, variable, user);
      else needs.exposed.add(variable);
    }
    if (definers.length > 0 || !user) return;
    const outside = needs.outside.get(instance.module) ?? new Map<string, User[]>();
    needs.outside.set(instance.module, outside);
    append(outside, name, user);
  }

  async function follow(instance: Instance, link: Link, variable?: Variable): Promise<Instance | undefined> {
    const module = await notebooks.target(link, instance.module).catch((error: unknown) => {
      needs.failures.set(link, onFailure(error, link, instance.module, variable));
    });
    if (module ?? link.url) needs.links.add(link);
    // There is no telling what use a notebook that is left to the page makes of the cells that it is given.
    for (const { name } of link.url ? link.injections : []) needName(instance, name);
    if (!module) return undefined;
    const isCircle = (at?: Instance): boolean =>
      Boolean(at) && (at!.module === module || isCircle(at!.importer));
    // A circle of import-withs fails in the page, and would never end here.
    if (link.injections.length === 0 || isCircle(instance))
      return plain.get(module) ?? plain.set(module, create(module)).get(module)!;
    return (
      instance.children.get(link) ??
      instance.children.set(link, create(module, link.injections, instance)).get(link)!
    );
  }

  const root = create(main);
  plain.set(main, root);
  if (roots === "all") need(root, "all");
  for (const variable of roots === "all" ? [] : withHeld(roots)) {
    needs.exposed.add(variable);
    need(root, variable);
    // A duplicate fails only while its twin is there too, and a view or mutable is overridden through all its names.
    if (variable.name) for (const twin of definersOf(main, variable.name)) need(root, twin);
  }

  for (const [instance, variable] of queue) {
    const { module } = instance;
    if (variable === "all") {
      for (const each of module.variables) need(instance, (needs.exposed.add(each), each));
      for (const link of module.file.opaque ? module.links : [])
        need((await follow(instance, link)) ?? instance, "all");
      continue;
    }
    needs.variables.add(variable);
    const { name, inputs, imported } = variable;
    for (const input of inputs) needName(instance, input, { variable, input });
    const source = imported && (await follow(instance, imported.link, variable));
    if (source) needName(source, imported.name, { variable, input: imported.name });
    for (const sibling of name ? namesFor(stemOf(spaced(name))) : []) {
      // An import-with may replace `x` alone, and an import of `x` alone needs no more.
      if (module === main && sibling !== name)
        for (const each of definersOf(module, sibling)) need(instance, each);
    }
    const asked = definersOf(module, "Notebook").length > 0 ? [] : askedBy(variable);
    if (asked === "all") need(instance, "all");
    else for (const each of asked) needName(instance, each);
  }
  return needs;
}

/** The names that a cell asks the `Notebook` built-in about, or overrides there. */
function askedBy(variable: Variable): string[] | "all" {
  const { syntax } = variable.module.file;
  // Through `@variable` a compiled cell can reach any other.
  if (!variable.sourceInfo && variable.inputs.includes("@variable")) return "all";
  const reads = readsOf(variable, "Notebook");
  if (!reads) return "all";
  const names: string[] = [];
  for (const read of reads) {
    const access = syntax.accessOf(read);
    const [first, second] = (access && syntax.callOf(access))?.arguments ?? [];
    const name = syntax.stringOf(first);
    // An id is resolved at run time, among all the cells.
    if (
      name === undefined ||
      variable.module.variables.some(({ sourceInfo }) => sourceInfo?.cell.id === name)
    )
      return "all";
    const rows = (syntax.itemsOf(second) ?? [second]).map((row) => syntax.valueOf(row));
    const keys = rows.flatMap((row) =>
      row?.type === "ObjectExpression" ? row.properties.map((each) => syntax.keyOf(each)) : [],
    );
    names.push(name, ...keys.filter((key) => key !== undefined));
  }
  return names;
}
