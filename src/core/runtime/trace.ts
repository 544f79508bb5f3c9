import { type Variable, definitionOf, reportsOf, setReports, swapDefinition } from "./internals.js";

export interface RunListener {
  /** It waits for its inputs from now. */
  pending(variable: Variable): void;
  /** Has to call `run`, which is its function on its inputs, and return the result. */
  around(variable: Variable, run: () => unknown): unknown;
  settled(variable: Variable, status: "fulfilled" | "rejected"): void;
}

/** Reports every run of every variable in the page, for timing. `sample` is any of them. */
export function traceRuns(sample: Variable, listener: RunListener): void {
  const prototype = Object.getPrototypeOf(sample) as Variable;
  const original = reportsOf(prototype);
  setReports(prototype, {
    pending() {
      original.pending.call(this);
      const definition = definitionOf(this);
      const traced = new Proxy(definition, {
        apply: (target, self, inputs): unknown =>
          listener.around(this, () => Reflect.apply(target, self, inputs)),
      });
      swapDefinition(this, traced);
      queueMicrotask(() => definitionOf(this) === traced && swapDefinition(this, definition));
      listener.pending(this);
    },
    fulfilled(value) {
      original.fulfilled.call(this, value);
      listener.settled(this, "fulfilled");
    },
    rejected(error) {
      original.rejected.call(this, error);
      listener.settled(this, "rejected");
    },
  });
}
