import { absolute, absoluteFolder } from "../data/url.js";
import { fetchOk, loadError } from "./download.js";
import { once } from "./once.js";
import type { LibraryOptions, PackedFile } from "./options.js";
import { type Specifier, covers, isMainScript, parseSpecifier } from "./specifier.js";

export const DEFAULT_CDN = "https://cdn.jsdelivr.net/npm/";
export const PUBLIC_CDN =
  /^https:\/\/(?:(?:cdn\.jsdelivr\.net|cdn\.observableusercontent\.com)\/npm|unpkg\.com)\//;
const EXACT_VERSION = /^\d+\.\d+\.\d+(?:-[\w.+-]+)?$/;

/** Where a library is: at a URL, or already in hand because the host gave a module. */
export type Place =
  | { url: string; packed?: PackedFile; module?: undefined }
  | { url?: undefined; packed?: undefined; module: unknown };

export type Manifest = Record<"name" | "version", string> &
  Partial<Record<"unpkg" | "jsdelivr" | "browser" | "main", unknown>> &
  Partial<Record<"dependencies" | "peerDependencies", Record<string, string>>>;

const manifests = new Map<string, Promise<Manifest>>();

/**
 * Finds a specifier among `libraries`, else in the build, else on the CDN. `base` is the URL of the script that asks: it
 * anchors a relative path, and its package says which version an unversioned name means.
 */
export async function locate(options: LibraryOptions, text: string, base?: string): Promise<Place> {
  const { libraries = {}, bundled } = options;
  if (Object.hasOwn(libraries, text) && !isFolder(libraries[text])) return placeOf(libraries[text]);
  const wanted = parseSpecifier(text.replace(PUBLIC_CDN, ""));
  const given = wanted && (await fromLibraries(libraries, wanted));
  if (given) return given;
  const built = bundled?.[`${base} ${text}`] ?? bundled?.[text];
  if (typeof built === "object") return { url: String(built), packed: built };
  if (built) return typeof built === "string" ? { url: built } : { module: built() };
  if (/^\.{0,2}\//.test(text)) return { url: new URL(text, base ?? absolute("")).href };

  const isUrl = /^\w+:/.test(text);
  if (!wanted) {
    if (isUrl) return { url: text };
    throw new TypeError(`"${text}" is neither a package nor a URL`);
  }
  const cdn = absoluteFolder(options.cdn || DEFAULT_CDN);
  if (isUrl && !options.cdn && !text.startsWith(cdn)) return { url: text };

  const asker = !wanted.version && base?.startsWith(cdn) && parseSpecifier(base.slice(cdn.length));
  if (asker) {
    const { dependencies, peerDependencies } = await manifestOf(folderOf(cdn, asker), asker.name);
    const version = dependencies?.[wanted.name] ?? peerDependencies?.[wanted.name];
    if (version) return locate(options, `${wanted.name}@${version}${wanted.path ? `/${wanted.path}` : ""}`);
  }
  if (wanted.path && EXACT_VERSION.test(wanted.version ?? "")) {
    return { url: folderOf(cdn, wanted) + withExtension(wanted.path) };
  }
  // Going through the exact version makes `d3@7` and `d3@7.9.0` one download and one instance.
  const manifest = await manifestOf(folderOf(cdn, wanted), wanted.name);
  return { url: folderOf(cdn, { ...wanted, version: manifest.version }) + fileOf(wanted, manifest) };
}

export async function fromLibraries(
  libraries: Record<string, unknown>,
  wanted: Specifier,
): Promise<Place | undefined> {
  // The longest key is the most specific: `d3@5` before `d3`.
  for (const text of Object.keys(libraries).sort((a, b) => b.length - a.length)) {
    const key = parseSpecifier(text);
    if (!key || !covers(key, wanted) || (key.path && key.path !== wanted.path)) continue;
    const library = libraries[text];
    const place = placeOf(library);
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

function isFolder(library: unknown): boolean {
  return placeOf(library).url?.endsWith("/") ?? false;
}

function placeOf(library: unknown): Place {
  return typeof library === "string" || library instanceof URL
    ? { url: absolute(library) }
    : { module: library };
}

function folderOf(cdn: string, { name, version }: Specifier): string {
  return `${cdn}${name}${version ? `@${version}` : ""}/`;
}

export function fileOf({ path }: Specifier, manifest?: Manifest): string {
  const main = [manifest?.unpkg, manifest?.jsdelivr, manifest?.browser, manifest?.main];
  return withExtension(
    path || (main.find((file) => typeof file === "string") ?? "index").replace(/^\.\//, ""),
  );
}

function withExtension(path: string): string {
  return /(?:\.[^/]*|\/|\+esm)$/.test(path) ? path : `${path}.js`;
}

function manifestOf(folder: string, name: string): Promise<Manifest> {
  const url = `${folder}package.json`;
  return once(manifests, url, async () => {
    try {
      return (await (await fetchOk(url)).json()) as Manifest;
    } catch (error) {
      throw libraryError(name, url, error);
    }
  });
}

export function libraryError(specifier: string, url: string, cause: unknown): Error {
  return loadError(`the library "${specifier}"`, url, cause, "`libraries` or `cdn`");
}
