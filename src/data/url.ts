/** Resolves a URL as the page would. Without a page, only absolute URLs resolve. */
export function absolute(url: string | URL): string {
  return new URL(url, globalThis.document?.baseURI).href;
}

/** The same for a URL that others are appended to, with or without its final slash. */
export function absoluteFolder(url: string): string {
  return absolute(url.replace(/\/?$/, "/"));
}
