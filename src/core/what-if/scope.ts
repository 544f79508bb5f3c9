import { givenName, initialName, mutableName, stemOf, viewName } from "../../shared/cell-names.js";
import { type CellRef, unknownCell } from "../cells/names.js";
import { type Variable, isImplicit, nameOf, sourceInfoOf, scopeOf, siblingOf } from "../runtime/internals.js";
import { originOf } from "../runtime/walk.js";
import type { WhatIfHost } from "./host.js";

/** The names that a question can use: the notebook's or, when an imported cell asks, those of that cell's notebook. */
export interface Scope {
  find(ref: CellRef): Variable | undefined;
  names(): string[];
  /** The error for one that `find` does not find. */
  missing(ref: CellRef): Error;
  /** The variables that overriding the name replaces. Throws if it cannot be overridden. */
  targets(name: string): Variable[];
}

export function mainScope({ cells, overrides }: WhatIfHost): Scope {
  const find = (ref: CellRef): Variable | undefined => cells.find(ref);
  return {
    find,
    names: () => cells.names,
    missing: (ref) => cells.missing(ref),
    targets: (given) => {
      const name = overrides.check(given);
      return targetsOf(name, overrides.target(name)!, find);
    },
  };
}

export function scopeAround(host: WhatIfHost, cell: Variable): Scope {
  const scope = scopeOf(cell);
  if (scope === host.engine.scope) return mainScope(host);
  const find = (ref: CellRef): Variable | undefined => {
    const variable = scope.get(String(ref));
    return variable && !isImplicit(variable) ? variable : undefined;
  };
  const names = (): string[] => [...scope.keys()].filter(find);
  return {
    find,
    names,
    missing: (ref) => unknownCell(ref, names()),
    targets: (name) => {
      const variable = scope.get(name);
      if (!variable) throw unknownCell(name, names());
      return targetsOf(name, variable, find);
    },
  };
}

/** Views and mutables are overridden where they were defined, so that an imported notebook's cells see it too. */
function targetsOf(name: string, variable: Variable, find: Scope["find"]): Variable[] {
  const sibling = (prefixed: string, rename: (stem: string) => string): Variable | undefined => {
    const cell = find(prefixed);
    const origin = cell && originOf(cell);
    const found = origin && siblingOf(origin, rename(stemOf(nameOf(origin)!)));
    return found === origin ? undefined : found;
  };
  const initial = sibling(mutableName(name), initialName);
  sourceInfoOf(variable)?.warn?.();
  return initial
    ? [initial]
    : [variable, sibling(viewName(name), String) ?? siblingOf(variable, givenName(name)) ?? variable];
}
