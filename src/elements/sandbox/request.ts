// All of the sandbox that is in the script itself.

import { moduleUrl } from "../../formats/address.js";
import type { NotebookSource } from "../../formats/load.js";

/** The notebook as the page has named it, and the request for it that is on its way. */
export interface Entry {
  src: string;
  url: string;
  response: Promise<Response>;
}

/** How the page fetches for a frame: as nobody in particular, and with no redirect from its own site to another. */
export const request = (url: string, signal?: AbortSignal): Promise<Response> =>
  fetch(url, {
    credentials: "omit",
    referrerPolicy: "no-referrer",
    mode: new URL(url).origin === location.origin ? "same-origin" : "cors",
    signal,
  });

/** Nothing, unless the source is an address. */
export function entryOf(source: NotebookSource, api?: string, base?: string): Entry | undefined {
  if (typeof source !== "string" && !(source instanceof URL)) return undefined;
  const url = moduleUrl(String(source), api, base);
  const response = request(url);
  // The frame reports a failure when it asks.
  response.catch(() => {});
  return { src: String(source), url, response };
}
