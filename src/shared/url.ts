/** What the page resolves relative URLs against. A router changes it, so whoever resolves one later must keep it. */
export const pageBase = (): string | undefined => globalThis.document?.baseURI;

/** Resolves a URL against `base`, or as the page would now. Without either, only absolute URLs resolve. */
export function absolute(url: string | URL, base = pageBase()): string {
  return new URL(url, base).href;
}

/** The same for a URL that others are appended to, with or without its final slash. */
export function absoluteFolder(url: string, base?: string): string {
  return absolute(url.replace(/\/?$/, "/"), base);
}

export const isRemote = (address: string): boolean => /^(?:https?:)?\/\//.test(address);

/** Without its percent escapes, unless one is malformed. */
export function decoded(path: string): string {
  try {
    return decodeURIComponent(path);
  } catch {
    return path;
  }
}
