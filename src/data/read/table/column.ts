// The ways in which one column can be read, by what it shows itself.

import { nameLines, quote, warnOf } from "../problem.js";
import { Dates } from "../values/dates.js";
import { type Format, booleans, readWhole } from "../values/format.js";
import { MISSING, PLACEHOLDER, SPREADSHEET_ERROR, isMissing } from "../values/missing.js";
import { Numbers } from "../values/numbers.js";
import { type Body, STEP } from "./body.js";

/** Among a fit's values. No format gives it. */
export const NULL = Infinity;

const MOST_STRAYS = 20;

/** A column's values in a format that all of them have. */
export interface Fit<F extends Format = Format> {
  format: F;
  values: Float64Array;
  /** The places of the dashes and dots that were taken for null. */
  placeholders: number[];
}

/**
 * The first is with a decimal point or the day first, and the second the other way. Where no value tells the two apart,
 * they are one and the same.
 */
export type Fits<F extends Format = Format> = [Fit<F> | undefined, Fit<F> | undefined];

/** A column of text has no `kind`. */
export type Column = { name: string; index: number } & (
  | { kind: "number"; fits: Fits<Numbers> }
  | { kind: "date"; fits: Fits<Dates> }
  | { kind: "boolean"; fits: Fits }
  | { kind?: undefined; fits?: undefined }
);

/** Columns whose name says that what looks like a number is none, with the values that a number would spoil. */
const CODES: [name: RegExp, value: RegExp][] = [
  [
    /(?:^|[ _-])(?:tel|(?:t[eé]l[eé]|cell|mobile)?(?:ph|f)on[eo]?|fax)\.?(?:[ _-]?(?:no|nr|num+b?er)\.?)?$/i,
    /^[+(]|\d[ .]\d{3}[ .]\d/,
  ],
  [/(?:^|[ _-])(?:version|ip)(?:[ _-]?(?:no|number|address))?$/i, /\.\d+0$|\.\d{3}|\..*\./],
];

export async function examine(body: Body, name: string, index: number): Promise<Column> {
  const { grid, rows, pace, reading } = body;
  const [, spoilt] = CODES.find(([pattern]) => pattern.test(name)) ?? [];
  const isSafe = (from: number, to: number): boolean =>
    !rows.subarray(from, to).some((row) => spoilt!.test(grid.cell(row, index)));
  if (spoilt && !(await pace.through(rows.length, STEP, isSafe))) return { name, index };

  const fitBoth = async <F extends Format>(
    one: F,
    other: F,
    mayDiffer: () => unknown,
  ): Promise<Fits<F> | undefined> => {
    const first = await fit(body, index, one);
    const second = first && !mayDiffer() ? first : await fit(body, index, other);
    return first || second ? [first, second] : undefined;
  };
  const [withPoint, dayFirst] = [new Numbers("."), new Dates("day", reading.lang)];
  const numbers = await fitBoth(withPoint, new Numbers(","), () => withPoint.hasMark);
  if (numbers) return { name, index, kind: "number", fits: numbers };
  const truths = await fit(body, index, booleans);
  if (truths) return { name, index, kind: "boolean", fits: [truths, truths] };
  const dates = await fitBoth(dayFirst, new Dates("month", reading.lang), () => dayFirst.separator);
  if (dates) return { name, index, kind: "date", fits: dates };

  if (await fit(body, index, either(withPoint, new Numbers(","))))
    staysText(body, name, "it has both decimal points and decimal commas");
  else if (await fit(body, index, either(dayFirst, new Dates("month", reading.lang))))
    staysText(body, name, "it has the day first in some dates, and the month in others");
  else await warnOfStrays(body, name, index);
  return { name, index };
}

/** Measurements with a word or two among them. Whole numbers with some words are as often labels. */
async function warnOfStrays(body: Body, name: string, index: number): Promise<void> {
  const { grid, rows } = body;
  const most = rows.length < 4 ? 0 : Math.min(MOST_STRAYS, Math.ceil(rows.length / 50));
  for (const numbers of [new Numbers("."), new Numbers(",")]) {
    const strays: string[] = [];
    const stray: Format = {
      read(text, start, end) {
        const cell = text.slice(start, end);
        return isMissing(cell) || strays.push(cell) <= most ? 0 : undefined;
      },
    };
    if (!(await fit(body, index, either(numbers, stray))) || !numbers.hasMark || !strays[0]) continue;
    const row = rows.find((row) => grid.cell(row, index) === strays[0]);
    const where = row === undefined ? "" : ` on line ${grid.lineOf(row)}`;
    return staysText(body, name, `${quote(strays[0])}${where} is not a number`);
  }
}

export function staysText({ reading }: Body, name: string, reason: string): undefined {
  warnOf(reading, `the column "${name}" stays text, since ${reason}`);
}

const either = (one: Format, other: Format): Format => ({
  read: (text, start, end) => one.read(text, start, end) ?? other.read(text, start, end),
});

async function fit<F extends Format>(body: Body, column: number, format: F): Promise<Fit<F> | undefined> {
  const { grid, rows, pace } = body;
  const { text } = grid;
  const placeholders: number[] = [];
  /** Made for the first value, which most formats do not fit. */
  let values: Float64Array | undefined;
  const isFit = await pace.through(rows.length, STEP, (from, to) => {
    for (let at = from; at < to; at++) {
      const place = grid.placeOf(rows[at]!, column);
      const start = grid.startOf(place);
      const end = grid.endOf(place);
      if (start === end) continue;
      let value = format.read(text, start, end);
      if (value === undefined) {
        const cell = text.slice(start, end);
        if (MISSING.test(cell)) continue;
        if (PLACEHOLDER.test(cell)) {
          placeholders.push(at);
          continue;
        }
        value = readWhole(format, cell);
        if (value === undefined) return false;
      }
      (values ??= new Float64Array(rows.length).fill(NULL))[at] = value;
    }
    return true;
  });
  return isFit && values ? { format, values, placeholders } : undefined;
}

/** Empties the cells that have a spreadsheet's error. */
export async function clearErrors(body: Body, name: string, column: number): Promise<void> {
  const { grid, rows, pace } = body;
  const cleared: number[] = [];
  let first = "";
  await pace.through(rows.length, STEP, (from, to) => {
    for (let at = from; at < to; at++) {
      const place = grid.placeOf(rows[at]!, column);
      const cell = grid.text[grid.startOf(place)] === "#" && grid.cell(rows[at]!, column);
      if (!cell || !SPREADSHEET_ERROR.test(cell)) continue;
      first ||= cell;
      cleared.push(at);
      grid.clear(place);
    }
  });
  if (first) warnOfNulls(body, name, cleared, `a spreadsheet's error (${first})`);
}

export function warnOfNulls(
  { grid, rows, reading }: Body,
  name: string,
  places: number[],
  what: string,
): void {
  const lines = nameLines(places.map((at) => grid.lineOf(rows[at]!)));
  warnOf(reading, `the column "${name}" has ${what} on ${lines}, which is read as null`);
}
