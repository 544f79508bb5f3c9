import type { CellRef } from "../../core/cells/names.js";
import { type CellListener, type CellState, IDLE } from "../../core/cells/states.js";
import { type WatchOptions, tell } from "../../core/cells/watchers.js";
import type { AnyNotebook } from "./sandboxed.js";
import { PENDING } from "../../core/runtime/engine.js";
import type { NotebookSource } from "../../formats/load.js";
import { NotebookError } from "../../shared/error.js";
import { pageBase } from "../../shared/url.js";

export type NotebookStatus = "idle" | "loading" | "ready" | "error";

/** The steps of a load, in their order. */
export interface SessionListener {
  /** The status is set, and watchers are about to hear. */
  statusChanging?(): void;
  /** Gives a new notebook what has to be loaded or compiled first. */
  prepare?(notebook: AnyNotebook): Promise<unknown> | undefined;
  /** Gives it its cells and overrides. Nothing is watched until this returns. */
  start?(notebook: AnyNotebook): void;
  /** It is ready or has failed, and watchers have heard. */
  loaded?(): void;
}

export interface Load {
  /** What relative addresses are resolved against. */
  base: string | undefined;
  /** False once it has ended, or has been overtaken. */
  isCurrent: () => boolean;
}

interface Deferred {
  promise: Promise<AnyNotebook>;
  resolve(notebook: AnyNotebook): void;
  reject(error: NotebookError): void;
  settled: boolean;
}

/** The notebooks that one owner runs, one after another. The newest source wins. It knows no elements. */
export class Session {
  status: NotebookStatus = "idle";
  notebook: AnyNotebook | undefined;
  error: NotebookError | undefined;
  /** When anything of the present load last failed, else zero. */
  failedAt = 0;

  readonly #listeners: readonly SessionListener[];
  readonly #followers = new Set<() => void>();
  #ready = defer();
  #standIn: CellState = IDLE;
  /** Counts loads, so that an overtaken one can tell. */
  #load = 0;
  /** The page's address when a load last became due, and when that of the present source first did. */
  #dueAt: string | undefined;
  #base: string | undefined;
  #source: NotebookSource | undefined;
  /** How many loads of that source in a row have followed a failure. */
  #retries = 0;
  #awaited: Promise<unknown> | undefined;

  constructor(listeners: readonly SessionListener[]) {
    this.#listeners = listeners;
  }

  /** A load that is overtaken settles with the one that overtook it. */
  get ready(): Promise<AnyNotebook> {
    return this.#ready.promise;
  }

  /** Stops the notebook. Calls wait for the next one. */
  wait(): void {
    this.#dueAt = pageBase();
    if (this.#ready.settled) this.#ready = defer();
    this.#enter("idle");
  }

  /** Stops the notebook. Calls are refused until the next `wait` or `open`. */
  close(): void {
    if (this.#ready.settled) this.#ready = defer();
    const advice = "Put it in the page, or call reload()";
    this.#ready.reject(new NotebookError("disposed", `The notebook was removed or disposed. ${advice}.`));
    this.#enter("idle");
  }

  /** Ends the notebook, or its load, with a failure. */
  fail(error: NotebookError): void {
    if (this.#ready.settled) this.#ready = defer();
    this.#ready.reject(error);
    this.#enter("error", undefined, error);
  }

  /** `create` may give nothing once its load is no longer current. */
  async open(
    source: NotebookSource,
    create: (load: Load) => Promise<AnyNotebook | undefined>,
  ): Promise<void> {
    if (this.#ready.settled) this.#ready = defer();
    // A router may have changed the address before a lazy notebook loads, or before one starts again.
    if (source !== this.#source) this.#base = this.#dueAt;
    const load = this.#enter("loading");
    // `reload()` from `nb-error` would otherwise freeze the page, or flood the server.
    this.#retries = this.failedAt && source === this.#source ? this.#retries + 1 : 0;
    const pause =
      this.#retries > 1 ? this.failedAt + Math.min(2 ** this.#retries * 10, 30_000) - Date.now() : 0;
    [this.#source, this.failedAt] = [source, 0];
    let notebook: AnyNotebook | undefined;
    try {
      if (pause > 0) await new Promise((resolve) => setTimeout(resolve, pause));
      if (load !== this.#load) return;
      notebook = await create({ base: this.#base, isCurrent: () => load === this.#load });
      if (!notebook) return;
      for (const listener of this.#listeners)
        if (listener.prepare && load === this.#load) await listener.prepare(notebook);
      if (this.#awaited) await this.#awaited;
      if (load !== this.#load) return notebook.dispose();
      for (const listener of this.#listeners) listener.start?.(notebook);
    } catch (error) {
      notebook?.dispose();
      if (load === this.#load) this.fail(error as NotebookError);
      return;
    }
    // Resolved first, so that what a script does straight after `await ready` still precedes every cell.
    this.#ready.resolve(notebook);
    this.#enter("ready", notebook);
  }

  /** Holds back the start and every answer until an element's code has come, so that the element is never behind them. */
  waitFor(code: Promise<void>): void {
    this.#awaited = Promise.all([this.#awaited, code]);
    this.notebook?.waitFor(code);
  }

  peek(ref: CellRef): CellState {
    return this.notebook?.peek(ref) ?? this.#standIn;
  }

  /** Watches the cell in this notebook and in each that follows. */
  watch(ref: CellRef, listener: CellListener, options?: WatchOptions): () => void {
    return this.follow((notebook, forward) => notebook.watch(ref, forward, options), listener);
  }

  /** Calls `watch` with this notebook and each that follows. Between them, `listener` hears how the load is going. */
  follow(
    watch: (notebook: AnyNotebook, listener: CellListener) => () => void,
    listener: CellListener,
  ): () => void {
    let stop: (() => void) | undefined;
    let told: CellState | undefined;
    const forward: CellListener = (state) => {
      if (state.error) this.failedAt = Date.now();
      if (state !== told) tell(listener, (told = state));
    };
    const follow = (): void => {
      stop?.();
      // Told even if it was pending already, since what it showed of the last notebook is now void.
      if (!this.notebook) told = undefined;
      stop = this.notebook && watch(this.notebook, forward);
      if (!stop) forward(this.#standIn);
      if (!this.#followers.has(follow)) stop?.();
    };
    this.#followers.add(follow);
    follow();
    return () => {
      this.#followers.delete(follow);
      stop?.();
    };
  }

  /** Asks the notebook once it has loaded, and asks again if another source replaces it meanwhile. */
  async ask<T>(question: (notebook: AnyNotebook) => Promise<T>): Promise<T> {
    // Awaited even when it has loaded, by when an element that was just removed has left.
    const notebook = await this.ready;
    try {
      return await question(notebook);
    } catch (error) {
      if (notebook === this.notebook || (error as NotebookError).code !== "disposed") throw error;
      return this.ask(question);
    }
  }

  #enter(status: NotebookStatus, notebook?: AnyNotebook, error?: NotebookError): number {
    const load = ++this.#load;
    const previous = this.notebook;
    Object.assign(this, { status, notebook, error });
    previous?.dispose();
    this.#standIn = error ? { status: "rejected", error } : status === "idle" ? IDLE : PENDING;
    for (const listener of this.#listeners) listener.statusChanging?.();
    // A listener may start another load, which then does all of this itself.
    for (const follow of [...this.#followers])
      if (load === this.#load && this.#followers.has(follow)) follow();
    for (const listener of this.#listeners)
      if ((notebook || error) && load === this.#load) listener.loaded?.();
    return load;
  }
}

function defer(): Deferred {
  const deferred = { settled: false } as Deferred;
  deferred.promise = new Promise((resolve, reject) => {
    deferred.resolve = (notebook) => ((deferred.settled = true), resolve(notebook));
    deferred.reject = (error) => ((deferred.settled = true), reject(error));
  });
  // A failure is shown and sent as an event, so nobody has to be waiting for it.
  deferred.promise.catch(() => {});
  return deferred;
}
