// Libraries that come with a stylesheet.

import { libraryError } from "../download.js";
import { kept } from "./kept-styles.js";
import type { Library } from "../library.js";
import { isJsdom } from "../../shared/jsdom.js";
import { locate, locateOnCdn } from "./locate.js";
import { once } from "../../shared/once.js";
import type { LibraryOptions } from "../options.js";
import type { Pin } from "./pin.js";
import { links } from "./stylesheets.js";

export async function withStylesheet<T>({ require, options }: Library, main: Pin, path: string): Promise<T> {
  const stylesheet = linkStylesheet(options, main.resolve(), main.resolve(path));
  return (await Promise.all([require<T>(main.resolve()), stylesheet]))[0];
}

/** Adds a library's stylesheet to the page, unless the host gave a module and so styles it itself. */
async function linkStylesheet(options: LibraryOptions, script: string, stylesheet: string): Promise<void> {
  const [{ url: scriptUrl }, { url, packed }] = await Promise.all([
    locate(options, script),
    locate(options, stylesheet),
  ]);
  if (!url || (!scriptUrl && url === (await locateOnCdn(options, stylesheet)).url)) return;
  await once(links, url, async () => {
    if (packed) return packed.run?.();
    const link = Object.assign(document.createElement("link"), { rel: "stylesheet", href: url });
    document.head.append(link);
    // Also while it loads, or a swap would leave it loading for ever.
    kept.add(link);
    if (isJsdom()) return;
    return new Promise((resolve, reject) => {
      link.onload = resolve;
      link.onerror = () => {
        kept.delete(link);
        link.remove();
        reject(libraryError(stylesheet, url, "the request failed"));
      };
    });
  });
}
