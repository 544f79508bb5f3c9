// The notebooks of one Vite app.

import { existsSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import type { ResolvedConfig } from "vite";
import { NotebookError } from "../data/error.js";
import { once } from "../library/once.js";
import { type Plan, type PlanOptions, planNotebook } from "../bundle/plan.js";
import { type Choice, type StoreOptions, mapPaths } from "../store/options.js";
import { warningsOf } from "../bundle/site/site.js";
import { Store } from "../store/store.js";
import { shortHash } from "../store/write.js";

export interface PluginOptions extends Omit<StoreOptions, "onProgress">, Omit<Choice, "cells" | "effects"> {
  /** Fail if anything is left for the page to fetch from elsewhere. */
  strict?: boolean | undefined;
  /** Where to declare the types of `?notebook` imports, or `false`. By default `nb-embed-env.d.ts`, in a TypeScript app. */
  types?: string | false | undefined;
  /** Whether a build keeps the lazy compiler for source. By default it does if the app's own code may need it. */
  compiler?: boolean | undefined;
  /** Write what each cell in a page shows into its element. It needs `puppeteer-core` and a browser. */
  prerender?: boolean | undefined;
}

/** One use of a notebook. */
export type Use = { notebook: string } & Pick<PlanOptions, "cells" | "effects" | "inputs" | "wholeLibraries">;

export class Project {
  /** Those that are ready, by key. */
  readonly plans = new Map<string, Plan>();
  store: Store | undefined;

  readonly #config: ResolvedConfig;
  readonly #options: PluginOptions;
  readonly #uses = new Map<string, Use>();
  readonly #planning = new Map<string, Promise<Plan>>();
  readonly #watched = new Map<string, Set<string>>();
  readonly #told = new Set<string>();
  readonly #opening = new Map<"store", Promise<Store>>();

  constructor(config: ResolvedConfig, options: PluginOptions) {
    this.#config = config;
    this.#options = options;
  }

  /** Returns the key by which it is known from then on. */
  add(use: Use): string {
    const key = shortHash(
      JSON.stringify({ ...use, notebook: use.notebook.replace(this.#config.root, "") }),
      12,
    );
    this.#uses.set(key, use);
    return key;
  }

  has(key: string): boolean {
    return this.#uses.has(key);
  }

  /** The path of a notebook that a page or a module names, or else the id or URL itself. */
  locate(address: string, from: string): string {
    const { root, publicDir } = this.#config;
    if (/^(?:https?:|(?:www\.)?observablehq\.com)/.test(address)) return address;
    const path = decodeURI(address.replace(/[?#].*/, ""));
    const local = path.startsWith("/") ? join(root, path) : resolve(dirname(from), path);
    const candidates = [local, ...(publicDir ? [local.replace(root, () => publicDir)] : []), path];
    return (
      candidates.find((each) => /^(?:\/|\w:)/.test(each) && existsSync(each)) ??
      (/^[./]/.test(path) ? local : path)
    );
  }

  plan(key: string): Promise<Plan> {
    return once(this.#planning, key, async () => {
      const { root, logger } = this.#config;
      const onProgress = (text: string): void => logger.info(`nb-embed: ${text}`);
      const store = (this.store = await once(this.#opening, "store", () =>
        Store.open({ ...this.#options, onProgress }, root),
      ));
      const { notebook, ...use } = this.#uses.get(key)!;
      const choice = mapPaths(this.#options, (path) => resolve(root, path));
      const watched = this.#watched.set(key, new Set([notebook])).get(key)!;
      const plan = await planNotebook(store, notebook, {
        ...choice,
        ...use,
        wholeLibraries: use.wholeLibraries || choice.wholeLibraries,
        watched,
      });
      for (const warning of warningsOf(store, plan, this.#options.strict)) this.#warn(warning);
      this.plans.set(key, plan);
      return plan;
    });
  }

  checkTemplates(page: string, libraries: string[]): void {
    if (libraries.length === 0) return;
    const problem = `Cells in a <template> of ${relative(this.#config.root, page)} use ${libraries.join(", ")}, which the page may fetch from a CDN. To build those in, move the cells to a notebook's file.`;
    if (this.#options.strict) throw new NotebookError("unresolved", problem);
    this.#warn(problem);
  }

  watchedBy(key: string): string[] {
    return [...(this.#watched.get(key) ?? [])].filter((path) => /^(?:\/|\w:[\\/])/.test(path));
  }

  /** Drops the plans that read a file, and returns their keys. */
  forget(path: string): string[] {
    const keys = [...this.#watched].filter(([, paths]) => paths.has(resolve(path))).map(([key]) => key);
    for (const key of keys) for (const map of [this.plans, this.#planning]) map.delete(key);
    return keys;
  }

  #warn(warning: string): void {
    if (this.#told.size < this.#told.add(warning).size) this.#config.logger.warn(`nb-embed: ${warning}`);
  }
}
