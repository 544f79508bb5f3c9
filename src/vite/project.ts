// The notebooks of one Vite app.

import { relative, resolve } from "node:path";
import type { ResolvedConfig } from "vite";
import { NotebookError } from "../shared/error.js";
import { once } from "../shared/once.js";
import { bundlers } from "../bundle/bundler/probe.js";
import { requirePeers } from "../bundle/peers.js";
import { withOptionNames, inTermsOf } from "../bundle/problems/option-names.js";
import { type Plan, type PlanOptions, planNotebook } from "../bundle/plan.js";
import { type Choice, type StoreOptions, mapPaths } from "../store/options.js";
import { warningsOf } from "../bundle/site/site.js";
import { unusedReplacements } from "../store/replacements.js";
import { Store } from "../store/store.js";
import { posix, shortHash } from "../store/write.js";
import type { Embed } from "./embeds.js";
import { viteAsBundler } from "./rollup.js";

export interface PluginOptions extends Omit<StoreOptions, "onProgress">, Omit<Choice, "cells" | "effects"> {
  /** Fail if anything is left for the page to fetch from elsewhere. */
  strict?: boolean | undefined;
  /** Where to declare the types of `?notebook` imports, or `false`. By default `nb-embed-env.d.ts`, in a TypeScript app. */
  types?: string | false | undefined;
  /** Whether a build keeps the lazy compiler for source. By default it does if the app's own code may need it. */
  compiler?: boolean | undefined;
  /** Likewise for the lazy code of `sandbox`. */
  sandbox?: boolean | undefined;
  /** Write what each cell in a page shows into its element. It needs `puppeteer-core` and a browser. `at` chooses the moment, in seconds. */
  prerender?: boolean | { at?: number | undefined } | undefined;
}

/** One use of a notebook. */
export type Use = { notebook: string } & Pick<PlanOptions, "cells" | "effects" | "inputs" | "wholeLibraries">;

/** A literal element, and the module that it gets. A folder from `build --module` has no key. */
export interface BuiltEmbed {
  embed: Embed;
  id: string;
  key?: string;
}

/** With a key after it, the id of the module for one use. */
export const USE = "\0nb-embed-use:";

/** Stands for an emitted file. Vite puts in its URL, as `base` and `renderBuiltUrl` would have it. */
export const builtUrlOf = (reference: string): string => `__VITE_ASSET__${reference}__`;

export class Project {
  readonly config: ResolvedConfig;
  readonly options: PluginOptions;
  /** The HTML pages that Vite has shown us, by path. */
  readonly pages = new Map<string, { mayCompile: boolean; maySandbox: boolean; embeds: BuiltEmbed[] }>();
  /** Those that are ready, by key. */
  readonly plans = new Map<string, Plan>();
  store: Store | undefined;

  readonly #uses = new Map<string, Use>();
  readonly #planning = new Map<string, Promise<Plan>>();
  readonly #watched = new Map<string, Set<string>>();
  readonly #told = new Set<string>();
  readonly #opening = new Map<"store", Promise<Store>>();

  constructor(config: ResolvedConfig, options: PluginOptions) {
    this.config = config;
    this.options = options;
  }

  /** Whether its markup may have source to compile. That of a library, or of a framework with pages of its own, is not seen. */
  get mayCompile(): boolean {
    return (
      this.plans.size === 0 ||
      this.pages.size === 0 ||
      [...this.pages.values()].some((page) => page.mayCompile)
    );
  }

  get maySandbox(): boolean {
    return this.pages.size === 0 || [...this.pages.values()].some((page) => page.maySandbox);
  }

  /** Returns the key by which it is known from then on. */
  add(use: Use): string {
    const key = shortHash(
      JSON.stringify({ ...use, notebook: posix(use.notebook).replace(this.config.root, "") }),
      12,
    );
    this.#uses.set(key, use);
    return key;
  }

  has(key: string): boolean {
    return this.#uses.has(key);
  }

  plan(key: string): Promise<Plan> {
    return once(this.#planning, key, () => this.#plan(key).catch(rethrow));
  }

  async saveLock(): Promise<void> {
    await this.store?.lock.save().catch(rethrow);
  }

  checkTemplates(page: string, libraries: string[]): void {
    if (libraries.length === 0) return;
    const problem = `Cells in a <template> of ${relative(this.config.root, page)} use ${libraries.join(", ")}, which the page may fetch from a CDN. To build those in, move the cells to a notebook's file.`;
    if (this.options.strict) throw new NotebookError("unresolved", problem);
    this.warn(problem);
  }

  /** Call once every notebook is planned. */
  checkPatterns(): void {
    if (this.plans.size === 0) return;
    const builds = Array.from(this.plans.values(), ({ opened }) => opened.replacements);
    for (const warning of unusedReplacements(this.options, builds, "plugin")) this.warn(warning);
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

  /** Each is said once. */
  warn(warning: string): void {
    if (this.#told.size < this.#told.add(warning).size)
      this.config.logger.warn(`nb-embed: ${inTermsOf(warning, "plugin")}`);
  }

  async #plan(key: string): Promise<Plan> {
    const { root } = this.config;
    const { strict } = this.options;
    const store = (this.store = await once(this.#opening, "store", () => this.#openStore()));
    const { notebook, ...use } = this.#uses.get(key)!;
    const choice = mapPaths(this.options, (path) => resolve(root, path));
    const watched = this.#watched.set(key, new Set([notebook])).get(key)!;
    const plan = await planNotebook(store, notebook, {
      ...choice,
      ...use,
      wholeLibraries: use.wholeLibraries || choice.wholeLibraries,
      watched,
      strict,
      caller: "plugin",
    });
    for (const warning of warningsOf(store, plan, strict)) this.warn(warning);
    this.plans.set(key, plan);
    return plan;
  }

  async #openStore(): Promise<Store> {
    const { root, logger } = this.config;
    const bundler = await viteAsBundler();
    if (!bundler) requirePeers(["rolldown"]);
    const onProgress = (text: string): void => logger.info(`nb-embed: ${text}`);
    const store = await Store.open({ ...this.options, onProgress }, root);
    if (bundler) bundlers.set(store.packages, bundler);
    return store;
  }
}

function rethrow(error: unknown): never {
  throw withOptionNames(error);
}
