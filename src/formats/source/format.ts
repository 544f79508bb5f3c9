import type { SourceCell } from "./cell.js";

/** A way to write cells in a file. All else is the same for every such format, in a page and in Node. */
export interface SourceFormat {
  /** What messages call a file of it. */
  name: string;
  /** What tells a notebook from other files with its extension. */
  mark: RegExp;
  /** Throws if the text is no notebook. `label` is what messages call the file. */
  read(
    text: string,
    label: string,
    parseHtml: ParseHtml,
    around: Surroundings,
  ): SourceFile | Promise<SourceFile>;
}

/** The files around a document, which may include some and import others. */
export interface Surroundings {
  /** The document's own. */
  url: string;
  read: (url: string) => Promise<string>;
  has: (url: string) => Promise<boolean>;
}

export interface SourceFile {
  title: string | undefined;
  cells: SourceCell[];
  /** What its author should be told. */
  notes?: string[];
  hasYaml?: boolean;
}

/** A page and Node each have a parser of their own. */
export type ParseHtml = (html: string) => Pick<Tag, "querySelectorAll">;

/** As much of an element as both can give. */
export interface Tag {
  textContent: string | null;
  getAttribute(name: string): string | null;
  querySelectorAll(tagName: string): Iterable<Tag>;
}
