import { NotebookError } from "../../shared/error.js";
import { type Caller, type Context, Evaluation, type Question } from "./evaluation.js";

/** One call of `evaluate` or `sweep`. The first row to fail ends the rest. */
export class Call implements Caller {
  readonly question: Question;
  readonly promise: Promise<unknown>;

  readonly #evaluations: Evaluation[];
  readonly #signal: AbortSignal | undefined;
  readonly #open: Set<Call>;
  /** Those of a sweep. */
  readonly #values: unknown[] | undefined;
  #left = 1;
  #resolve!: (answer: unknown) => void;
  #reject!: (reason: unknown) => void;

  /** An array of rows is answered with an array. It is in `open` until it has ended. */
  constructor(
    context: Context,
    question: Question,
    rows: object | object[],
    signal: AbortSignal | undefined,
    open: Set<Call>,
  ) {
    this.question = question;
    this.promise = new Promise((resolve, reject) => {
      this.#resolve = resolve;
      this.#reject = reject;
    });
    if (Array.isArray(rows)) {
      this.#evaluations = rows.map((overrides: object, row) => new Evaluation(context, this, row, overrides));
      this.#values = [];
      this.#left = rows.length;
    } else this.#evaluations = [new Evaluation(context, this, 0, rows)];
    this.#signal = signal;
    this.#open = open.add(this);
    signal?.addEventListener("abort", this);
    if (signal?.aborted) this.handleEvent();
  }

  /** Call once the notebook's changes have been set going. */
  start(): void {
    if (this.#left === 0) this.#succeed([]);
    this.#evaluations.forEach(start);
  }

  fail(reason: unknown): void {
    this.#end();
    this.#reject(reason);
  }

  /** The signal has aborted. */
  handleEvent(): void {
    this.fail(this.#signal!.reason);
  }

  failAt(row: number, error: unknown): void {
    if (this.#evaluations.length === 1 || !(error instanceof NotebookError)) return this.fail(error);
    this.fail(new NotebookError(error.code, `In the sweep's row at index ${row}: ${error.message}`, error));
  }

  take(row: number, value: unknown): void {
    if (this.#values) this.#values[row] = value;
    if (--this.#left === 0) this.#succeed(this.#values ?? value);
  }

  #succeed(answer: unknown): void {
    this.#end();
    this.#resolve(answer);
  }

  #end(): void {
    if (!this.#open.delete(this)) return;
    this.#signal?.removeEventListener("abort", this);
    this.#evaluations.forEach(free);
  }
}

const start = (evaluation: Evaluation): void => evaluation.start();
const free = (evaluation: Evaluation): void => evaluation.free();
