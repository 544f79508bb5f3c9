import { absolute } from "../../shared/url.js";
import type { PackedFile } from "../options.js";

/** Where a library is: at a URL, or already in hand because the host gave a module. */
export type Place =
  | { url: string; packed?: PackedFile; module?: undefined }
  | { url?: undefined; packed?: undefined; module: unknown };

export function isFolder(library: unknown): boolean {
  return placeOf(library).url?.endsWith("/") ?? false;
}

export function placeOf(library: unknown, base?: string): Place {
  return typeof library === "string" || library instanceof URL
    ? { url: absolute(library, base) }
    : { module: library };
}
