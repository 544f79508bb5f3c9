import { isViewName, ownName } from "../../shared/cell-names.js";
import { NotebookError } from "../../shared/error.js";
import { isNotebookBuiltin } from "../runtime/engine.js";
import { isLoader } from "../runtime/imports.js";
import { type Variable, inputsOf, nameOf } from "../runtime/internals.js";
import { reach, upstreamOf } from "../runtime/walk.js";
import type { WhatIfHost } from "./host.js";

export interface Plan {
  /** What the target needs, short of what only an overridden variable needs. */
  upstream: Set<Variable>;
  /** The variables between the overrides and the target. */
  copied: Set<Variable>;
  overridden: Keys;
  /** The imports that have yet to load. There may be more to copy behind them. */
  loaders: Variable[];
}

type Keys = Pick<Set<Variable>, "has">;

/** Whether the cell uses the `Notebook` built-in, and so may depend on anything. */
export function asksNotebook(variable: Variable): boolean {
  return inputsOf(variable).some(isNotebookBuiltin);
}

/** Finds what a what-if copies, for `target` and any `more`. It also copies those that `isAffected` picks, and what depends on them. */
export function planWhatIf(
  host: WhatIfHost,
  target: Variable,
  overridden: Keys,
  isAffected?: (variable: Variable) => boolean,
  more: Variable[] = [],
): Plan {
  // Kept for this walk alone: a shared variable's own outputs include every other copy.
  const users = new Map<Variable, Variable[]>();
  const upstream = reach(target, (variable) => {
    // An override that the live notebook holds in a control stays, as any other of its overrides does.
    const inputs =
      overridden.has(variable) || host.overrides.goesThroughView(variable) ? [] : inputsOf(variable);
    for (const input of inputs) (users.get(input) ?? users.set(input, []).get(input)!).push(variable);
    return variable === target ? [...inputs, ...more] : inputs;
  });

  const [copied, loaders] = [new Set<Variable>(), [] as Variable[]];
  for (const variable of upstream) {
    if (overridden.has(variable) || isAffected?.(variable)) copied.add(variable);
    else if (isLoader(variable)) loaders.push(variable);
  }
  for (const variable of copied) for (const user of users.get(variable) ?? []) copied.add(user);
  return { upstream, copied, overridden, loaders };
}

/** The error for an override that cannot change the target, if it is one. */
export function needlessOverride(
  host: WhatIfHost,
  plan: Plan,
  target: Variable,
  name: string,
  variables: Variable[],
): NotebookError | undefined {
  const among = (set: Set<Variable>): boolean => variables.some((variable) => set.has(variable));
  // One that is merely hidden behind another override is no mistake.
  if (among(plan.upstream) || plan.loaders.length > 0 || among(upstreamOf(target))) return undefined;
  const label = host.cells.labelOf(target) ?? nameOf(target);
  const subject = typeof label === "string" ? `"${label}"` : "The cell";
  const message = `${subject} does not depend on "${name}", so overriding that changes nothing. Check the name.`;
  return new NotebookError("bad-input", message, { cell: name });
}

/** A node has one parent, so a copy that takes one needs its own. A view's control stays shared. */
export function needsOwnCopy(variable: Variable, value: unknown): boolean {
  const isNode =
    typeof value === "object" &&
    typeof Node !== "undefined" &&
    (value instanceof Element || value instanceof Text);
  return isNode && !isViewName(ownName(nameOf(variable)));
}
