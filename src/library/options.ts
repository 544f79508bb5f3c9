import type { AmdModule } from "./npm/amd.js";

/** What the host can change about the things that cells call. Read on each use, so it may change. */
export interface LibraryOptions {
  /** Replacements for attachments, by name. */
  files?: Record<string, string | URL | Blob> | undefined;
  /** Replacements for libraries, by pattern: a module, a script's URL, a package folder's URL, or `false` for none. */
  libraries?: Record<string, unknown> | undefined;
  /** More names that cells can use, or replacements for the standard ones. A function is a value. */
  builtins?: Record<string, unknown> | undefined;
  /** The base URL of npm packages. Defaults to jsDelivr. */
  cdn?: string | undefined;
  /**
   * What relative addresses are resolved against: the page's own when the notebook was asked for.
   * @internal
   */
  base?: string | undefined;
  /** @internal */
  bundled?: Bundled | undefined;
  /**
   * The notebook was imported as its author wrote it, so its attachments were left to the app's bundler.
   * @internal
   */
  isImported?: boolean | undefined;
}

/**
 * The libraries that a build put beside a notebook, by the exact specifier: a URL, a packed file, or a function that
 * loads a module. What only one script means by a name is under that script's URL, a space, and the name.
 */
export type Bundled = Record<string, string | PackedFile | (() => unknown) | undefined>;

/** Where a library is: at a URL, or already in hand because the host gave a module. */
export type Place =
  | { url: string; packed?: PackedFile; module?: undefined }
  | { url?: undefined; packed?: undefined; module: unknown };

/** A file inside a build's JavaScript. Awaiting it loads it, and gives a `data:` URL. Its text is a name that stands for that. */
export interface PackedFile extends PromiseLike<string> {
  toString(): string;
  /** Runs a script, or applies a stylesheet, without that URL. */
  run?: () => Promise<AmdModule | undefined>;
}
