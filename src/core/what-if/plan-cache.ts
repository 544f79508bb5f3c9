import type { Variable } from "../runtime/internals.js";
import type { WhatIfHost } from "./host.js";
import { asksNotebook, needlessOverride, planWhatIf } from "./plan.js";
import type { Scope } from "./scope.js";
import { Steps } from "./steps.js";

interface Planned {
  target: Variable;
  names: string[];
  inherited: unknown;
  steps: Steps;
}

/** The plans of `evaluate`. The rows of a sweep mostly override the same names, and so share one. */
export class PlanCache {
  readonly #host: WhatIfHost;
  readonly #reported = new Set<string>();
  #last: Planned | undefined;

  constructor(host: WhatIfHost) {
    this.#host = host;
  }

  /** `inherited` has the overrides of the what-if that this one is asked in. */
  get(scope: Scope, target: Variable, names: string[], inherited?: ReadonlyMap<Variable, unknown>): Steps {
    const last = this.#last;
    if (last?.target === target && last.inherited === inherited && isSame(last.names, names))
      return last.steps;
    const steps = this.#plan(scope, target, names, inherited);
    this.#last = { target, names, inherited, steps };
    return steps;
  }

  /** Call whenever the graph may have changed. */
  forget(): void {
    this.#last = undefined;
  }

  #plan(scope: Scope, target: Variable, names: string[], inherited?: ReadonlyMap<Variable, unknown>): Steps {
    const targets = names.map((name) => scope.targets(name));
    const overridden = new Set([...(inherited?.keys() ?? []), ...targets.flat()]);
    const plan = planWhatIf(this.#host, target, overridden, overridden.size > 0 ? asksNotebook : undefined);
    names.forEach((name, i) => {
      const error = needlessOverride(this.#host, plan, target, name, targets[i]!);
      if (!error || this.#reported.has(error.message) || [...plan.upstream].some(asksNotebook)) return;
      this.#reported.add(error.message);
      this.#host.report(error);
    });
    const keys = names.flatMap((name, i) => targets[i]!.map((variable) => [variable, name] as const));
    return new Steps(plan, new Map(keys));
  }
}

function isSame(a: string[], b: string[]): boolean {
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return a.length === b.length;
}
