import { importChunk } from "../../shared/error.js";
import type { AmdModule } from "./amd.js";
import { added, libraryError } from "../download.js";
import { keepNewStyles, watchHead } from "./kept-styles.js";
import { isJsdom } from "../../shared/jsdom.js";
import { likelyScript } from "./likely-script.js";
import { locate, locateOnCdn } from "./locate.js";
import { manifestOf } from "./manifest.js";
import { once } from "../../shared/once.js";
import type { LibraryOptions, PackedFile, Place } from "../options.js";

/** Observable's `require`. Several specifiers give one object with the members of all. */
export interface Require {
  <T = unknown>(...specifiers: string[]): Promise<T>;
  /** The URL of a file in a package. */
  resolve(specifier: string, base?: string): Promise<string>;
  /** A `require` in which the given names stand for other specifiers, or for modules in hand. */
  alias(aliases: Record<string, unknown>): Require;
}

type Locate = (specifier: string, base?: string, read?: typeof manifestOf) => Promise<Place>;

interface Script extends AmdModule {
  /** Notebooks share an instance of a library when they give it the same dependencies. */
  instances: { imports: unknown[]; exports: unknown }[];
}

const scripts = new Map<string, Promise<Script>>();

/** Scripts that are on their way, and that nothing has run yet. Each function runs its script. */
const preloads = new Map<string, () => Promise<AmdModule | undefined>>();

const ES_MODULE = /(?:\.mjs|\/\+esm)$/;

/** Downloads a library from the CDN without running it, since a plugin has to run after what it extends. */
export async function preloadLibrary(options: LibraryOptions, specifier: string): Promise<void> {
  // A getter among `libraries` is read only when a cell asks.
  if (options.bundled || Object.keys(options.libraries ?? {}).length > 0) return;
  expectScript((await locate(options, specifier, undefined, readingAhead(specifier))).url!);
}

function expectScript(url: string): void {
  if (!scripts.has(url) && !preloads.has(url) && !ES_MODULE.test(url)) preloads.set(url, preload(url));
}

/** The manifest still decides, but the script that it is likely to name downloads beside it. */
function readingAhead(specifier: string): typeof manifestOf {
  return (folder, name) => {
    const [manifest, likely] = [manifestOf(folder, name), likelyScript(specifier)];
    if (likely) expectScript(new URL(`../${likely}`, folder).href);
    return manifest;
  };
}

export function createRequire(options: LibraryOptions): Require {
  return requireFrom((...request) => locate(options, ...request), options);
}

function requireFrom(find: Locate, options: LibraryOptions): Require {
  async function load(specifier: string, base?: string): Promise<unknown> {
    const { url, packed, module } = await find(String(specifier), base, readingAhead(specifier));
    if (!url) return module;
    try {
      const script = await once(scripts, url, () => fetchScript(url, packed).finally(keepNewStyles));
      const imports = script.dependencies.map(async (name) => (isOwn(name) ? name : load(name, url)));
      return instantiate(script, await Promise.all(imports));
    } catch (error) {
      throw libraryError(specifier, url, error);
    }
  }

  async function require(...specifiers: string[]): Promise<unknown> {
    const modules = await Promise.all(specifiers.map((specifier) => load(specifier)));
    return modules.length === 1 ? modules[0] : merge(modules);
  }

  return Object.assign(require as <T>() => Promise<T>, {
    async resolve(specifier: string, base?: string): Promise<string> {
      const { url, packed } = await find(specifier, base);
      // A module in hand has no URL, so the answer is where the package would have come from.
      return packed ?? url ?? (await locateOnCdn(options, specifier, base)).url!;
    },
    alias(aliases: Record<string, unknown>): Require {
      return requireFrom(async (specifier, base, read) => {
        if (!Object.hasOwn(aliases, specifier)) return find(specifier, base, read);
        const alias = aliases[specifier];
        return typeof alias === "string" ? find(alias) : { module: alias };
      }, options);
    },
  });
}

async function fetchScript(name: string, packed?: PackedFile): Promise<Script> {
  watchHead();
  const url = packed && !packed.run ? await packed : name;
  if (!ES_MODULE.test(name)) {
    try {
      const module = await (packed?.run?.() ?? (preloads.get(url) ?? preload(url))());
      // Notebooks count on this failure: `require("plugin").catch(() => window.plugin)`.
      if (!module) throw new Error("the script ran, but defined no module");
      return { ...module, instances: [] };
    } catch (error) {
      if (!(error instanceof SyntaxError)) throw error;
    }
  }
  const load = (): Promise<object> =>
    import(/* @vite-ignore */ /* webpackIgnore: true */ url) as Promise<object>;
  // A build that has no scripts leaves that chunk out.
  const namespace = await import("./amd.js").then(({ importModule }) => importModule(load), load);
  return { dependencies: [], factory: namespace, instances: [] };
}

/** It is downloaded first, so that the page has next to no time to change its globals before the script runs. */
function preload(href: string): () => Promise<AmdModule | undefined> {
  const link = Object.assign(document.createElement("link"), { rel: "preload", as: "script", href });
  // Outside the head, since a router may swap that, and a link that is removed sends no event.
  const arrived = !isJsdom() && link.relList.supports("preload") && added(link, document.documentElement);
  const runner = importChunk("libraries", import("./amd.js")).then((amd) => (amd.warmUp(), amd));
  const ready = Promise.all([runner, arrived]);
  // A browser keeps a failed preload for the next to ask, however much later, so it is used up now.
  ready
    .then(([, event]) => (event && event.type === "error" ? preloads.get(href)?.() : undefined))
    .catch(() => {});
  return () => {
    preloads.delete(href);
    return ready.then(([amd]) => amd.loadScript(href)).finally(() => link.remove());
  };
}

/** The two dependencies that stand for the module being defined. */
function isOwn(name: string): boolean {
  return name === "exports" || name === "module";
}

function instantiate({ dependencies, factory, instances }: Script, imports: unknown[]): unknown {
  if (typeof factory !== "function") return factory;
  const shared = instances.find((instance) => instance.imports.every((value, i) => value === imports[i]));
  if (shared) return shared.exports;

  const module = { exports: {} };
  const args = dependencies.map((name, i) =>
    name === "module" ? module : isOwn(name) ? module.exports : imports[i],
  );
  const result: unknown = (factory as (...args: unknown[]) => unknown)(...args);
  const exports = dependencies.some(isOwn) ? module.exports : result;
  keepNewStyles();
  instances.push({ imports, exports });
  return exports;
}

function merge(modules: unknown[]): object {
  const merged = {};
  for (const module of modules as Record<string, unknown>[]) {
    for (const [key, value] of Object.entries(module ?? {})) {
      // A member that is empty now is set later and must stay live, as `d3.event` is.
      const member = value == null ? { get: () => module[key] } : { value, writable: true, enumerable: true };
      Object.defineProperty(merged, key, { ...member, configurable: true });
    }
  }
  return merged;
}

/** An ES module keeps in `default` what the same library's classic script exports directly. */
export function defaultOf<T>(module: unknown): T {
  return ((module as { default?: unknown }).default ?? module) as T;
}
