import type { Engine, Outcome } from "../runtime/engine.js";
import type { Variable } from "../runtime/internals.js";

export type Settled = Exclude<Outcome, { status: "pending" }>;

/** The live variables that what-ifs read. Each runs once for all the what-ifs that overlap or follow at once. */
export class SharedCells {
  readonly #engine: Engine;
  readonly #held = new Map<Variable, { users: number; release: () => void }>();
  readonly #waiting = new Map<Variable, PromiseWithWake>();
  #isSweepDue = false;

  constructor(engine: Engine) {
    this.#engine = engine;
  }

  keep(variable: Variable): void {
    const held = this.#held.get(variable);
    if (held) held.users++;
    else this.#held.set(variable, { users: 1, release: this.#engine.hold(variable) });
  }

  /** The variable stops in a later task, so that a loop which awaits one what-if after another loads its data once. */
  letGo(variable: Variable): void {
    if (--this.#held.get(variable)!.users > 0 || this.#isSweepDue) return;
    this.#isSweepDue = true;
    setTimeout(() => {
      this.#isSweepDue = false;
      for (const [each, { users, release }] of this.#held)
        if (users === 0 && this.#held.delete(each)) release();
    });
  }

  /** The outcome of a kept variable, once it has one. */
  read(variable: Variable): Settled | Promise<Settled> {
    const outcome = this.#engine.outcomeOf(variable);
    if (outcome && outcome.status !== "pending") return outcome;
    let waiting = this.#waiting.get(variable);
    if (!waiting) {
      let wake!: () => void;
      const promise = new Promise<void>((resolve) => (wake = resolve)).then(() => this.read(variable));
      this.#waiting.set(variable, (waiting = { promise, wake }));
    }
    return waiting.promise;
  }

  /** Call with every change of every variable. */
  changed(variable: Variable, outcome: Outcome | undefined): void {
    if (outcome?.status === "pending") return;
    if (outcome) this.#waiting.get(variable)?.wake();
    this.#waiting.delete(variable);
  }
}

interface PromiseWithWake {
  promise: Promise<Settled>;
  wake(): void;
}
