/** What goes into the build of one notebook. */
export interface Choice {
  /** The cells to keep, by name or index, with all that they need. Without it, every cell. */
  cells?: (string | number)[] | undefined;
  /** Also keep the cells that update or style those. */
  effects?: boolean | undefined;
  /** Ship all of each library, for cells that the page will define. */
  wholeLibraries?: boolean | undefined;
  /**
   * Replacements by pattern, such as `d3`, `d3@5` or `d3-*`: another npm specifier, the path of a package's folder or of a
   * script, or `false` to leave it to the page.
   */
  libraries?: Record<string, string | false> | undefined;
  /** Replacements for URLs, or for all that start with a key that ends in `/` or `*`: a path, a URL, or `false` to leave it. */
  urls?: Record<string, string | false> | undefined;
  /** The folder whose files the notebook may read. By default, its own. */
  root?: string | undefined;
  /** Go on without what cannot be had. The cells that lack something fail in the page, and say why. */
  keepGoing?: boolean | undefined;
}

/** Where builds get things, and what they remember of that. */
export interface StoreOptions {
  /** The lockfile's path, or `false` for none. By default, `nb-embed.lock.json` in the project's folder. */
  lock?: string | false | undefined;
  /** Fail on anything that differs from the lockfile, and do not write it. */
  frozen?: boolean | undefined;
  /** The folder for downloads. By default `NB_EMBED_CACHE`, else `nb-embed` in the user's cache folder. */
  cache?: string | undefined;
  /** The base URL for notebook ids. By default `NB_EMBED_API`, else Observable's API. */
  api?: string | undefined;
  /** An API key for private notebooks. By default `OBSERVABLEHQ_API_KEY`. */
  token?: string | undefined;
  /** Hears of each slow step as it starts. */
  onProgress?: ((text: string) => void) | undefined;
}

/** Who asks for a build, and so whether its messages name flags or options. */
export type Caller = "command" | "plugin";

export const isPath = (text: string): boolean => /^(?:\.{1,2}(?:[\\/]|$)|[\\/]|[a-z]:[\\/])/i.test(text);

/** The same choice with each of its paths changed. */
export function mapPaths(choice: Choice, change: (path: string) => string): Choice {
  const mapped = (record: Choice["urls"], isLocal: (text: string) => boolean): Choice["urls"] => {
    const entries = Object.entries(record ?? {}).map(
      ([key, to]) => [key, to && isLocal(to) ? change(to) : to] as const,
    );
    return entries.length > 0 ? Object.fromEntries(entries) : undefined;
  };
  const { cells, effects, wholeLibraries, libraries, urls, root, keepGoing } = choice;
  return {
    cells,
    effects: effects || undefined,
    wholeLibraries: wholeLibraries || undefined,
    libraries: mapped(libraries, isPath),
    urls: mapped(urls, (to) => !/^https?:/.test(to)),
    root: root && change(root),
    keepGoing: keepGoing || undefined,
  };
}
