// A source cell's `import`, which unlike a compiled cell's can be redirected.

import { absoluteFolder } from "../../shared/url.js";
import { fetchOk, libraryError } from "../download.js";
import { keepNewStyles, watchHead } from "./kept-styles.js";
import type { Library } from "../library.js";
import { DEFAULT_CDN, PUBLIC_CDN } from "./locate.js";
import { fromLibraries } from "./replacements.js";
import { parseSpecifier } from "./specifier.js";

const imported = new Set<string>();

/** What `import()` and `import.meta` become in a cell. */
export interface Modules {
  import<T = unknown>(this: void, specifier: unknown, options?: object): Promise<T>;
  meta: { url: string; resolve(specifier: string): string };
}

const RELATIVE = /^\.{0,2}\//;

/** `base` is the URL of the file that the cell is in. */
export function modulesAt(library: Library, base?: string): Modules {
  /** `pkg@1/file`, however the package was spelled. Nothing for any other address. */
  const inNpm = (specifier: string): string | undefined => {
    const text = specifier.replace(PUBLIC_CDN, "").replace(/^npm:/, "");
    return /^\w+:/.test(text) || RELATIVE.test(text) ? undefined : text;
  };

  function resolve(specifier: string): string {
    const [text, { cdn }] = [inNpm(specifier), library.options];
    if (text === undefined || (!cdn && specifier.startsWith("https:"))) return new URL(specifier, base).href;
    const isWhole =
      /^https:|\+esm$/.test(specifier) || /(?:\.\w+|\/)$/.test(parseSpecifier(text)?.path ?? "");
    return `${absoluteFolder(cdn || DEFAULT_CDN, library.options.base)}${text}${isWhole ? "" : "/+esm"}`;
  }

  async function load(given: unknown, options?: { with?: { type?: string } }): Promise<unknown> {
    const specifier = String(given);
    if ((await fromLibraries(library.options, specifier)) ?? library.options.bundled?.[specifier])
      return asNamespace(await library.require(specifier));
    const url = resolve(specifier);
    // Read by hand, since not every browser and bundler takes a second argument to `import`.
    const module =
      options?.with?.type === "json"
        ? fetchOk(url).then(async (response) => ({ default: (await response.json()) as unknown }))
        : importKeepingStyles(url);
    return module.catch((error: unknown) => {
      const failure = libraryError(specifier, url, error);
      if (specifier.startsWith(".") && !/\.(?:m?js|json)$/.test(specifier))
        failure.message += ' If it is a notebook, import it with {type: "observable"}.';
      throw failure;
    });
  }

  return { import: load as Modules["import"], meta: { url: base!, resolve } };
}

/** A classic script's exports are its default export too. */
function asNamespace(module: unknown): unknown {
  const isNamespace = Object.prototype.toString.call(module) === "[object Module]";
  return isNamespace || "default" in Object(module) ? module : { ...(module as object), default: module };
}

async function importKeepingStyles(url: string): Promise<unknown> {
  watchHead();
  const module: unknown = await import(/* @vite-ignore */ /* webpackIgnore: true */ url);
  // It runs once. Any style that is new at a later import is the page's.
  if (!imported.has(url)) keepNewStyles();
  imported.add(url);
  return module;
}
