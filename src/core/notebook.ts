import type { Definition, SourceHost } from "../formats/definition.js";
import { definingError, loadDefinition } from "../formats/load.js";
import type { LibraryOptions } from "../library/options.js";
import { stemOf } from "../shared/cell-names.js";
import { NotebookError } from "../shared/error.js";
import { type CellFunction, type DefinedSource, type SourceOptions, checkDefinition } from "./api.js";
import { Builtins } from "./builtins/builtins.js";
import { type Cell, type CellInfo, Cells, type WrittenCell } from "./cells/cells.js";
import { type DisplayListener, Displays } from "./cells/displays.js";
import type { CellRef } from "./cells/names.js";
import { SourceCells } from "./cells/source-cells.js";
import type { SourceEdits } from "./cells/source-edits.js";
import { type CellListener, type CellState, IDLE, MISSING, States } from "./cells/states.js";
import { type WatchOptions, Watchers } from "./cells/watchers.js";
import { diagnose } from "./failures/explain.js";
import type { Input, Write } from "./overrides/input.js";
import { Overrides } from "./overrides/overrides.js";
import { Redefinitions } from "./overrides/redefinitions.js";
import { Engine, type Outcome, PENDING } from "./runtime/engine.js";
import { completeImport, isLoader } from "./runtime/imports.js";
import { type Variable, moduleOf, nameOf } from "./runtime/internals.js";
import { aliasesOf, parametersOf } from "./runtime/walk.js";
import { startEarly } from "./start-early.js";
import { withTimeout } from "./timeout.js";
import type { Control } from "./views/control.js";
import { Views } from "./views/views.js";
import { Waiting } from "./waiting.js";
import { type Callable, type WhatIfOptions, copyRow, copyRows, toCallable } from "./what-if/callable.js";
import { WhatIfLoader } from "./what-if/loader.js";
import type { CopyOptions, ShownCopy } from "./what-if/shown-copy.js";

export interface HostOptions extends LibraryOptions {
  /** What `width` measures when no shown cell uses it. Defaults to the page's body. */
  container?: Element | undefined;
  /** Hears of an override that turns out to be unusable. Defaults to `console.error`. */
  onError?: ((error: NotebookError) => void) | undefined;
  /** Hears when a person changes a view, and never of our own writes. `name` has no `viewof`. */
  onViewChange?: ((name: string, value: unknown, control: EventTarget) => void) | undefined;
}

/** A loaded notebook. Beside the members of `Notebook`, less their types for cells, it has the few members that the elements need. */
export class LiveNotebook {
  /** Called in the midst of any change to a cell, its state or its overrides, so they must only take note. They keep nothing running. */
  readonly changeListeners = new Set<() => void>();

  /** Whether any cell has been shown, watched or evaluated. */
  isUsed = false;

  readonly definition: Definition;

  readonly #options: HostOptions;
  readonly #disposal = new AbortController();
  readonly #engine: Engine;
  readonly #builtins: Builtins;
  readonly #cells: Cells;
  readonly #views: Views;
  readonly #overrides: Overrides;
  readonly #watchers: Watchers;
  readonly #whatIfs: WhatIfLoader;
  readonly #displays: Displays;
  readonly #states: States;
  readonly #waiting: Waiting;
  readonly #sourceCells = new SourceCells(() => {
    this.#assertLive();
    const [engine, cells, overrides] = [this.#engine, this.#cells, this.#overrides];
    return { engine, cells, overrides, source: this.#sourceHost, changed: () => this.#cellsChanged() };
  });
  /** Made when the first source cell is defined. */
  #source: SourceHost | undefined;
  readonly #redefinitions = new Redefinitions((name, value) => this.override(name, { value }));
  /** Whether cells were defined or shown since the last computation, which may leave no mark on the engine. */
  #mustLookAgain = false;

  constructor(definition: Definition, options: HostOptions) {
    const { define, url, base, bundled } = (this.definition = definition);
    this.#options = options;
    const engine = (this.#engine = new Engine({
      global: (name) => this.#builtins.global(name),
      fileAttachments: (files) => this.#builtins.fileAttachments(files, url),
      source: () => this.#sourceHost,
      notebookFor: (cell, shared) =>
        shared && shared === this.#whatIfs.engine ? this.#whatIfs.engine.forCell(cell) : shared,
      beforeCompute: () => this.#beforeCompute(),
      diagnose: (variable, error) => diagnose(definition, this.#engine, variable, error),
      changed: (variable, outcome) => this.#changed(variable, outcome),
    }));
    this.#builtins = new Builtins(
      engine,
      { ...options, base, bundled, isImported: !url && !bundled },
      options.container,
      () => this.#whatIfs.load(),
      this.#disposal.signal,
    );
    try {
      this.#cells = new Cells(engine, engine.load(define));
    } catch (cause) {
      engine.dispose();
      throw definingError(url, cause);
    }
    this.#views = new Views(engine, {
      built: (view) => this.#overrides.through(view).forEach((override) => override.moveView(view)),
      moved: (view, value) => this.#overrides.through(view).forEach((override) => override.viewMoved(value)),
      movedByPerson: (view, value, control) => this.#announceView(view, value, control),
    });
    this.#overrides = new Overrides(engine, this.#cells, this.#views, () => this.#whatIfs.load());
    this.#watchers = new Watchers(engine, this.#cells, (ref) => this.peek(ref));
    this.#displays = new Displays(engine, this.#cells);
    this.#states = new States(this.#cells, (variable) => this.#whatIfs.sourceOf(variable));
    this.#waiting = new Waiting(engine, this.#views, this.#sourceCells, this.#disposal.signal);
    this.#whatIfs = new WhatIfLoader({
      engine,
      cells: this.#cells,
      overrides: this.#overrides,
      signal: this.#disposal.signal,
      current: () => this.#waiting.until(() => true),
      report: options.onError ?? console.error,
    });
  }

  async value(name: CellRef): Promise<unknown> {
    let wake = (): void => {};
    const stop = this.watch(name, () => wake());
    try {
      const read = (): CellState | false => {
        const state = this.peek(name);
        return state.status !== "pending" && state;
      };
      const { status, value, error } = await this.#waiting.until(read, (resolve) => (wake = resolve));
      if (status === "fulfilled") return value;
      throw error ?? this.unknownCell(name);
    } finally {
      stop();
    }
  }

  watch(name: CellRef, listener: CellListener, options?: WatchOptions): () => void {
    this.#assertLive();
    this.isUsed = true;
    const shownChanged = (): void => {
      if (!options?.node) return;
      this.#mustLookAgain = true;
      this.#engine.schedule();
    };
    const stop = this.#watchers.add(name, listener, options);
    shownChanged();
    return () => {
      stop();
      shownChanged();
    };
  }

  peek(name: CellRef): CellState {
    const variable = this.#cells.find(name);
    if (!variable) return MISSING;
    if (this.#disposal.signal.aborted) return IDLE;
    // Only a value can be outdated by a write. Applying sooner would guess at views that are yet to be shown.
    if (this.#overrides.due && (this.#engine.outcomeOf(variable) ?? PENDING) !== PENDING)
      this.#overrides.apply();
    return this.#states.of(variable, this.#engine.outcomeOf(variable));
  }

  has(name: string): boolean {
    return this.#cells.count(name) > 0;
  }

  graph(): CellInfo[] {
    return this.#cells.graph();
  }

  redefine(name: string | Record<string, unknown>, value?: unknown): void {
    this.#redefinitions.set(name, value);
  }

  reset(name?: string): void {
    this.#redefinitions.reset(name);
  }

  define(name: string, dependencies: readonly string[], compute: CellFunction): void {
    this.#assertLive();
    checkDefinition(name, dependencies, compute);
    this.#overrides.lift(name);
    this.#cells.define(name, dependencies, compute);
    this.#cellsChanged();
  }

  defineSource(text: string, options?: SourceOptions): Promise<DefinedSource> {
    return this.edit((edits) => edits.define(text, options));
  }

  undefine(name: string): void {
    this.#overrides.lift(name);
    this.#cells.undefine(name);
    this.#cellsChanged();
  }

  evaluate(name: CellRef, overrides: object = {}, options?: WhatIfOptions): Promise<unknown> {
    this.isUsed = true;
    return this.#whatIfs.ask(name, overrides, copyRow, options);
  }

  sweep(name: CellRef, rows: Iterable<object>, options?: WhatIfOptions): Promise<unknown[]> {
    this.isUsed = true;
    return this.#whatIfs.ask(name, rows, copyRows, options) as Promise<unknown[]>;
  }

  callable(name: CellRef): Callable {
    return toCallable(
      (overrides, options) => this.evaluate(name, overrides, options),
      () => parametersOf(name, this.#cells.names, (ref) => this.#cells.find(ref)),
      (parameter) => this.value(parameter),
    );
  }

  async settled({ timeout }: { timeout?: number } = {}): Promise<void> {
    await withTimeout(this.#waiting.settled(), timeout, () => this.pendingCells());
  }

  dispose(): void {
    this.#engine.dispose();
    this.#views.dispose();
    this.#watchers.clear();
    this.#disposal.abort(
      new NotebookError("disposed", "The notebook was disposed. Open it again to use it."),
    );
  }

  /** Adds a write beside `redefine`'s, and returns the function that takes it away. The latest write wins. */
  override(name: string, write: Input | Write): () => void {
    this.#assertLive();
    const takeBack = this.#overrides.add(name, { onError: this.#options.onError ?? console.error, ...write });
    // Later, since one write often takes the place of another.
    const rebind = (): void => void (this.has(name) || queueMicrotask(() => this.#watchers.rebind()));
    rebind();
    return () => (takeBack(), rebind());
  }

  /** Changes the cells that are given as source, after any such change before. Calls that read wait for it. */
  edit<T>(change: (edits: SourceEdits) => Promise<T>): Promise<T> {
    return this.#sourceCells.edit(change);
  }

  /** Holds every answer back until an element's code has come, so that the element is never behind them. */
  waitFor(code: Promise<unknown>): void {
    this.#waiting.waitFor(code);
  }

  /** Tells an element what the source cell that declares a name displays. Call before `watch`. */
  watchDisplays(name: CellRef, node: Element, listener: DisplayListener): () => void {
    return this.#displays.add(name, node, listener);
  }

  /** The cells that `cells="*"` shows. */
  get whole(): CellRef[] {
    return this.#cells.whole;
  }

  get allCells(): Cell[] {
    return this.#cells.all;
  }

  labelOf(variable: Variable): CellRef | undefined {
    return this.#cells.labelOf(this.#whatIfs.sourceOf(variable));
  }

  variableOf(ref: CellRef): Variable | undefined {
    return this.#cells.find(ref);
  }

  /** The same object for every name and index of one cell. */
  cellOf(ref: CellRef): WrittenCell | undefined {
    return this.#cells.cellOf(ref);
  }

  /** Starts a live copy of a cell, for an element that shows it under overrides of its own. */
  copy(name: CellRef, options: CopyOptions): ShownCopy {
    return this.#whatIfs.show(name, options);
  }

  isOverridden(name: string): boolean {
    return this.writesOf(name).length > 0;
  }

  /** Oldest first. */
  writesOf(name: string): readonly Write[] {
    return this.#overrides.writesOf(name);
  }

  /** The value that the notebook gave a control. */
  initialOf(control: Control): unknown {
    return this.#views.initial.get(control);
  }

  /** The name that the attribute `input-<spelling>` overrides. */
  matchInput(spelling: string): string {
    return this.#overrides.match(spelling);
  }

  /** What can be overridden, in the order in which an attribute is matched. */
  get inputNames(): string[][] {
    return this.#overrides.names;
  }

  /** Changes options of a running notebook. The cells that use them compute again. */
  configure(options: LibraryOptions): void {
    this.#builtins.configure(options);
  }

  /** While paused, generators stand still. */
  set paused(paused: boolean) {
    this.#engine.frames.paused = paused;
  }

  /** Aborts when the notebook is disposed. */
  get disposal(): AbortSignal {
    return this.#disposal.signal;
  }

  nameOf(ref: CellRef): string | undefined {
    const variable = this.#cells.find(ref);
    const name = variable ? this.#cells.refOf(variable) : ref;
    return typeof name === "string" ? name : undefined;
  }

  unknownCell(name: CellRef, subject?: string): NotebookError {
    return this.#cells.missing(name, subject);
  }

  pendingCells(): CellRef[] {
    return [...new Set([...this.#engine.pending].flatMap((variable) => this.labelOf(variable) ?? []))];
  }

  get #sourceHost(): SourceHost {
    return (this.#source ??= {
      main: this.definition,
      library: this.#builtins.library,
      builtin: (key, name, make) => this.#builtins.forSource(key, name, make),
      load: loadDefinition,
      instantiate: (define) => this.#engine.instantiate(define),
      moduleOf,
      frame: this.#engine.frames.request,
      isCopy: (variable) => !variable || !nameOf(variable),
      display: (variable, values) => this.#displays.show(variable, values),
    });
  }

  #followDisplays(): void {
    if (this.#source && this.#engine.reshaped) this.#displays.update();
  }

  #cellsChanged(): void {
    this.#mustLookAgain = true;
    this.#watchers.rebind();
  }

  #assertLive(): void {
    this.#disposal.signal.throwIfAborted();
  }

  #beforeCompute(): void {
    // What is displayed decides which views are in use, and an override or a copy can change what is displayed.
    this.#followDisplays();
    this.#overrides.apply();
    this.#whatIfs.engine?.beforeCompute(this.#engine.reshaped || this.#mustLookAgain);
    this.#followDisplays();
    const changed = this.#engine.reshaped || this.#mustLookAgain;
    this.#builtins.followWidth((variables) => this.#watchers.nodesOf(variables), changed);
    this.#mustLookAgain = false;
    for (const listener of this.changeListeners) listener();
  }

  #changed(variable: Variable, outcome: Outcome | undefined): void {
    if (outcome === PENDING) startEarly(variable, this.#builtins.library);
    if (outcome?.status === "fulfilled" && isLoader(variable))
      completeImport(this.#engine, variable, outcome.value);
    for (const listener of this.changeListeners) listener();
    this.#views.changed(variable, outcome);
    this.#displays.changed(variable, outcome);
    this.#whatIfs.engine?.changed(variable, outcome);
    if (outcome) this.#watchers.notify(variable, () => this.#states.of(variable, outcome));
    this.#waiting.changed();
  }

  #announceView(view: Variable, value: unknown, control: Control): void {
    for (const alias of aliasesOf(view)) {
      const name = this.#cells.refOf(alias);
      if (typeof name === "string") this.#options.onViewChange?.(stemOf(name, "viewof"), value, control);
    }
  }
}
