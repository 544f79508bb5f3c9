// Finds a library among a page's `libraries`. Loaded only for a page that gives some.

import { absolute } from "../../shared/url.js";
import type { LibraryOptions, Place } from "../options.js";
import { npmSpecifierOf } from "./cdn-urls.js";
import { fileOf, manifestOf } from "./manifest.js";
import { addressMatches, besideScript, isPackageKey, packageMatches, withoutEsm } from "./patterns.js";

/** Nothing, if it is to come from where it would without `libraries`. A value is read only if its key matches. */
export async function fromLibraries(
  { libraries = {}, base }: LibraryOptions,
  text: string,
): Promise<Place | undefined> {
  const placeOf = (library: unknown, rest = ""): Place | undefined => {
    if (typeof library === "string" || library instanceof URL) return { url: absolute(library, base) + rest };
    return library === false ? undefined : { module: library };
  };
  const keys = Object.keys(libraries);
  const [byAddress] = addressMatches(
    keys.filter((key) => !isPackageKey(key)),
    [text],
  );
  if (byAddress) return placeOf(libraries[byAddress.key], byAddress.rest);

  const wanted = npmSpecifierOf(text);
  if (!wanted) return undefined;
  for (const { key, takesScript } of packageMatches(keys, wanted)) {
    const place = placeOf(libraries[key]);
    if (place?.url?.endsWith("/")) {
      // Only a folder on a CDN has `+esm`.
      const file = npmSpecifierOf(place.url) ? wanted : withoutEsm(wanted);
      return {
        url: place.url + fileOf(file, file.path ? undefined : await manifestOf(place.url, wanted.name)),
      };
    }
    if (!place || takesScript) return place;
    const beside = besideScript(wanted);
    if (beside && place.url?.startsWith("http")) return { url: absolute(beside, place.url) };
  }
  return undefined;
}
