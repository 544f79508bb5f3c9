// A cell's rows, as the text of a CSV file that is safe to open in a spreadsheet.

import { guard } from "../data/formulas.js";
import { rowsOf, valuesIn } from "../data/rows.js";
import { isDay } from "../data/days.js";
import { NotebookError } from "../shared/error.js";
import { toJson } from "./json.js";
import type { Subject } from "./warnings.js";

/** Without it, Excel takes the file for the system's code page. */
const BYTE_ORDER_MARK = "\uFEFF";

/** Some spreadsheets split at semicolons and tabs too. */
const NEEDS_QUOTES = /[",;\t\r\n]|^\s|\s$/;

/** `advice` ends the error for a value that has no rows. */
export function toCsv(value: unknown, cell: Subject, advice = "Choose the cell that holds the data"): string {
  const rows = rowsOf(value);
  if (!rows)
    throw new NotebookError(
      "bad-input",
      `"${cell}" cannot be written as CSV, since its value is no array or table. ${advice}.`,
      { cell: String(cell) },
    );
  const hasTimes = rows.columns.map((_, column) =>
    [...valuesIn(rows, column)].some((each) => each instanceof Date && !isNaN(+each) && !isDay(each)),
  );
  const lines = [lineOf(rows.columns)];
  for (let row = 0; row < rows.length; row++)
    lines.push(lineOf(hasTimes.map((withTime, column) => textOf(rows.at(row, column), withTime, cell))));
  return `${BYTE_ORDER_MARK}${lines.join("\r\n")}\r\n`;
}

function textOf(value: unknown, withTime: boolean, cell: Subject): string {
  if (value == null || Number.isNaN(value)) return "";
  if (value instanceof Date)
    return isNaN(+value) ? "" : value.toISOString().replace(withTime ? "" : /T.*/, "");
  if (globalThis.Node && value instanceof Node) return value.textContent ?? "";
  return typeof value === "object" ? toJson(value, cell) : (value as string | number).toString();
}

/** A blank line would be no row. */
const lineOf = (fields: string[]): string =>
  fields
    .map(guard)
    .map((field) => (NEEDS_QUOTES.test(field) ? `"${field.replaceAll('"', '""')}"` : field))
    .join(",") || '""';
