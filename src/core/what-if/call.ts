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
    try {
      this.#evaluations.forEach((evaluation, i) => {
        const value = evaluation.answer();
        if (value instanceof Promise)
          value.then(
            (value) => this.#take(i, value),
            (error) => this.fail(error),
          );
        else this.#take(i, value);
      });
    } catch (error) {
      this.fail(error);
    }
  }

  fail(reason: unknown): void {
    this.#end();
    this.#reject(reason);
  }

  /** The signal has aborted. */
  handleEvent(): void {
    this.fail(this.#signal!.reason);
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
