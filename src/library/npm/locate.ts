import { importChunk } from "../../shared/error.js";
import { absolute, absoluteFolder } from "../../shared/url.js";
import { type Manifest, fileOf, manifestOf, withExtension } from "./manifest.js";
import type { LibraryOptions, Place } from "../options.js";
import { type Specifier, parseSpecifier } from "./specifier.js";

export const DEFAULT_CDN = "https://cdn.jsdelivr.net/npm/";
export const PUBLIC_CDN =
  /^https:\/\/(?:(?:cdn\.jsdelivr\.net|cdn\.observableusercontent\.com)\/npm|unpkg\.com)\//;
const EXACT_VERSION = /^\d+\.\d+\.\d+(?:-[\w.+-]+)?$/;

/** By exact version's folder. What came as `d3-shape@1` is not fetched again when the script of 1.3.7 has dependencies. */
const manifestsMet = new WeakMap<LibraryOptions, Map<string, Manifest>>();

/**
 * Finds a specifier among `libraries`, else in the build, else on the CDN. `base` is the URL of the script that asks: it
 * anchors a relative path, and its package says which version an unversioned name means. Node has its own way
 * to `read` a manifest.
 */
export async function locate(
  options: LibraryOptions,
  text: string,
  base?: string,
  read = manifestOf,
): Promise<Place> {
  const { libraries = {}, bundled } = options;
  const given =
    Object.keys(libraries).length > 0 &&
    (await (await importChunk("libraries", import("./replacements.js"))).fromLibraries(options, text));
  if (given) return given;
  const built = bundled?.[`${base} ${text}`] ?? bundled?.[text];
  if (typeof built === "object") return { url: String(built), packed: built };
  if (built) return typeof built === "string" ? { url: built } : { module: built() };
  if (/^\.{0,2}\//.test(text)) return { url: absolute(text, base ?? options.base) };

  const wanted = parseSpecifier(text.replace(PUBLIC_CDN, ""));
  const isUrl = /^\w+:/.test(text);
  if (!wanted) {
    if (isUrl) return { url: text };
    throw new TypeError(`"${text}" is neither a package nor a URL`);
  }
  const cdn = absoluteFolder(options.cdn || DEFAULT_CDN, options.base);
  if (isUrl && !options.cdn && !text.startsWith(cdn)) return { url: text };

  const met = manifestsMet.get(options) ?? new Map<string, Manifest>();
  manifestsMet.set(options, met);
  const asker = !wanted.version && base?.startsWith(cdn) && parseSpecifier(base.slice(cdn.length));
  if (asker) {
    const folder = folderOf(cdn, asker);
    const { dependencies, peerDependencies } = met.get(folder) ?? (await read(folder, asker.name));
    const version = dependencies?.[wanted.name] ?? peerDependencies?.[wanted.name];
    if (version)
      return locate(
        options,
        `${wanted.name}@${version}${wanted.path ? `/${wanted.path}` : ""}`,
        undefined,
        read,
      );
  }
  if (wanted.path && EXACT_VERSION.test(wanted.version ?? "")) {
    return { url: folderOf(cdn, wanted) + withExtension(wanted.path) };
  }
  // Going through the exact version makes `d3@7` and `d3@7.9.0` one download and one instance.
  const manifest = await read(folderOf(cdn, wanted), wanted.name);
  const exact = folderOf(cdn, { ...wanted, version: manifest.version });
  if (manifest.dependencies) met.set(exact, manifest);
  return { url: exact + fileOf(wanted, manifest) };
}

/** Where a specifier would be found if nothing replaced it. */
export const locateOnCdn = ({ cdn, base }: LibraryOptions, text: string, asker?: string): Promise<Place> =>
  locate({ cdn, base }, text, asker);

function folderOf(cdn: string, { name, version }: Specifier): string {
  return `${cdn}${name}${version ? `@${version}` : ""}/`;
}
