import type { NotebookError } from "../../shared/error.js";
import { explainFailure } from "../failures/explain.js";
import type { Outcome } from "../runtime/engine.js";
import type { Variable } from "../runtime/internals.js";
import type { Cells } from "./cells.js";

/** `missing`: the notebook has no such cell. `idle`: it has, but nothing needs it, so it is not running. */
export type CellState<T = unknown> =
  | { status: "missing" | "idle" | "pending"; value?: undefined; error?: undefined }
  | { status: "fulfilled"; value: T; error?: undefined }
  | { status: "rejected"; value?: undefined; error: NotebookError };

export type CellStatus = CellState["status"];
export type CellListener<T = unknown> = (state: CellState<T>) => void;

export const MISSING: CellState = Object.freeze({ status: "missing" });
export const IDLE: CellState = Object.freeze({ status: "idle" });

/** Turns the runtime's outcomes into states, each the same object for as long as the state is the same. */
export class States {
  readonly #cells: Cells;
  readonly #sourceOf: (variable: Variable) => Variable;
  readonly #failures = new WeakMap<Outcome, CellState>();

  /** `sourceOf` gives the live variable that a what-if's copy was made from. */
  constructor(cells: Cells, sourceOf: (variable: Variable) => Variable) {
    this.#cells = cells;
    this.#sourceOf = sourceOf;
  }

  of(variable: Variable, outcome: Outcome | undefined): CellState {
    if (outcome?.status !== "rejected") return outcome ?? IDLE;
    if (!this.#failures.has(outcome)) {
      const [cell, origin] = [this.#sourceOf(variable), this.#sourceOf(outcome.origin)];
      const error = explainFailure(this.#cells, cell, origin, outcome.error);
      this.#failures.set(outcome, { status: "rejected", error });
    }
    return this.#failures.get(outcome)!;
  }
}
