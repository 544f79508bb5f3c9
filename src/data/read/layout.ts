// Finding the table in a text: its delimiter, and the row that names its columns.

import { dsvFormat } from "d3-dsv";
import { tidyQuotes } from "./quotes.js";

const DELIMITERS = ["\t", ";", ","];
const SAMPLE_SIZE = 2e5;
const SAMPLE_ROWS = 200;
const NUMBER_LIKE = /^[-+]?[\d.,]*\d[\d.,:/-]*$/;

export interface Layout {
  delimiter: string;
  /** How many rows come before the header, blank ones included. */
  skip: number;
  /** The share of the rows after the header that are as wide as it is. */
  fit: number;
  width: number;
}

export const isBlank = (row: string[]): boolean => row.every((cell) => !cell.trim());

/** With one column, the delimiter is a character that no text has. */
export function findLayout(text: string, given?: string): Layout {
  const sample = text.slice(0, Math.max(text.indexOf("\n", SAMPLE_SIZE), 0) || undefined);
  const layouts = (given ? [given] : DELIMITERS).map((delimiter) => layoutWith(sample, delimiter));
  // The sort is stable, so a semicolon beats the decimal commas beside it.
  const [best] = layouts.filter(({ width }) => width > 1).sort((a, b) => b.fit - a.fit || a.skip - b.skip);
  return best ?? layoutWith(sample, "\0");
}

function layoutWith(sample: string, delimiter: string): Layout {
  const { text, badQuote } = tidyQuotes(sample, delimiter);
  const rows = dsvFormat(delimiter).parseRows(text).slice(0, SAMPLE_ROWS);
  const counts = new Map<number, number>();
  for (const row of rows)
    if (row.length > 1 && !isBlank(row)) counts.set(row.length, (counts.get(row.length) ?? 0) + 1);
  const [usual = 1] = [...counts.keys()].sort((a, b) => counts.get(b)! - counts.get(a)!);

  const skip = Math.max(
    0,
    rows.findIndex((row, i) => !isBlank(row) && !isTitle(row, rows.slice(i + 1), usual)),
  );
  const [header = [], ...body] = rows.slice(skip).filter((row) => !isBlank(row));
  const fit =
    body.length > 0 ? body.filter(({ length }) => length === header.length).length / body.length : 1;
  // Under a lone name, "1,5" is a value with a decimal comma, and a stray comma in a list of names is no header.
  const hasTitle = !rows.slice(0, skip).every(isBlank);
  const isOneColumn = hasTitle && (fit < 0.5 || (header.every(isNumberLike) && !isBlank(rows[skip - 1]!)));
  // Quotes that end anywhere but at a delimiter speak against it. Late in the sample, one may only be cut off.
  const misfit = badQuote !== undefined && badQuote < SAMPLE_SIZE / 2 ? 0.5 : 1;
  return { delimiter, skip, fit: fit * misfit, width: isOneColumn ? 1 : header.length };
}

function isNumberLike(cell: string): boolean {
  return NUMBER_LIKE.test(cell.trim());
}

/** A title has text in its first cell alone, or is a short row with a row of names further down. */
function isTitle(row: string[], below: string[][], width: number): boolean {
  if (width === 1)
    return (
      below.length > 2 && isBlank(below[0]!) && !below.slice(1).some(isBlank) && !isNumberLike(below[1]![0]!)
    );
  const next = below.find((other) => other.length === width && !isBlank(other.slice(1)));
  if (!next) return false;
  if (row.length === 1) return true;
  return (row.length < width || isBlank(row.slice(1))) && (!next.some(isNumberLike) || isBlank(below[0]!));
}
