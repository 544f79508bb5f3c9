// Finding the table in a text: its delimiter, and the row that names its columns.

import { Grid, type Row, isBlank } from "./grid.js";
import { opensNote } from "./notes.js";

const DELIMITERS = ["\t", ";", ","];
const SAMPLE_SIZE = 2e5;
const SAMPLE_ROWS = 200;
const NUMBER_LIKE = /^[-+]?[\d.,]*\d[\d.,:/-]*$/;

export interface Layout {
  delimiter: string;
  /** Where the rows start in the text. */
  start: number;
  /** How many rows come before the header, blank ones apart. */
  skip: number;
  /** The share of the rows after the header that are as wide as it is. */
  fit: number;
  width: number;
}

/** With one column, the delimiter is a character that no text has. */
export function findLayout(text: string, given?: string): Layout {
  // Excel's way to name the delimiter.
  const [declaration = "", delimiter = given] = /^sep=(.)(?=[\r\n])/.exec(text) ?? [];
  const layoutWith = (delimiter: string): Layout => measure(text, delimiter, declaration.length);
  // The sort is stable, so a semicolon beats the decimal commas beside it.
  const [best] = (delimiter ? [delimiter] : DELIMITERS)
    .map(layoutWith)
    .filter(({ width }) => width > 1)
    .sort((a, b) => b.fit - a.fit || a.skip - b.skip);
  return best ?? layoutWith("\0");
}

function measure(text: string, delimiter: string, start: number): Layout {
  const grid = new Grid(text, delimiter, start).scan(SAMPLE_SIZE).scan(Infinity, 3);
  const rows = grid.rows(0, SAMPLE_ROWS);
  // The commas of a note say nothing of the table's.
  while (rows.length > 2 && opensNote(rows.at(-1)!)) rows.pop();
  const counts = new Map<number, number>();
  for (const { cells } of rows)
    if (cells.length > 1) counts.set(cells.length, (counts.get(cells.length) ?? 0) + 1);
  const [usual = 1] = [...counts.keys()].sort((a, b) => counts.get(b)! - counts.get(a)!);

  const skip = Math.max(
    0,
    rows.findIndex((row, i) => !isTitle(row, rows.slice(i + 1), usual)),
  );
  const [header, ...body] = rows.slice(skip);
  const names = header?.cells ?? [];
  const fit =
    body.length > 0 ? body.filter(({ cells }) => cells.length === names.length).length / body.length : 1;
  // Under a lone name, "1,5" is a value with a decimal comma, and a stray comma in a list of names is no header.
  const isOneColumn = skip > 0 && (fit < 0.5 || (names.every(isNumberLike) && !header!.followsBlank));
  // Quotes that end anywhere but at a delimiter speak against it.
  const misfit = grid.badQuote === undefined ? 1 : 0.5;
  return { delimiter, start, skip, fit: fit * misfit, width: isOneColumn ? 1 : names.length };
}

const isNumberLike = (cell: string): boolean => NUMBER_LIKE.test(cell);

/** A title has text in its first cell alone, or is a short row with a row of names further down. */
function isTitle({ cells }: Row, below: Row[], width: number): boolean {
  const [first, ...rest] = below;
  if (width === 1)
    return (
      rest.length > 0 &&
      first!.followsBlank &&
      !rest.some(({ followsBlank }) => followsBlank) &&
      !isNumberLike(first!.cells[0]!)
    );
  const next = below.find((other) => other.cells.length === width && !isBlank(other.cells.slice(1)));
  if (!next) return false;
  if (cells.length === 1) return true;
  return (
    (cells.length < width || isBlank(cells.slice(1))) &&
    (!next.cells.some(isNumberLike) || first!.followsBlank)
  );
}
