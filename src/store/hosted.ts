// Notebooks on Observable's API: what the lock calls them, and which version a module is.

import { type HttpOptions, download } from "./http.js";

/** `@user/slug[@version]` or `d/<id>[@version]`, if the URL is that of a notebook's module on the API. */
export function idOf(url: string, api: string): string | undefined {
  return url.startsWith(api)
    ? /^((?:@|%40|d\/)[^?#]+)\.js(?:[?#]|$)/.exec(url.slice(api.length))?.[1]!.replaceAll("%40", "@")
    : undefined;
}

/** The importer, as `<id>@<version>`. The API answers with the version that its author pinned, if they did. */
export const resolutionsOf = (url: string): string | undefined =>
  new URL(url).searchParams.get("resolutions") || undefined;

export const numberedUrl = (url: string, version: string): string =>
  url.replace(/(?:(?<!\/)@\w+)?\.js(?=[?#]|$)/, `@${version}.js`);

/** The version that Observable writes at the top of a download. A `?v=4` module has none there. */
export function versionAtTop(bytes: Uint8Array): string | null {
  const head = Buffer.from(bytes.subarray(0, 1000)).toString().replaceAll("\r", "");
  return /^\W*\/\/ (?:https?:\/\/\S+@|.*\n(?:\/\/.*\n)*?\/\/ Version: )(\d+)\s/.exec(head)?.[1] ?? null;
}

/** Cells come before `define`, and may quote anything, so only the last `define` counts. */
const OWN_IMPORT = /^ *main\.define\("module \d+",.*?[?&]resolutions=([0-9a-f]{16}@(\d+))/m;

/** The version of a module from the API, where its text or its id tells. It names itself in each of its imports. */
export function versionIn(bytes: Uint8Array, id: string, url: string): string | null {
  const text = Buffer.from(bytes).toString();
  const [, importer, version] =
    OWN_IMPORT.exec(text.slice(text.lastIndexOf("export default function"))) ?? [];
  const own = importer === resolutionsOf(url) ? undefined : version;
  return versionAtTop(bytes) ?? /.@(\d+)$/.exec(id)?.[1] ?? own ?? null;
}

interface Document {
  id?: string;
  version?: number;
  resolutions?: { specifier?: string; value?: string }[];
}

/** The versions that the API's documents say a module may be: the latest, then the one that its importer pins. */
export async function* likelyVersions(id: string, url: string, http: HttpOptions): AsyncGenerator<string> {
  const own = await documentOf(id, http);
  if (own?.version) yield String(own.version);
  const importer = resolutionsOf(url);
  const pins = importer && (await documentOf(importer, http))?.resolutions;
  for (const { specifier, value } of Array.isArray(pins) ? pins : []) {
    const [target, version] = String(value).split("@");
    if (version && (specifier === id || target === own?.id)) yield version;
  }
}

/** Nothing, if it cannot be had. The module is then locked by its hash alone. */
async function documentOf(id: string, http: HttpOptions): Promise<Document | undefined> {
  try {
    const { bytes } = await download(`${http.api}document/${id.replace(/^d\//, "")}`, id, http);
    return JSON.parse(Buffer.from(bytes).toString()) as Document;
  } catch {
    return undefined;
  }
}
