// A notebook that runs in a frame, as the page's scripts and elements see it.

import {
  type CellFunction,
  type DefinedSource,
  type SourceOptions,
  checkDefinition,
} from "../../../core/api.js";
import type { CellInfo, WrittenCell } from "../../../core/cells/cells.js";
import { type CellRef, duplicateCell, unknownCell } from "../../../core/cells/names.js";
import { type CellListener, type CellState, IDLE } from "../../../core/cells/states.js";
import { tell } from "../../../core/cells/watchers.js";
import type { Input, Write } from "../../../core/overrides/input.js";
import { Redefinitions } from "../../../core/overrides/redefinitions.js";
import { PENDING } from "../../../core/runtime/engine.js";
import { abortable, withTimeout } from "../../../core/timeout.js";
import {
  type Callable,
  type WhatIfOptions,
  copyRow,
  copyRows,
  toCallable,
} from "../../../core/what-if/callable.js";
import type { LibraryOptions } from "../../../library/options.js";
import { NotebookError } from "../../../shared/error.js";
import { nextSerial } from "../../../shared/serial.js";
import type { ShownCell } from "../../cell/figure/shown-cell.js";
import type { FramedCell, PageEdits, SandboxedNotebook, Synced } from "../../owner/sandboxed.js";
import type { Channel } from "../channel.js";
import { crossing, received } from "../clone.js";
import type { ToFrame } from "../messages.js";
import { PageCells } from "./cells.js";
import { Links } from "./links.js";
import { Mirror } from "./mirror.js";
import { Writes, overrideCrossing } from "./writes.js";

/** What the notebook needs of the sandbox that holds it. */
export interface Holder {
  readonly disposal: AbortController;
  configure(options: LibraryOptions): void;
  onError: (error: NotebookError) => void;
}

export class RemoteNotebook implements SandboxedNotebook {
  readonly changeListeners = new Set<() => void>();
  readonly mirror = new Mirror();
  readonly writes: Writes;
  readonly cells: PageCells;
  readonly links: Links;
  /** The functions of `define`, which stay in the page and are called from the frame. */
  readonly functions = new Map<string, CellFunction>();
  isUsed = false;
  /** A frame that leaves the page ends, so there is nothing to pause. */
  paused = false;

  readonly #channel: Channel<ToFrame>;
  readonly #holder: Holder;
  readonly #redefinitions = new Redefinitions((name, value) => this.override(name, { value }));
  readonly #watchers = new Set<{ ref: CellRef; listener: CellListener; told?: CellState }>();
  readonly #awaited = new Set<Promise<unknown>>();

  constructor(channel: Channel<ToFrame>, holder: Holder) {
    [this.#channel, this.#holder] = [channel, holder];
    this.writes = new Writes(channel);
    this.cells = new PageCells(channel, this.mirror);
    this.links = new Links(channel);
  }

  async value(name: CellRef): Promise<unknown> {
    this.isUsed = true;
    const value = await this.#channel.ask("value", name);
    if (!this.mirror.isOutdated(name)) this.mirror.offer(name, value);
    await this.#caughtUp();
    return value;
  }

  watch(ref: CellRef, listener: CellListener): () => void {
    this.disposal.throwIfAborted();
    this.isUsed = true;
    const [id, watcher] = [nextSerial(), { ref, listener }];
    this.#watchers.add(watcher);
    this.#channel.send("hold", id, ref);
    this.#tell(watcher);
    return () => void (this.#watchers.delete(watcher) && this.#channel.send("end", id));
  }

  peek(name: CellRef): CellState {
    const { peeked } = this.mirror.stateOf(name);
    if (this.disposal.aborted) return this.mirror.find(name) ? IDLE : peeked;
    return peeked === IDLE && [...this.#watchers].some(({ ref }) => ref === name) ? PENDING : peeked;
  }

  has(name: string): boolean {
    return Boolean(this.cellOf(name));
  }

  graph(): CellInfo[] {
    return structuredClone(this.mirror.rows);
  }

  redefine(name: string | Record<string, unknown>, value?: unknown): void {
    this.#redefinitions.set(name, value);
  }

  reset(name?: string): void {
    this.#redefinitions.reset(name);
  }

  define(name: string, dependencies: readonly string[], compute: CellFunction): void {
    this.disposal.throwIfAborted();
    checkDefinition(name, dependencies, compute);
    this.functions.set(name, compute);
    this.#channel.send("define", name, [...dependencies]);
    this.mirror.noteDefinition(name, this.#nextBatch, dependencies);
    this.changed();
  }

  async defineSource(text: string, options?: SourceOptions): Promise<DefinedSource> {
    const given = crossing([text, options] as const, "The cell's source", "Give text");
    const { names, error } = Object(await this.#channel.ask("defineSource", ...given)) as Record<
      string,
      unknown
    >;
    return {
      names: Array.isArray(names) ? names.filter((name) => typeof name === "string") : [],
      error: error ? received(error) : undefined,
    };
  }

  undefine(name: string): void {
    this.functions.delete(name);
    this.#channel.send("undefine", name);
    this.mirror.noteDefinition(name, this.#nextBatch);
    this.changed();
  }

  async evaluate(name: CellRef, overrides: object = {}, options?: WhatIfOptions): Promise<unknown> {
    return (await this.sweep(name, [copyRow(overrides)], options))[0];
  }

  async sweep(name: CellRef, rows: Iterable<object>, { signal }: WhatIfOptions = {}): Promise<unknown[]> {
    this.isUsed = true;
    const sent = copyRows(rows).map((row) =>
      Object.fromEntries(
        Object.entries(row).map(([key, value]) => [key, overrideCrossing<unknown>(value, key)]),
      ),
    );
    const id = nextSerial();
    try {
      const values = await abortable(this.#channel.ask("sweep", id, name, sent), signal);
      if (Array.isArray(values) && values.length === sent.length) return values as unknown[];
      throw new NotebookError("format", "The sandbox did not send a value for each row.");
    } finally {
      if (signal?.aborted) this.#channel.send("end", id);
    }
  }

  callable(name: CellRef): Callable {
    const isParameter = (each: string): boolean =>
      !each.includes(" ") && each !== this.nameOf(name) && this.mirror.upstreamOf(name).has(each);
    return toCallable(
      (overrides, options) => this.evaluate(name, overrides, options),
      () => this.mirror.names.filter(isParameter),
      (parameter) => this.value(parameter),
    );
  }

  async settled({ timeout }: { timeout?: number } = {}): Promise<void> {
    const settled = this.#channel.ask("settled").then(() => this.#caughtUp());
    await withTimeout(settled, timeout, () => this.pendingCells());
  }

  dispose(): void {
    this.#watchers.clear();
    this.#holder.disposal.abort(
      new NotebookError("disposed", "The notebook was disposed. Open it again to use it."),
    );
  }

  override(name: string, write: Input | Write): () => void {
    this.disposal.throwIfAborted();
    if (this.mirror.names.filter((each) => each === name).length > 1) throw duplicateCell(name);
    if (!this.mirror.canOverride(name)) throw this.unknownCell(name);
    const takeBack = this.writes.add(name, { onError: this.#holder.onError, ...write });
    const note = (): void => this.mirror.noteChange(this.nameOf(name) ?? name, this.#nextBatch);
    note();
    return () => void (takeBack() && note());
  }

  edit<T>(change: (edits: PageEdits) => Promise<T>): Promise<T> {
    const NAMES = ["id", "type", "output", "database", "src", "hidden", "pinned"];
    return change({
      setPage: (scripts) =>
        this.#channel.ask(
          "setPage",
          scripts.map((script) => ({
            attributes: Object.fromEntries(
              NAMES.map((name) => [name, script.getAttribute(name)!] as const).filter(
                ([, value]) => value !== null,
              ),
            ),
            text: script.textContent ?? "",
          })),
        ),
    });
  }

  show(cell: ShownCell, listener: CellListener): FramedCell {
    this.isUsed = true;
    return this.cells.add(cell, listener);
  }

  sync(name: string, key: string, isFedSecret: () => boolean): Synced {
    return this.links.sync(name, key, isFedSecret);
  }

  waitFor(code: Promise<unknown>): void {
    this.#awaited.add(code);
    void code.then(() => this.#awaited.delete(code));
  }

  get whole(): CellRef[] {
    return this.mirror.whole;
  }

  get disposal(): AbortSignal {
    return this.#holder.disposal.signal;
  }

  cellOf(ref: CellRef): WrittenCell | undefined {
    return this.mirror.find(ref)?.cell;
  }

  nameOf(ref: CellRef): string | undefined {
    const entry = this.mirror.find(ref);
    return entry ? entry.name : typeof ref === "string" ? ref : undefined;
  }

  isOverridden(name: string): boolean {
    return this.writes.has(name);
  }

  matchInput(spelling: string): string {
    return this.mirror.matchInput(spelling);
  }

  configure(options: LibraryOptions): void {
    this.#holder.configure(options);
  }

  unknownCell(name: CellRef, subject?: string): NotebookError {
    return unknownCell(name, this.mirror.names, subject);
  }

  pendingCells(): CellRef[] {
    return this.mirror.pending;
  }

  /** Call when the mirror has changed. */
  changed(): void {
    for (const listener of this.changeListeners) listener();
    for (const watcher of [...this.#watchers]) if (this.#watchers.has(watcher)) this.#tell(watcher);
  }

  get #nextBatch(): number {
    return this.#channel.posted + 1;
  }

  #tell(watcher: { ref: CellRef; listener: CellListener; told?: CellState }): void {
    const { watched } = this.mirror.stateOf(watcher.ref);
    // It runs as soon as the frame hears of this watcher.
    const state = watched === IDLE ? PENDING : watched;
    if (state !== watcher.told) tell(watcher.listener, (watcher.told = state));
  }

  async #caughtUp(): Promise<void> {
    while (this.#awaited.size > 0) await Promise.all(this.#awaited);
  }
}
