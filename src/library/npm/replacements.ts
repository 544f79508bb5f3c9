// Finds a library among the host's `libraries`. Loaded only for a host that gives some.

import { fileOf, manifestOf } from "./manifest.js";
import type { LibraryOptions } from "../options.js";
import { type Place, isFolder, placeOf } from "./place.js";
import { type Specifier, covers, isMainScript, parseSpecifier } from "./specifier.js";

export async function fromLibraries(
  { libraries = {}, base }: LibraryOptions,
  wanted: Specifier,
): Promise<Place | undefined> {
  // The longest key is the most specific: `d3@5` before `d3`.
  for (const text of Object.keys(libraries).sort((a, b) => b.length - a.length)) {
    const key = parseSpecifier(text);
    if (!key || !covers(key, wanted) || (key.path && key.path !== wanted.path)) continue;
    const library = libraries[text];
    const place = placeOf(library, base);
    if (place.url && isFolder(library)) {
      const manifest = wanted.path ? undefined : await manifestOf(place.url, wanted.name);
      return { url: place.url + fileOf(wanted, manifest) };
    }
    if (key.path || isMainScript(wanted)) return place;
    // A script's stylesheet or WebAssembly lies beside it.
    const asset = /[^/]+\.(?:css|wasm)$/.exec(wanted.path ?? "");
    if (asset && place.url?.startsWith("http")) return { url: new URL(asset[0], place.url).href };
  }
  return undefined;
}
