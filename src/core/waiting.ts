import type { SourceCells } from "./cells/source-cells.js";
import type { Engine } from "./runtime/engine.js";
import type { Variable } from "./runtime/internals.js";
import type { Views } from "./views/views.js";

/** The calls that wait on a notebook. Each is answered only while no change is on its way. */
export class Waiting {
  readonly #engine: Engine;
  readonly #views: Views;
  readonly #sourceCells: SourceCells;
  readonly #disposal: AbortSignal;
  readonly #untilSettled = new Set<() => void>();
  #awaited: Promise<unknown> | undefined;

  constructor(engine: Engine, views: Views, sourceCells: SourceCells, disposal: AbortSignal) {
    this.#engine = engine;
    this.#views = views;
    this.#sourceCells = sourceCells;
    this.#disposal = disposal;
  }

  /** Waits for `read` to give something. `sleep` is handed the way to make it read again. */
  async until<T>(read: () => T | false, sleep?: (wake: () => void) => void): Promise<T> {
    const signal = this.#disposal;
    const caughtUp = new Set<Variable>();
    for (;;) {
      for (let change; (change = this.#awaited ?? this.#sourceCells.editing ?? this.#engine.scheduled);)
        await change;
      signal.throwIfAborted();
      if (this.#views.catchUp(caughtUp)) continue;
      const result = read();
      if (result) return result;
      let wake!: () => void;
      await new Promise<void>((resolve) => {
        wake = resolve;
        signal.addEventListener("abort", wake);
        sleep?.(wake);
      });
      signal.removeEventListener("abort", wake);
    }
  }

  /** Holds every answer back until `work`, which must not fail, is done. */
  waitFor(work: Promise<unknown>): void {
    const awaited = (this.#awaited = Promise.all([this.#awaited, work]).then(() => {
      if (this.#awaited === awaited) this.#awaited = undefined;
    }));
  }

  settled(): Promise<unknown> {
    return this.until(
      () => this.#engine.pending.size === 0,
      (wake) => this.#untilSettled.add(wake),
    );
  }

  /** Call with every change of every variable. */
  changed(): void {
    if (this.#engine.pending.size > 0) return;
    for (const wake of this.#untilSettled) wake();
    this.#untilSettled.clear();
  }
}
