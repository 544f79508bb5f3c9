// What a data loader has written. We never run one.

import { download } from "../../library/download.js";
import type { Library } from "../../library/library.js";
import { NotebookError } from "../../shared/error.js";
import { rootsAbove } from "../document/roots.js";

export const LOADER_ADVICE = "If a data loader makes it, the file needs `observable build` first";

/** A browser streams these, so they are not downloaded to see whether they are there. */
const MEDIA = /\.(?:mp[34]|webm|og[gv]|wav|mov)$/i;

/** Where Framework's cache would have a file, for each folder that may be the root of the page's project. */
export const cachePlaces = (url: string, page: string): string[] =>
  rootsAbove(page).flatMap((root) =>
    url.startsWith(root) ? `${root}.observablehq/cache/${url.slice(root.length)}` : [],
  );

/** Gives a function from an attachment's URL to where it is: there, or in the cache. */
export const withLoaders =
  ({ signal }: Library, page: string) =>
  async (url: string, name: string): Promise<string> => {
    const places = [url, ...cachePlaces(url, page)];
    if (places.length === 1 || MEDIA.test(name)) return url;
    for (const place of places) {
      if (await isThere(place, name, signal)) return place;
    }
    const problem = `Could not load the attachment "${name}": it is neither at ${url} nor in the project's cache`;
    throw new NotebookError("load", `${problem}. ${LOADER_ADVICE}.`);
  };

/** The download is kept for a moment, for the reading that follows. Any failure but a missing file is that one's to report. */
function isThere(url: string, name: string, signal: AbortSignal): Promise<boolean> {
  const found = download(url, signal).then(
    ({ type }) => !type.startsWith("text/html") || /html?$/i.test(name),
    ({ cause }: Error) => !(cause instanceof Response && /^40[34]$/.test(String(cause.status))),
  );
  const moment = found.then(() => new Promise((resolve) => setTimeout(resolve)));
  download(url, signal, moment).catch(() => {});
  return found;
}
