// What the cells of a Framework page or a Quarto document have beyond other source cells.

export type Dialect = "framework" | "quarto";

/** Where a cell's text starts. `line` counts from 1 and `column` from 0. `file` is there if that is an included one. */
export interface Position {
  line: number;
  column?: number | undefined;
  file?: string | undefined;
}

/** What a cell of a document has, which is one page with its cells set in it. */
export interface InDocument {
  dialect?: Dialect | undefined;
  position?: Position | undefined;
  /** The number of its place in the page. */
  slot?: number | undefined;
  /** The places that it has for others. */
  holds?: number[] | undefined;
}
