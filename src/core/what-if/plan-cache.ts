import type { Variable } from "../runtime/internals.js";
import type { WhatIfHost } from "./host.js";
import { type Plan, asksNotebook, needlessOverride, planWhatIf } from "./plan.js";
import type { Scope } from "./scope.js";

interface Planned {
  plan: Plan;
  /** For each overridden name, the variables that it replaces. */
  targets: Variable[][];
  /** Settles when the shared cells that the first what-if with this plan is waiting for have their values. */
  lead?: Promise<unknown>;
}

/** The plans of `evaluate`. The rows of a sweep mostly override the same names, and so share one. */
export class PlanCache {
  readonly #host: WhatIfHost;
  readonly #reported = new Set<string>();
  #last: (Planned & { key: unknown[] }) | undefined;

  constructor(host: WhatIfHost) {
    this.#host = host;
  }

  /** `inherited` has the overrides of the what-if that this one is asked in. */
  get(scope: Scope, target: Variable, names: string[], inherited?: ReadonlyMap<Variable, unknown>): Planned {
    const key = [target, inherited, ...names];
    if (this.#last?.key.length === key.length && this.#last.key.every((part, i) => part === key[i]))
      return this.#last;

    const targets = names.map((name) => scope.targets(name));
    const overridden = new Set([...(inherited?.keys() ?? []), ...targets.flat()]);
    const plan = planWhatIf(this.#host, target, overridden, overridden.size > 0 ? asksNotebook : undefined);
    names.forEach((name, i) => {
      const error = needlessOverride(this.#host, plan, target, name, targets[i]!);
      if (!error || this.#reported.has(error.message) || [...plan.upstream].some(asksNotebook)) return;
      this.#reported.add(error.message);
      this.#host.report(error);
    });
    this.#last = { plan, targets, key };
    return this.#last;
  }

  /** Call whenever the graph may have changed. */
  forget(): void {
    this.#last = undefined;
  }
}
