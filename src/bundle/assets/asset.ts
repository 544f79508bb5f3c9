// The files that a built notebook loads by URL.

import { readFile, readdir } from "node:fs/promises";
import { dirname, join, posix as paths } from "node:path";
import { lookup, mimes } from "mrmime";
import { shortHash } from "../../store/write.js";

export interface Asset {
  /** Its path among the assets, with a hash of its content. */
  name: string;
  bytes: Uint8Array;
  type: string;
  /** What a report calls it. */
  label: string;
  /** Set if the page will soon want it, to what it is. */
  preload?: "fetch" | "script" | "style" | undefined;
  /** Set if all that use it wait for its URL, as an attachment's readers do. */
  isAwaited?: boolean | undefined;
  /** For a stylesheet: the fonts and images that it finds by relative addresses. */
  beside?: Asset[] | undefined;
}

/** A host might run these, or serve them unpacked. */
const TREACHEROUS = /\.(?:php\d?|phtml|phar|cgi|pl|py|aspx?|jsp|shtml|htaccess|gz|br)(?=\.|$)/gi;
const CSS_URL = /url\(\s*(["']?)([^"')]+)\1\s*\)/g;

/** `label` may be anything at all. Only its last part, made safe, goes into the name. */
export function createAsset(label: string, bytes: Uint8Array, type?: string): Asset {
  const base = label
    .replace(/[?#].*/s, "")
    .replace(/^.*[\\/]/s, "")
    .replace(/[^\w.-]+/g, "_")
    .replace(TREACHEROUS, (extension) => extension.replace(".", "_"));
  const [, stem = "", own = ""] = /^[\W_]*(.*?)(\.\w{1,10})?$/.exec(base)!;
  // A server goes by the extension, so a known type needs one that says so.
  const fitting = type && lookup(own) !== type && Object.keys(mimes).find((each) => mimes[each] === type);
  const extension =
    fitting &&
    (!lookup(own) || !/^(?:text\/plain|application\/octet-stream)$/.test(type)) &&
    type !== "application/octet-stream"
      ? `.${fitting}`
      : own;
  const name = `${stem.slice(0, 40) || "file"}-${shortHash(bytes)}${extension}`;
  return { name, bytes, label, type: lookup(name) ?? type ?? "application/octet-stream" };
}

/** A package's stylesheet keeps its place among its fonts and images, in a folder with a hashed name. */
export async function stylesheetAsset(folder: string, path: string, label: string): Promise<Asset> {
  // Every browser with custom elements reads WOFF2.
  const css = (await readFile(join(folder, path), "utf8")).replace(
    /(format\(["']woff2["']\))(?:\s*,\s*url\([^)]*\)\s*format\([^)]*\))+/g,
    "$1",
  );
  const wanted = new Set(
    Array.from(css.matchAll(CSS_URL), ([, , url]) => besideOf(path, url!)).filter(
      (each) => each !== undefined,
    ),
  );
  // Leaflet finds its other icons from the one that its stylesheet names.
  for (const icon of [...wanted].filter((each) => each.endsWith("/marker-icon.png")))
    for (const name of await readdir(join(folder, dirname(icon))))
      wanted.add(paths.join(dirname(icon), name));

  const files = new Map<string, Uint8Array>([[path, Buffer.from(css)]]);
  for (const each of [...wanted].sort())
    await readFile(join(folder, each)).then(
      (bytes) => files.set(each, bytes),
      () => {},
    );
  const top = createAsset(path.replace(/\.css$/, ""), Buffer.concat([...files.values()])).name.replaceAll(
    ".",
    "-",
  );
  const [sheet, ...beside] = Array.from(files, ([each, bytes]) => ({
    name: `${top}/${each}`,
    bytes,
    label,
    type: lookup(each) ?? "application/octet-stream",
  }));
  return { ...sheet!, beside };
}

/** For a page that has no other files. */
export function dataUrlOf({ name, bytes, type, beside }: Asset): string {
  const inlined = (written: string, _quote: string, url: string): string => {
    const asset = beside!.find((each) => each.name === besideOf(name, url));
    return asset ? `url(${dataUrlOf(asset)})` : written;
  };
  const content = beside
    ? Buffer.from(Buffer.from(bytes).toString().replace(CSS_URL, inlined))
    : Buffer.from(bytes);
  return `data:${type}${type.startsWith("text/") ? ";charset=utf-8" : ""};base64,${content.toString("base64")}`;
}

/** The path of what a stylesheet refers to, if that is a file within the same package. */
function besideOf(sheet: string, url: string): string | undefined {
  const path = paths.join(paths.dirname(sheet), url.replace(/[?#].*/, ""));
  return /^(?:[a-z][\w+.-]*:|[/#])/i.test(url) || path.startsWith("..") || path.includes("\\")
    ? undefined
    : path;
}
