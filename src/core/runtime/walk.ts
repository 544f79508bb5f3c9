import { type Variable, importedBy, inputsOf, outputsOf } from "./internals.js";

/** `start` and everything that `next` leads to from it, nearest first. Cycles are fine. */
export function reach(start: Variable, next: (variable: Variable) => Iterable<Variable>): Set<Variable> {
  const found = new Set([start]);
  for (const variable of found) for (const neighbour of next(variable)) found.add(neighbour);
  return found;
}

export function upstreamOf(variable: Variable): Set<Variable> {
  return reach(variable, inputsOf);
}

export function downstreamOf(variable: Variable): Set<Variable> {
  return reach(variable, outputsOf);
}

/** Where the value is computed: the variable itself, or the far end of its imports. */
export function originOf(variable: Variable): Variable {
  return [...reach(variable, (v) => (importedBy(v) ? inputsOf(v) : []))].at(-1)!;
}

/** The variable, and those that import it into other notebooks. */
export function aliasesOf(variable: Variable): Set<Variable> {
  return reach(variable, (v) => [...outputsOf(v)].filter(importedBy));
}

/** Of `names`, the cells upstream of `ref` that can be overridden: no inner parts of views and mutables. */
export function parametersOf<Ref>(
  ref: Ref,
  names: string[],
  find: (ref: Ref | string) => Variable | undefined,
): string[] {
  const target = find(ref);
  const upstream = target && upstreamOf(target);
  return names.filter((name) => !name.includes(" ") && find(name) !== target && upstream?.has(find(name)!));
}
