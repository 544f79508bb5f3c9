// Tells the page which cells there are, and how each stands.

import type { WrittenCell } from "../../../core/cells/cells.js";
import type { CellRef, CellState } from "../../../core/index.js";
import type { LiveNotebook } from "../../../core/notebook.js";
import type { Channel } from "../channel.js";
import { cloned, crossing, sendable } from "../clone.js";
import type { Outline, SentState, ToPage } from "../messages.js";

/** The most that goes along with a cell's status unasked, in bytes. */
const SMALL = 256;

export const valueCrossing = <T>(value: T, ref: CellRef): T =>
  crossing(
    value,
    `The value of "${ref}"`,
    "Show it with an <nb-cell> inside the notebook, export it, or ask for a cell that holds data",
    String(ref),
  );

/** A value that is not asked for goes if it is no larger than `most`. */
export function sentState(state: CellState, ref: CellRef, isAsked: boolean, most?: number): SentState {
  const { status, value, error } = state;
  if (status !== "fulfilled") return { status, error: error && sendable(error) };
  // Looking into an object would run its getters.
  if (!isAsked && !most && Object(value) === value && !(value instanceof Date)) return { status };
  try {
    return { status, value: [isAsked ? valueCrossing(value, ref) : cloned(value, most ?? SMALL)] };
  } catch (refusal) {
    return { status, refusal: isAsked ? sendable(refusal) : undefined };
  }
}

export class Reports {
  /** The cells that the page watches, by the watcher's id. */
  readonly held = new Map<number, CellRef>();
  /** The names that an override supplies, which can be read like cells. */
  readonly supplied = new Set<string>();
  isOutlineDue = true;

  readonly #notebook: LiveNotebook;
  readonly #channel: Channel<ToPage>;
  readonly #sent = new Map<CellRef, [CellState, isAsked: boolean]>();
  #keys: CellRef[] = [];
  #last = "";

  constructor(notebook: LiveNotebook, channel: Channel<ToPage>) {
    [this.#notebook, this.#channel] = [notebook, channel];
  }

  /** `taken` is the last batch that had anything in it to act on. */
  send(taken: number): void {
    const notebook = this.#notebook;
    if (this.isOutlineDue) {
      this.#channel.send("outline", this.#outline());
      this.#sent.clear();
      this.isOutlineDue = false;
    }
    const asked = new Set(Array.from(this.held.values(), (ref) => notebook.variableOf(ref)));
    const states = this.#keys.flatMap((key): [CellRef, SentState][] => {
      const [state, isAsked] = [notebook.peek(key), asked.has(notebook.variableOf(key))];
      const [before, wasAsked] = this.#sent.get(key) ?? [];
      if (state === before && (wasAsked || !isAsked)) return [];
      this.#sent.set(key, [state, isAsked]);
      return [[key, sentState(state, notebook.nameOf(key) ?? key, isAsked)]];
    });
    const pending = notebook.pendingCells();
    const rest = JSON.stringify([taken, pending]);
    if (states.length > 0 || rest !== this.#last) this.#channel.send("states", taken, states, pending);
    this.#last = rest;
  }

  #outline(): Outline {
    const notebook = this.#notebook;
    const [rows, { whole }] = [notebook.graph(), notebook];
    const sources = new Map(rows.map(({ index, source }) => [notebook.cellOf(index), source]));
    const numbers = new Map<WrittenCell | undefined, number>([[undefined, -1]]);
    const entries = new Map<unknown, Outline["entries"][number]>();
    const refs = [
      ...rows.flatMap(({ index, name, id }) => [index, name ?? index, id ?? index]),
      ...whole,
      ...this.supplied,
    ];
    for (const ref of new Set(refs)) {
      const [variable, cell] = [notebook.variableOf(ref), notebook.cellOf(ref)];
      if (!variable) continue;
      if (!numbers.has(cell)) numbers.set(cell, numbers.size - 1);
      if (!entries.has(variable))
        entries.set(variable, { refs: [], name: notebook.nameOf(ref), cell: numbers.get(cell)! });
      entries.get(variable)!.refs.push(ref);
    }
    this.#keys = Array.from(entries.values(), ({ refs }) => refs[0]!);
    const cells = [...numbers.keys()].flatMap((cell) =>
      cell ? { mode: cell.mode, pinned: cell.pinned, source: cell.text ?? sources.get(cell) ?? "" } : [],
    );
    return { rows, whole, entries: [...entries.values()], cells, inputs: notebook.inputNames.slice(1) };
  }
}
