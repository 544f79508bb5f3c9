// `nb-embed/prerender`: the interface of @alex.garcia/observable-prerender, on our own elements.

import type { Choice, StoreOptions } from "../store/options.js";
import { Store } from "../store/store.js";
import type { CellRef } from "../core/index.js";
import { type BrowserOptions, Chrome, requireBrowser } from "./browser.js";
import { asPrerenderError } from "./error.js";
import { checkMoment } from "./moment.js";
import { type BenchmarkEvent, PrerenderedNotebook } from "./notebook.js";
import { type ServedFiles, buildServedFiles } from "./served-files.js";
import { Session } from "./session.js";
import { onceEach } from "./warnings.js";
import { ownModule } from "../bundle/own-modules.js";

export { DEFAULT_HEIGHT, DEFAULT_WIDTH } from "./browser.js";
export { ObservablePrerenderError } from "./error.js";
export type { BenchmarkEvent, PrerenderedNotebook };

export interface LoadConfig extends BrowserOptions, StoreOptions, Omit<Choice, "cells"> {
  /** The same as `token`. */
  OBSERVABLEHQ_API_KEY?: string | undefined;
  /** Run every cell, and record each change of status in `events`. */
  benchmark?: boolean | undefined;
  /** Overrides that are in place before any cell runs. */
  inputs?: Record<string, unknown> | undefined;
  /** Seconds to allow each call; 0 for no limit. By default 60. */
  timeout?: number | undefined;
  /**
   * Take each cell so many seconds after it has its value, on a clock that otherwise stands still. By default, a cell
   * is taken when it has stopped changing.
   */
  at?: number | undefined;
  /** Hears, once for each text, of a result that may not be what was meant. By default `console.warn`. */
  onWarning?: ((message: string) => void) | undefined;
}

/** Loads that overlap share a store, or each would write the lockfile without the others' entries. */
const stores = new Map<string, { store: Promise<Store>; users: number }>();

/**
 * Loads a notebook into a page: a file, a folder, an archive, a source file, a URL or an id. `targets` are the cells
 * to show, by default all. Any other runs when it is asked for.
 */
export async function load(
  notebook: string | URL,
  targets?: CellRef[] | null,
  config: LoadConfig = {},
): Promise<PrerenderedNotebook> {
  const { benchmark, inputs: values, timeout, effects, at } = config;
  const opening = Chrome.open(config);
  opening.catch(() => {});
  try {
    requireBrowser(config);
    checkMoment(at);
    const served = await build(String(notebook), [targets ?? []].flat(), config);
    const { shown, opened } = served.plan;
    const events: BenchmarkEvent[] = [];
    const onEvent = benchmark
      ? (text: string): unknown =>
          events.push({ type: "benchmark", data: JSON.parse(text) as BenchmarkEvent["data"] })
      : undefined;
    const cells = benchmark ? [...new Set([...opened.outline.whole, ...shown])] : shown;
    const chrome = await opening;
    const session = await Session.open(await chrome.newPage(), served, {
      cells,
      values,
      timeout,
      at,
      effects,
      trace: benchmark,
      onEvent,
      onWarning: onceEach(config.onWarning ?? ((text) => console.warn(`nb-embed: ${text}`))),
    });
    return new PrerenderedNotebook(chrome, session, events);
  } catch (error) {
    // A page that was given stays its owner's.
    if (!config.page) await opening.then((chrome) => chrome.close()).catch(() => {});
    throw asPrerenderError(error);
  }
}

async function build(notebook: string, cells: CellRef[], config: LoadConfig): Promise<ServedFiles> {
  const { lock, frozen, cache, api, OBSERVABLEHQ_API_KEY, token = OBSERVABLEHQ_API_KEY, onProgress } = config;
  const key = JSON.stringify([process.cwd(), lock, frozen, cache, api, token]);
  const shared = stores.get(key) ?? {
    store: Store.open({ lock, frozen, cache, api, token, onProgress }),
    users: 0,
  };
  stores.set(key, shared);
  shared.users++;
  try {
    const { effects, wholeLibraries, libraries, urls, root, benchmark } = config;
    return await buildServedFiles(
      await shared.store,
      notebook,
      { cells, effects, wholeLibraries, libraries, urls, root, keepAll: true },
      benchmark ? [ownModule("prerender/page/trace")] : [],
    );
  } finally {
    if (--shared.users === 0) stores.delete(key);
  }
}
