// The `Notebook` built-in, through which a cell asks about other cells.

import { NotebookError } from "../../shared/error.js";
import type { CellState } from "../cells/states.js";
import { type Variable, definitionOf, inputsOf, nameOf } from "../runtime/internals.js";
import { originOf, parametersOf, reach } from "../runtime/walk.js";
import { type WhatIfOptions, copyRow, copyRows, toCallable } from "./callable.js";
import type { Asker, Evaluation, Question } from "./evaluation.js";
import type { WhatIfHost } from "./host.js";
import { type Scope, scopeAround } from "./scope.js";
import type { Settled, SharedCells } from "./shared-cells.js";

type Ask = (question: Question, rows: object, options?: WhatIfOptions) => Promise<unknown>;

/** What one running cell has asked. */
interface Asked {
  /** Each says whether an answer of this run is still true, by what it is about. */
  answers: Map<unknown, () => boolean>;
  /** What this run has asked about, which is as good as an input when looking for loops. */
  targets: Set<Variable>;
  /** Kept from run to run, or a rerun would restart the very cells whose change it is answering. */
  kept: Set<Variable>;
  /** What the cell was when it asked. One that has since been overridden no longer cares. */
  definition: unknown;
}

/** The overrides of the shown copy that a cell is in. The same object for as long as they are of the same names. */
export type Inherited = () => Asker["inherited"];

/** The live cells that have asked something. Each is run again when an answer no longer holds. */
export class Askers {
  readonly #host: WhatIfHost;
  readonly #shared: SharedCells;
  readonly #ask: Ask;
  readonly #cells = new Map<Variable, Asked>();
  readonly #notes = new WeakMap<Asker, Note>();

  constructor(host: WhatIfHost, shared: SharedCells, ask: Ask) {
    this.#host = host;
    this.#shared = shared;
    this.#ask = ask;
  }

  /** `Notebook` for one run of a live cell, which is a copy of `source` or that itself. */
  forCell(cell: Variable, source: Variable, inherited: Inherited): object {
    return this.#builtin(source, this.#start(cell, source, inherited));
  }

  /** A control of its own for a live cell, off the page. The cell runs again when that would be another. */
  async buildControl(cell: Variable, view: Variable, inherited: Inherited): Promise<unknown> {
    const scope = { ...scopeAround(this.#host, view), find: () => originOf(view) };
    const asker = this.#start(cell, cell, inherited);
    return this.#ask({ scope, ref: 0, asker, isFresh: true }, {});
  }

  #start(cell: Variable, source: Variable, inherited: Inherited): Asker {
    const asked = {
      definition: definitionOf(cell),
      answers: new Map<unknown, () => boolean>(),
      targets: new Set<Variable>(),
      kept: this.#cells.get(cell)?.kept ?? new Set(),
    };
    this.#cells.set(cell, asked);
    const note: Note = (about, holds, keep) => {
      if (this.#cells.get(cell) !== asked) return;
      asked.answers.set(about, holds);
      if (keep && !asked.kept.has(keep)) this.#shared.keep(keep);
      if (keep) asked.kept.add(keep);
      // It may have changed already, while the rest of the answer was being computed.
      if (!holds()) this.#host.engine.schedule();
    };
    const overrides = inherited();
    note(inherited, () => inherited() === overrides);
    return this.#asker(note, overrides, (target, plan) => {
      const next = (variable: Variable): Variable[] =>
        plan.overridden.has(variable)
          ? []
          : [...inputsOf(variable), ...(this.#cells.get(variable)?.targets ?? [])];
      if (!plan.overridden.has(cell) && reach(target, next).has(cell)) throw askingOneself(source, target);
      asked.targets.add(target);
    });
  }

  /** `Notebook` for a cell copied by a what-if. Its questions are asked under that what-if's overrides. */
  forCopy(cell: Variable, evaluation: Evaluation): object {
    const outer = evaluation.question.asker;
    const note = (outer && this.#notes.get(outer)) ?? ((): void => {});
    const check: Asker["check"] = (target, plan) => {
      outer?.check(target, plan);
      if (plan.upstream.has(cell) && !plan.overridden.has(cell)) throw askingOneself(cell, target);
    };
    return this.#builtin(cell, this.#asker(note, evaluation.values, check));
  }

  /** Call before each computation. */
  restartOutdated(): void {
    for (let found = true; found;) {
      found = false;
      for (const [cell, { answers, targets, definition }] of this.#cells) {
        if (definitionOf(cell) !== definition) this.stopped(cell);
        if (!this.#cells.has(cell) || [...answers.values()].every((holds) => holds())) continue;
        answers.clear();
        targets.clear();
        this.#host.engine.restart(cell);
        // Its own answer is now outdated for any cell that asked about it.
        found = true;
      }
    }
  }

  stopped(cell: Variable): void {
    for (const variable of this.#cells.get(cell)?.kept ?? []) this.#shared.letGo(variable);
    this.#cells.delete(cell);
  }

  #asker(note: Note, inherited: Asker["inherited"], check: Asker["check"]): Asker {
    const used = (variable: Variable, outcome?: Settled): void => {
      const definition = definitionOf(variable);
      if (outcome) note(outcome, () => this.#host.engine.outcomeOf(variable) === outcome, variable);
      else note(variable, () => definitionOf(variable) === definition);
    };
    const asker = { check, used, inherited };
    this.#notes.set(asker, note);
    return asker;
  }

  #builtin(cell: Variable, asker: Asker): object {
    const note = this.#notes.get(asker)!;
    const around = scopeAround(this.#host, cell);
    const scope: Scope = {
      ...around,
      find(ref) {
        const found = around.find(ref);
        note(ref, () => around.find(ref) === found);
        return found;
      },
    };

    const sweep = async (ref: string, rows: Iterable<object>, options?: WhatIfOptions): Promise<unknown> =>
      this.#ask({ scope, ref, asker }, copyRows(rows), options);
    const evaluate = async (
      name: string,
      overrides: object = {},
      options?: WhatIfOptions,
    ): Promise<unknown> => this.#ask({ scope, ref: name, asker }, copyRow(overrides), options);
    const has = (name: string): boolean => scope.find(name) !== undefined;
    const parameters = (name: string): string[] =>
      parametersOf(name, scope.names(), (each) => around.find(each));
    return {
      evaluate,
      sweep,
      has,
      callable: (name: string) =>
        toCallable(
          (overrides, options) => evaluate(name, overrides, options),
          () => parameters(name),
          evaluate,
        ),
      state: async (name: string): Promise<CellState> =>
        evaluate(name).then(
          (value) => ({ status: "fulfilled", value }),
          (error: NotebookError) => (has(name) ? { status: "rejected", error } : { status: "missing" }),
        ),
    };
  }
}

/** Records that an answer is true while `holds`, and that it needs a live variable kept running. */
type Note = (about: unknown, holds: () => boolean, keep?: Variable) => void;

function askingOneself(cell: Variable, target: Variable): NotebookError {
  const [asker, name] = [nameOf(cell) ? `"${nameOf(cell)}"` : "A cell", nameOf(target)];
  const subject = target === cell ? "itself" : `"${name}", which needs it in turn`;
  const message = `${asker} asks Notebook about ${subject}. A cell cannot wait for its own value; ask from another cell.`;
  return new NotebookError("cell", message, { cell: nameOf(cell) ?? undefined });
}
