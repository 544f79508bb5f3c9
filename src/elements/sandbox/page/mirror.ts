// What the page knows of the frame's cells, so that `has`, `peek` and `graph` need not ask.

import type { CellInfo, WrittenCell } from "../../../core/cells/cells.js";
import { functionBody } from "../../../core/cells/function-body.js";
import { type CellRef, matchInput } from "../../../core/cells/names.js";
import { type CellState, IDLE, MISSING } from "../../../core/cells/states.js";
import { PENDING } from "../../../core/runtime/engine.js";
import { received } from "../clone.js";
import type { Outline, SentState } from "../messages.js";

interface Entry {
  /** What the frame calls it in a report. */
  key: CellRef;
  name: string | undefined;
  cell: WrittenCell | undefined;
}

/** A state as `peek` gives it, and as a watcher gets it, for whom a value has to have crossed. */
export interface Known {
  peeked: CellState;
  watched: CellState;
}

export function knownOf({ status, value, error, refusal }: SentState, ref: CellRef): Known {
  const both = (state: CellState): Known => ({ peeked: state, watched: state });
  if (status === "rejected") return both({ status, error: received(error) });
  if (status !== "fulfilled") return both({ missing: MISSING, idle: IDLE, pending: PENDING }[status]);
  if (value) return both({ status, value: value[0] });
  const advice = `the value of "${ref}" is in the sandbox. Ask for it with value() or watch().`;
  const peeked = Object.defineProperty({ status }, "value", {
    get: () => void console.warn(`nb-embed: ${advice}`),
  });
  return {
    peeked: peeked as CellState,
    watched: refusal ? { status: "rejected", error: received(refusal) } : PENDING,
  };
}

export class Mirror {
  rows: CellInfo[] = [];
  whole: CellRef[] = [];
  pending: CellRef[] = [];

  #inputs: string[][] = [];
  #entries = new Map<CellRef, Entry>();
  readonly #states = new Map<CellRef, Known>();
  /** By name, the batch in which the page last changed it. Until the frame has taken that, what depends on it is pending. */
  readonly #changed = new Map<string, number>();
  /** Likewise for the cells that the page has defined, or with no dependencies removed. */
  readonly #defined = new Map<string, [batch: number, dependencies?: readonly string[]]>();
  readonly #upstream = new Map<CellRef, Set<string>>();
  #last: Outline | undefined;

  get names(): string[] {
    return this.rows.flatMap(({ name }) => name ?? []);
  }

  setOutline(outline: Outline): void {
    const cells = outline.cells.map(({ mode, pinned, source }) => ({
      text: mode ? source : functionBody(source),
      mode: mode ?? "js",
      pinned,
    }));
    this.#entries = new Map(
      outline.entries.flatMap(({ refs, name, cell }) => {
        const entry = { key: refs[0]!, name, cell: cells[cell] };
        return refs.map((ref) => [ref, entry] as const);
      }),
    );
    [this.#last, this.rows, this.whole, this.#inputs] = [
      outline,
      outline.rows,
      outline.whole,
      outline.inputs,
    ];
    for (const [name, [, dependencies]] of this.#defined) this.#suppose(name, dependencies);
    this.#upstream.clear();
  }

  setStates(taken: number, states: [CellRef, SentState][], pending: CellRef[]): void {
    this.pending = pending;
    for (const [name, batch] of this.#changed) if (batch <= taken) this.#changed.delete(name);
    const before = this.#defined.size;
    for (const [name, [batch]] of this.#defined) if (batch <= taken) this.#defined.delete(name);
    if (this.#defined.size < before) this.setOutline(this.#last!);
    for (const [key, state] of states) if (this.#entries.has(key)) this.#states.set(key, knownOf(state, key));
  }

  /** Keeps a value that has crossed by another way. */
  offer(ref: CellRef, value: unknown): void {
    const { key } = this.#entries.get(ref) ?? {};
    const { peeked, watched } = this.#states.get(key!) ?? {};
    if (peeked?.status === "fulfilled" && peeked !== watched)
      this.#states.set(key!, knownOf({ status: "fulfilled", value: [value] }, ref));
  }

  noteChange(name: string, batch: number): void {
    this.#changed.set(name, batch);
  }

  noteDefinition(name: string, batch: number, dependencies?: readonly string[]): void {
    this.#defined.set(name, [batch, dependencies]);
    this.noteChange(name, batch);
    this.#suppose(name, dependencies);
    this.#upstream.clear();
  }

  find(ref: CellRef): Entry | undefined {
    return this.#entries.get(ref);
  }

  stateOf(ref: CellRef): Known {
    const entry = this.find(ref);
    const known = entry && this.#states.get(entry.key);
    if (!known) return knownOf({ status: entry ? "idle" : "missing" }, ref);
    return known.peeked !== IDLE && this.isOutdated(ref) ? knownOf({ status: "pending" }, ref) : known;
  }

  /** Whether the page has made a change that reaches the cell, and that the frame has yet to answer. */
  isOutdated(ref: CellRef): boolean {
    return [...this.#changed.keys()].some((name) => this.upstreamOf(ref).has(name));
  }

  /** The names that it needs, and its own. */
  upstreamOf(ref: CellRef): Set<string> {
    if (this.#upstream.has(ref)) return this.#upstream.get(ref)!;
    const entry = this.find(ref);
    const byName = new Map(this.rows.map((row) => [row.name, row]));
    const own = this.rows.filter(({ index }) => {
      const other = this.find(index);
      // A source cell with several names has no row for itself.
      return entry?.name === undefined ? other?.cell === entry?.cell : other === entry;
    });
    const found = new Set([entry?.name ?? [], ...own.map(({ dependencies }) => dependencies)].flat());
    for (const name of found) for (const each of byName.get(name)?.dependencies ?? []) found.add(each);
    this.#upstream.set(ref, found);
    return found;
  }

  matchInput(spelling: string): string {
    return matchInput(spelling, [this.names, ...this.#inputs]);
  }

  canOverride(name: string): boolean {
    return this.#entries.has(name) || this.#inputs.some((names) => names.includes(name));
  }

  /** Takes a definition for made. */
  #suppose(name: string, dependencies: readonly string[] | undefined): void {
    const old = this.rows.find((row) => row.name === name);
    const index = old?.index ?? this.rows.reduce((most, row) => Math.max(most, row.index + 1), 0);
    if (!dependencies) {
      this.rows = this.rows.filter((row) => row.name !== name);
      this.whole = this.whole.filter((ref) => ref !== name);
      for (const ref of old ? [name, index] : []) this.#entries.delete(ref);
      return;
    }
    const row: CellInfo = {
      name,
      index,
      kind: "cell",
      dependencies: [...dependencies],
      displayed: true,
      source: "",
    };
    this.rows = old ? this.rows.map((each) => (each === old ? row : each)) : [...this.rows, row];
    const entry = { key: index, name, cell: { text: "", mode: "js" } };
    for (const ref of [name, index]) this.#entries.set(ref, entry);
  }
}
