// What the rows of one plan have in common, worked out for the first of them.

import { prefixOf } from "../../shared/cell-names.js";
import { type Variable, inputsOf, isImplicit, nameOf } from "../runtime/internals.js";
import type { Plan } from "./plan.js";

/** How a what-if comes by one variable's value. */
export interface Step {
  readonly variable: Variable;
  /** Where each row keeps its result. */
  readonly slot: number;
  /** The row's own override, that of the what-if that it is asked in, a run of the cell, or the live notebook. */
  readonly from: "row" | "inherited" | "copy" | "live";
  /** What the row calls it. */
  readonly key: string | undefined;
  /** Its name, if it is a built-in that is not overridden. */
  readonly builtin: string | null;
  readonly isMutable: boolean;
  inputs?: { of: readonly Variable[]; steps: Step[] };
}

export class Steps {
  readonly plan: Plan;
  /** For each variable that the rows override, the name that they give it. */
  readonly keys: ReadonlyMap<Variable, string>;
  /** While the first row waits for the shared cells that it has started, the rows that came after it. */
  waiting: { start(): void }[] | undefined;

  readonly #steps = new Map<Variable, Step>();

  constructor(plan: Plan, keys: ReadonlyMap<Variable, string>) {
    this.plan = plan;
    this.keys = keys;
  }

  for(variable: Variable): Step {
    let step = this.#steps.get(variable);
    if (!step) this.#steps.set(variable, (step = this.#create(variable)));
    return step;
  }

  /** A cell may have been redefined while a row waited, and it then has another list of inputs. */
  inputsOf(step: Step): Step[] {
    const inputs = inputsOf(step.variable);
    if (step.inputs?.of !== inputs) step.inputs = { of: inputs, steps: inputs.map((each) => this.for(each)) };
    return step.inputs.steps;
  }

  #create(variable: Variable): Step {
    const key = this.keys.get(variable);
    const isOverridden = this.plan.overridden.has(variable);
    const override = key === undefined ? "inherited" : "row";
    return {
      variable,
      slot: this.#steps.size,
      from: isOverridden ? override : this.plan.copied.has(variable) ? "copy" : "live",
      key,
      builtin: !isOverridden && isImplicit(variable) ? nameOf(variable) : null,
      isMutable: prefixOf(nameOf(variable)) === "mutable",
    };
  }
}
