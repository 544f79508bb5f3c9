// What an address says of a notebook's format. It is all that a page knows of source until it meets some.

/** Each has its format in source/formats.ts. Any other file is taken for a module. */
export const SOURCE_EXTENSIONS = ["html", "htm", "md", "qmd", "ojs"] as const;

export type SourceExtension = (typeof SOURCE_EXTENSIONS)[number];

export const sourceExtensionOf = (url: string): SourceExtension | undefined =>
  SOURCE_EXTENSIONS.find((extension) => RegExp(`^[^?#]*\\.${extension}([?#]|$)`, "i").test(url));

/** An archive holds a notebook of any format, with its files. */
export const isArchiveUrl = (url: string): boolean => /\.(?:tgz|tar\.gz)(?:[?#]|$)/i.test(url);
