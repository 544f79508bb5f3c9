// How each column of a table is written and put in order.

import { list } from "../../../../core/cells/names.js";
import { type Rows, valuesIn } from "../../../../data/rows.js";
import { plainJson } from "../../../../export/json.js";
import { type Context, badInput } from "../context.js";
import { Formats, type Options, isMissing, isNumber, isNumeral, optionsOf } from "../intl.js";

export interface Column {
  name: string;
  isNumeric: boolean;
  isDates: boolean;
  textAt(row: number): string;
}

export interface Sort {
  name: string;
  direction: "ascending" | "descending";
}

/** Whole numbers under such a name are labels, which have no thousands. */
const LABEL = /(?:^|[\W_])(?:year|yr|id|zip|fips|code)s?$/i;

/** In `format`, an object under a column's name is for that column, and the other options are for the rest. */
export function columnsOf(rows: Rows, context: Context): Column[] {
  const { cell, lang, words } = context;
  const options = Object.entries(optionsOf(cell.host.format));
  const own = new Map(options.filter(([, value]) => Object(value) === value) as [string, Options][]);
  const common = new Formats(Object.fromEntries(options.filter(([name]) => !own.has(name))), lang);
  const unknown = [...own.keys()].find((name) => !rows.columns.includes(name));
  if (unknown !== undefined && rows.length > 0)
    throw badInput(
      context,
      `\`format\` names "${unknown}", and the columns are ${list(rows.columns, "and")}.`,
    );

  return rows.columns.map((name, column) => {
    const formats = own.has(name) ? new Formats(own.get(name)!, lang) : common;
    const typed = (value: unknown): unknown => (formats === common ? value : formats.typed(value));
    const values = Array.from(valuesIn(rows, column), typed).filter((value) => !isBlank(value));
    const isLabel =
      formats === common &&
      LABEL.test(name.replace(/(?<=[a-z])(?=[A-Z])/g, "_")) &&
      values.every(Number.isInteger);
    const dates = formats.datesIn(values);
    const textOf = (value: unknown): string => {
      if (isMissing(value)) return words.missing;
      if (isNumber(value)) return isLabel ? String(value) : formats.number(value);
      if (value instanceof Date) return dates.format(value);
      return value instanceof Node ? (value.textContent ?? "") : summaryOf(value);
    };
    return {
      name,
      isNumeric: values.length > 0 && values.every((value) => isNumber(value) || isNumeral(value)),
      isDates: values.length > 0 && values.every((value) => value instanceof Date),
      textAt: (row) => textOf(typed(rows.at(row, column))),
    };
  });
}

const isBlank = (value: unknown): boolean => value === "" || isMissing(value);

const LONGEST_SUMMARY = 200;

function summaryOf(value: unknown): string {
  if (typeof value !== "object") return (value as string | boolean).toString();
  try {
    const text = plainJson(value);
    return text.length > LONGEST_SUMMARY ? `${text.slice(0, LONGEST_SUMMARY)}…` : text;
  } catch {
    // It leads back to itself, as a node of a hierarchy does.
    return "{…}";
  }
}

/** The rows' places in their sorted order. Empty values come last either way, and ties stay as they were. */
export function orderOf(
  rows: Rows,
  columns: Column[],
  { name, direction }: Sort,
  lang?: string,
): number[] | undefined {
  const at = rows.columns.indexOf(name);
  const column = columns[at];
  if (!column) return undefined;
  const keys = Array.from(valuesIn(rows, at), (value, row) => {
    if (isBlank(value)) return undefined;
    if (isNumber(value)) return value;
    return column.isNumeric || value instanceof Date ? Number(value) : column.textAt(row);
  });
  const collator = new Intl.Collator(lang, { numeric: true });
  const sign = direction === "ascending" ? 1 : -1;
  return [...keys.keys()].sort((i, j) => {
    const [a, b] = [keys[i], keys[j]];
    if (a === undefined || b === undefined) return Number(a === undefined) - Number(b === undefined);
    if (typeof a === "string") return sign * (typeof b === "string" ? collator.compare(a, b) : 1);
    return sign * (typeof b === "string" ? -1 : a < b ? -1 : a > b ? 1 : 0);
  });
}
