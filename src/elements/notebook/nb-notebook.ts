import type { CSSResultGroup, PropertyValues, ReactiveElement } from "@lit/reactive-element";
import { type CellFunction, type Notebook, checkDefinition } from "../../core/api.js";
import type { AnyCells, CellName, CellValue, Inputs } from "../../core/cell-types.js";
import type {
  CellInfo,
  CellListener,
  CellRef,
  CellState,
  DefinedSource,
  NotebookModule,
  SourceOptions,
  WatchOptions,
} from "../../core/index.js";
import type { AnyNotebook } from "../owner/sandboxed.js";
import { abortable, withTimeout } from "../../core/timeout.js";
import { type Callable, type WhatIfOptions, copyRows, toCallable } from "../../core/what-if/callable.js";
import { DeferrableElement } from "../base/deferrable.js";
import { attributeFor } from "../base/is-on.js";
import type { Words } from "../cell/figure/words.js";
import { Owner } from "../owner/owner.js";
import type { NotebookStatus, Session } from "../owner/session.js";
import { slipsOfNotebook } from "../slips/controller.js";
import { hostStyles } from "../styles/defaults.js";
import { CellListController } from "./cell-list.js";
import { EffectsController } from "./effects.js";
import { linksController } from "./links/controller.js";
import { LoadingController } from "./loading.js";
import { scopeStylesController } from "./scope-styles/index.js";
import { ScriptEditsController } from "./script-edits.js";
import { statusController } from "./status.js";
import { syncUrlController } from "./sync-url/controller.js";
import { TemplatesController } from "./templates.js";

const always = (): boolean => true;

/**
 * Loads an Observable notebook and owns its runtime. Only the cells that are shown or watched run. Any
 * attribute `input-<name>` overrides the cell of that name.
 *
 * It has the members of `Notebook`. Those that return a promise wait for the notebook to load; those that change
 * it are remembered, and apply to every notebook that the element starts.
 *
 * @tagname nb-notebook
 * @attr {"idle" | "loading" | "ready" | "error"} status - Set by the element: `idle`, `loading`, `ready` or `error`.
 * @attr {boolean} defer-hydration - While present, the element waits for a framework to hydrate.
 * @slot - `<nb-cell>`s, a `<template>` of cells, and any other content.
 * @fires {NbLoadEvent} nb-load - The notebook is ready to be asked.
 * @fires {NbErrorEvent} nb-error - The notebook, an input or a shown cell failed.
 * @fires {NbValueEvent} nb-value - A shown cell has a new value.
 * @fires {NbViewChangeEvent} nb-view-change - A person changed a view.
 */
export class NbNotebook<Cells = AnyCells> extends DeferrableElement implements Notebook<Cells> {
  static override properties = {
    // Setting the same source again is how a failed load is retried, and how it becomes the newest.
    src: { reflect: true, hasChanged: always },
    module: { attribute: false, hasChanged: always },
    cells: {},
    effects: { type: Boolean, reflect: true, useDefault: true },
    inputs: { noAccessor: true },
    files: { attribute: false },
    libraries: { attribute: false },
    builtins: { attribute: false },
    cdn: { reflect: true },
    api: { reflect: true },
    loading: { reflect: true },
    keepAlive: { type: Boolean, attribute: "keep-alive", reflect: true, useDefault: true },
    scopeStyles: { type: Boolean, attribute: "scope-styles", reflect: true, useDefault: true },
    showSource: { attribute: "show-source", reflect: true },
    syncUrl: { attribute: "sync-url" },
    words: {},
    // Reflected, so that markup that a router saves is sandboxed too.
    sandbox: {
      reflect: true,
      converter: { toAttribute: attributeFor, fromAttribute: (text: string | null) => text },
    },
  };

  static override styles: CSSResultGroup = hostStyles;

  /** A module's URL, a folder ending in `/`, a `.tgz`, an `.html`, `.md`, `.qmd` or `.ojs` file, `@user/slug[@version]`, `d/<id>`, or an observablehq.com link. */
  declare src: string | null | undefined;

  /** An imported notebook or a promise of one: a `define` function, a version-1 object, or the namespace of either. Of this and `src`, the one set last is used. */
  declare module: NotebookModule | PromiseLike<NotebookModule> | null | undefined;

  /** Cells to show without writing `<nb-cell>`s, comma-separated or in an array. `*` is the whole notebook. */
  declare cells: string | readonly CellRef[] | null | undefined;

  /** Also run the cells that update or style the shown ones, though those do not depend on them. */
  declare effects: boolean;

  /** Replacements for attachments, by name. */
  declare files: Record<string, string | URL | Blob> | undefined;

  /** Replacements for libraries, by specifier: a module, a script's URL, or a package folder's URL. */
  declare libraries: Record<string, unknown> | undefined;

  /** More names that cells can use, such as `Secret`. A function is a value. */
  declare builtins: Record<string, unknown> | undefined;

  /** The base URL of npm packages. */
  declare cdn: string | undefined;

  /** The base URL that notebook ids are fetched from, read when a load starts. Default: `https://api.observablehq.com/`. */
  declare api: string | undefined;

  /** With `lazy`, the notebook loads when it or one of its cells is within 400 px of the viewport. */
  declare loading: "eager" | "lazy" | undefined;

  /** Removal from the page pauses the notebook instead of disposing it. */
  declare keepAlive: boolean;

  /** The notebook's own styles reach only its cells, wherever those are. Its `body` and `:root` mean those cells. */
  declare scopeStyles: boolean;

  /** Shows the source of the shown cells under their output: of those that are `pinned`, or of `all`. */
  declare showSource: "pinned" | "all" | null | undefined;

  /** Keeps the shown views, or the inputs that it lists, in the query string as `<id>.<name>`. */
  declare syncUrl: string | boolean | null | undefined;

  /** Replacements for the words of menus, tables and source; JSON in the attribute. */
  declare words: Partial<Words> | string | null | undefined;

  /** Runs the notebook in a frame that has none of the page's rights. Its value adds tokens, such as `allow-popups`. */
  declare sandbox: string | boolean | null | undefined;

  readonly #owner: Owner = new Owner(this, () => this.performUpdate());
  readonly #loading = new LoadingController(
    this.#owner,
    () => this.#templates.exist || this.#edits.sources.size > 0,
  );
  readonly #cellList = new CellListController(this.#owner, () => this.#loading.source);
  readonly #templates: TemplatesController = new TemplatesController(this.#owner);
  readonly #edits: ScriptEditsController = new ScriptEditsController(this.#owner);
  readonly #effects = new EffectsController(this.#owner);

  constructor() {
    super();
    const owner = this.#owner;
    owner.addControllers(
      this.#loading,
      linksController(owner),
      scopeStylesController(owner),
      this.#cellList,
      this.#templates,
      this.#edits,
      owner.inputs,
      syncUrlController(owner),
      this.#effects,
      slipsOfNotebook(owner, () => this.#loading.source || this.#templates.exist),
      statusController(owner),
    );
    this.effects = this.keepAlive = this.scopeStyles = false;
  }

  /** Overrides by exact name; JSON in the attribute. Assign a new object to change them. */
  get inputs(): Partial<Cells> {
    return this.#owner.inputs.object as Partial<Cells>;
  }

  set inputs(inputs: Partial<Cells> | Inputs<Cells> | string | null | undefined) {
    this.#owner.inputs.setObject(inputs);
  }

  /** How far the current source has got. */
  get status(): NotebookStatus {
    return this.#session.status;
  }

  /** Resolves when the current source is defined and ready to be asked, and rejects if it fails to load. */
  get ready(): Promise<Notebook<Cells>> {
    return this.#session.ready as Promise<Notebook<Cells>>;
  }

  /** The cell's value after any change already made. */
  value<Ref extends CellName<Cells> | number>(name: Ref): Promise<CellValue<Cells, Ref>> {
    return this.#ask((notebook) => notebook.value(name) as Promise<CellValue<Cells, Ref>>);
  }

  /** Calls `listener` now and on each change, also across sources. Returns the function that stops it. */
  watch<Ref extends CellName<Cells> | number>(
    name: Ref,
    listener: CellListener<CellValue<Cells, Ref>>,
    options?: WatchOptions,
  ): () => void {
    return this.#session.watch(name, listener as CellListener, options);
  }

  /** The cell's state now. Until the notebook has loaded: `idle`, `pending`, or `rejected` if it could not. */
  peek<Ref extends CellName<Cells> | number>(name: Ref): CellState<CellValue<Cells, Ref>> {
    return this.#session.peek(name) as CellState<CellValue<Cells, Ref>>;
  }

  /** Whether the notebook defines or imports the name. False until it has loaded. */
  has(name: string): boolean {
    return this.#session.notebook?.has(name) ?? false;
  }

  /** A row for each cell, in notebook order. Empty until the notebook has loaded. */
  graph(): CellInfo[] {
    return this.#session.notebook?.graph() ?? [];
  }

  /** Overrides cells with values. An unknown name throws, or before the notebook has loaded is sent as `nb-error`. */
  redefine<Name extends CellName<Cells>>(name: Name, value: Cells[Name]): void;
  redefine(values: Inputs<Cells>): void;
  redefine(name: string | object, value?: unknown): void {
    const { notebook } = this.#session;
    const values = typeof name === "string" ? { [name]: value } : (name as AnyCells);
    for (const [key, each] of Object.entries(values)) this.#edits.remember(key, each, !notebook);
    notebook?.redefine(values);
  }

  /** Takes back what `redefine` did to one name, or to all. */
  reset(name?: CellName<Cells>): void {
    const { notebook } = this.#session;
    this.#edits.forget(name);
    notebook?.reset(name);
  }

  /** Adds a computed cell, or replaces the one of that name. */
  define(name: string, dependencies: readonly string[], compute: CellFunction): void {
    const { notebook } = this.#session;
    checkDefinition(name, dependencies, compute);
    this.#edits.definitions.set(name, [dependencies, compute]);
    notebook?.define(name, dependencies, compute);
    this.#owner.cellsChanged();
  }

  /** Adds a cell from its source text, or replaces the one with the same id. With no source, the notebook starts empty. */
  async defineSource(text: string, options?: SourceOptions): Promise<DefinedSource> {
    this.#owner.sync();
    const edits = this.#edits;
    const before = new Map(edits.definitions);
    const define = edits.rememberSource(text, options);
    this.requestUpdate();
    const defined = await this.#ask(define);
    for (const name of defined.names)
      if (edits.definitions.get(name) === before.get(name)) edits.definitions.delete(name);
    this.#owner.cellsChanged();
    return defined;
  }

  /** Removes a cell. */
  undefine(name: string): void {
    const { notebook } = this.#session;
    this.#edits.definitions.set(name, undefined);
    notebook?.undefine(name);
    this.requestUpdate();
  }

  /** What the cell would be under `overrides`. The live notebook does not change. */
  evaluate<Ref extends CellName<Cells> | number>(
    name: Ref,
    overrides?: Inputs<Cells>,
    options?: WhatIfOptions,
  ): Promise<CellValue<Cells, Ref>> {
    return this.sweep(name, [overrides ?? {}] as Inputs<Cells>[], options).then(
      ([value]) => value as CellValue<Cells, Ref>,
    );
  }

  /** `evaluate` for each row of overrides. The values are in the rows' order. */
  async sweep<Ref extends CellName<Cells> | number>(
    name: Ref,
    rows: Iterable<Inputs<Cells>>,
    options?: WhatIfOptions,
  ): Promise<CellValue<Cells, Ref>[]> {
    const copies = copyRows(rows);
    const values = await abortable(
      this.#ask((notebook) => notebook.sweep(name, copies, options)),
      options?.signal,
    );
    return values as CellValue<Cells, Ref>[];
  }

  /** The cell as a function from overrides to `evaluate`'s promise. It has no `parameters` until the notebook has loaded. */
  callable<Ref extends CellName<Cells> | number>(
    name: Ref,
  ): Callable<CellValue<Cells, Ref>, Inputs<Cells>, Partial<Cells>> {
    return toCallable(
      (overrides, options) => this.evaluate(name, overrides as Inputs<Cells>, options),
      () => this.#session.notebook?.callable(name).parameters ?? [],
      (parameter) => this.value(parameter as CellName<Cells>),
      () => this.ready,
    ) as Callable<CellValue<Cells, Ref>, Inputs<Cells>, Partial<Cells>>;
  }

  /** Resolves once every running cell has a value or an error. `timeout`, in milliseconds, counts loading too. */
  settled({ timeout }: { timeout?: number } = {}): Promise<void> {
    const settled = this.#ask((notebook) => notebook.settled());
    return withTimeout(settled, timeout, () => this.#owner.session.notebook?.pendingCells() ?? []);
  }

  /** Stops everything, until the element gets a source, is put back in the page, or is reloaded. */
  dispose(): void {
    this.#owner.sync();
    this.#loading.stop();
  }

  /** Starts the notebook afresh, or tries again after a failure to load. Returns `ready`. */
  reload(): Promise<Notebook<Cells>> {
    this.#owner.sync();
    this.#loading.restart();
    return this.ready;
  }

  /**
   * Makes the next assignment of `inputs` write this key even if it is equal, for a value changed in place.
   * @internal
   */
  forgetInput(key: string): void {
    this.#owner.inputs.forget(key);
  }

  /** @internal */
  override requestUpdate(...args: Parameters<ReactiveElement["requestUpdate"]>): void {
    super.requestUpdate(...args);
    if (args[0] === "src" || args[0] === "module") this.#loading.sourceSet(args[0]);
  }

  protected override createRenderRoot(): HTMLElement | DocumentFragment {
    const root = super.createRenderRoot();
    root.append(
      this.#owner.problems.child.slot,
      document.createElement("slot"),
      this.#cellList.child.slot,
      this.#effects.child.slot,
    );
    return root;
  }

  protected override updated(changed: PropertyValues): void {
    const options = this.#loading.libraryOptions;
    if (Object.keys(options).some((option) => changed.has(option)))
      this.#owner.session.notebook?.configure(options);
    if (changed.has("showSource") || changed.has("words"))
      for (const each of this.#owner.owned) each.requestUpdate();
  }

  #ask<T>(question: (notebook: AnyNotebook) => Promise<T>): Promise<T> {
    return this.#session.ask((notebook) => {
      this.#owner.sync();
      return question(notebook);
    });
  }

  /** Reading and writing both come after every attribute and property set before them. */
  get #session(): Session {
    this.#owner.sync();
    return this.#owner.session;
  }
}
