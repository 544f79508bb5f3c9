import { NotebookError } from "../../shared/error.js";
import type { Evaluation } from "./evaluation.js";

/** One call of `evaluate` or `sweep`. The first row to fail ends the rest. */
export class Call {
  readonly promise: Promise<unknown[]>;

  readonly #evaluations: Evaluation[];
  readonly #signal: AbortSignal | undefined;
  readonly #open: Set<Call>;
  readonly #values: unknown[] = [];
  #left: number;
  #resolve!: (values: unknown[]) => void;
  #reject!: (reason: unknown) => void;

  /** It is in `open` until it has ended. */
  constructor(evaluations: Evaluation[], signal: AbortSignal | undefined, open: Set<Call>) {
    this.promise = new Promise((resolve, reject) => {
      this.#resolve = resolve;
      this.#reject = reject;
    });
    this.#evaluations = evaluations;
    this.#left = evaluations.length;
    this.#signal = signal;
    this.#open = open.add(this);
    signal?.addEventListener("abort", this);
    if (signal?.aborted) this.handleEvent();
  }

  /** Call once the notebook's changes have been set going. */
  start(): void {
    if (this.#left === 0) this.#succeed();
    this.#evaluations.forEach((evaluation, row) => {
      try {
        const value = evaluation.answer();
        if (value instanceof Promise)
          value.then(
            (value) => this.#take(row, value),
            (error) => this.#failAt(row, error),
          );
        else this.#take(row, value);
      } catch (error) {
        this.#failAt(row, error);
      }
    });
  }

  fail(reason: unknown): void {
    this.#end();
    this.#reject(reason);
  }

  /** The signal has aborted. */
  handleEvent(): void {
    this.fail(this.#signal!.reason);
  }

  #failAt(row: number, error: unknown): void {
    if (this.#evaluations.length === 1 || !(error instanceof NotebookError)) return this.fail(error);
    this.fail(new NotebookError(error.code, `In the sweep's row at index ${row}: ${error.message}`, error));
  }

  #take(row: number, value: unknown): void {
    this.#values[row] = value;
    if (--this.#left === 0) this.#succeed();
  }

  #succeed(): void {
    this.#end();
    this.#resolve(this.#values);
  }

  #end(): void {
    if (!this.#open.delete(this)) return;
    this.#signal?.removeEventListener("abort", this);
    for (const evaluation of this.#evaluations) evaluation.free();
  }
}
