// Runs in the page: times the first run of each cell.

import type { CellRef } from "../../core/index.js";
import type { LiveNotebook } from "../../core/notebook.js";
import {
  type Variable,
  inputsOf,
  isImplicit,
  isStandard,
  moduleOf,
  nameOf,
  sourceInfoOf,
} from "../../core/runtime/internals.js";
import { traceRuns } from "../../core/runtime/trace.js";
import { originOf } from "../../core/runtime/walk.js";

/** In milliseconds since the first cell was asked for. */
export interface Timing {
  /** Null for an anonymous cell. */
  name: string | null;
  /** Its place in the notebook. Null for a built-in, and for a cell of an imported notebook. */
  index: number | null;
  label: string;
  kind: "cell" | "imported" | "built-in";
  status: "pending" | "fulfilled" | "rejected";
  /** The labels of its inputs. */
  inputs: string[];
  queued: number;
  start: number;
  end: number;
  /** From `queued` to `start`: for its inputs, and for its turn. */
  waiting: number;
  /** From `start` to `end`: its own work, and whatever it awaits itself. */
  own: number;
  /** The part of `own` before it first returned, for which it held the page. */
  blocking: number;
}

export interface Trace {
  timings: Timing[];
  /** The labels along the chain of inputs that finished last. */
  criticalPath: string[];
  total: number;
}

interface Run {
  queued: number;
  start?: number;
  returned?: number;
  end?: number;
  status: Timing["status"];
}

declare const nbEmbedEvent: ((text: string) => void) | undefined;

export class Tracer {
  readonly #notebook: LiveNotebook;
  readonly #runs = new Map<Variable, Run>();

  constructor(notebook: LiveNotebook) {
    this.#notebook = notebook;
    const sample = notebook.variableOf(notebook.graph()[0]?.index ?? NaN);
    const tell = (variable: Variable, status: Run["status"]): void => {
      const name = sourceInfoOf(variable)?.unlisted ? undefined : notebook.labelOf(variable);
      if (name !== undefined && typeof nbEmbedEvent === "function")
        nbEmbedEvent(JSON.stringify({ name, status, time: Date.now() }));
    };
    if (!sample) return;
    traceRuns(sample, {
      pending: (variable) => {
        if (!this.#runs.has(variable))
          this.#runs.set(variable, { queued: performance.now(), status: "pending" });
        tell(variable, "pending");
      },
      around: (variable, work) => {
        const run = this.#runs.get(variable)!;
        if (run.status !== "pending") return work();
        run.start = performance.now();
        let result: { then?: unknown; next?: unknown } | undefined;
        try {
          return (result = work() as typeof result);
        } finally {
          run.returned = performance.now();
          // The runtime hears of a result only after other cells have had their turn.
          run.end = result?.then || result?.next ? undefined : run.returned;
        }
      },
      settled: (variable, status) => {
        const run = this.#runs.get(variable);
        if (run?.status === "pending") Object.assign(run, { status, end: run.end ?? performance.now() });
        tell(variable, status);
      },
    });
  }

  report(targets: CellRef[]): Trace {
    const now = performance.now();
    const first = [...this.#runs.values()][0]?.queued ?? now;
    const since = (time: number): number => Math.round((time - first) * 10) / 10;
    const indexes = new Map(
      this.#notebook.graph().map(({ index }) => [this.#notebook.variableOf(index), index]),
    );
    const [sample] = indexes.keys();

    const timings = new Map<Variable, Timing>();
    const labels = new Set<string>();
    for (const [variable, { queued, start = now, returned = start, end = now, status }] of this.#runs) {
      const isOwn = moduleOf(variable) === moduleOf(sample!) && !isImplicit(variable);
      const isBuiltin = isImplicit(variable) || isStandard(variable);
      // What only passes a value on, and the built-ins that are there at once, would crowd out the rest.
      if (originOf(variable) !== variable || (isBuiltin && end - start < 1 && returned === end)) continue;
      const known = this.#notebook.labelOf(variable) ?? nameOf(variable) ?? "anonymous";
      let label =
        typeof known === "number"
          ? `index ${known}`
          : sourceInfoOf(variable)?.unlisted
            ? `${known} (statements)`
            : known;
      while (labels.has(label)) label += "′";
      labels.add(label);
      const began = Math.min(start, end);
      const times = { queued: since(queued), start: since(began), end: since(end) };
      timings.set(variable, {
        name: /^cell /.test(nameOf(variable) ?? "cell ") ? null : nameOf(variable),
        index: indexes.get(variable) ?? null,
        label,
        kind: isOwn ? "cell" : isBuiltin ? "built-in" : "imported",
        status,
        inputs: [],
        ...times,
        waiting: since(first + began - queued),
        own: since(first + end - began),
        blocking: since(first + returned - start),
      });
    }

    const timed = (variables: readonly Variable[]): Variable[] =>
      variables.map(originOf).filter((each) => timings.has(each));
    for (const [variable, timing] of timings)
      timing.inputs = timed(inputsOf(variable)).map((input) => timings.get(input)!.label);
    const last = (variables: Variable[]): Variable | undefined =>
      variables.sort((a, b) => timings.get(b)!.end - timings.get(a)!.end)[0];
    const ends =
      targets.length > 0 ? timed(targets.map((ref) => this.#notebook.variableOf(ref)!)) : [...timings.keys()];
    const path = new Set<Variable>();
    for (let at = last(ends); at && !path.has(at); at = last(timed(inputsOf(at)))) path.add(at);
    const sorted = [...timings.values()].sort((a, b) => a.start - b.start);
    return {
      timings: sorted,
      criticalPath: [...path].reverse().map((each) => timings.get(each)!.label),
      total: sorted.reduce((most, { end }) => Math.max(most, end), 0),
    };
  }
}
