// Settling each column by what the whole file shows: its decimal sign, and the order of its dates.

import { quote, warnOf } from "../problem.js";
import type { Dates } from "../values/dates.js";
import { KINDS, type Kind } from "../values/index.js";
import type { Numbers } from "../values/numbers.js";
import type { Body } from "./body.js";
import { type Column, type Fit, type Fits, staysText, warnOfNulls } from "./column.js";

export interface Typed {
  kind: Kind;
  values: Float64Array;
}

/** Which of a column's two fits the file's other columns vote for. It has both where they disagree. */
type Votes = Set<0 | 1>;

/** Gives undefined for a column that stays text. */
export function settle(body: Body, columns: Column[], delimiter: string): (Typed | undefined)[] {
  const votes: Record<Kind, Votes> = { number: new Set(), date: new Set(), boolean: new Set() };
  for (const { kind, fits } of columns) if (kind && !(fits[0] && fits[1])) votes[kind].add(fits[0] ? 0 : 1);

  return columns.map((column) => {
    if (!column.kind) return undefined;
    const { name, index, kind } = column;
    const fit =
      column.kind === "number"
        ? settleNumbers(body, column, column.fits, votes.number, delimiter)
        : column.kind === "date"
          ? settleDates(body, column, column.fits, votes.date)
          : column.fits[0];
    const [at] = fit?.placeholders ?? [];
    if (at !== undefined)
      warnOfNulls(body, name, fit!.placeholders, quote(body.grid.cell(body.rows[at]!, index)));
    return fit && { kind, values: fit.values };
  });
}

/** The fit that the column or the file decides on, or else the first cell that is in doubt, as messages quote it. */
function choose<F extends Fit>(
  body: Body,
  index: number,
  fits: [F | undefined, F | undefined],
  votes: Votes,
): F | string {
  const [one, other] = fits;
  if (!one || !other || one === other) return (one ?? other)!;
  if (votes.size === 1) return votes.has(0) ? one : other;
  const at = one.values.findIndex((value, i) => !Object.is(value, other.values[i]));
  return at < 0
    ? one
    : `${quote(body.grid.cell(body.rows[at]!, index))} on line ${body.grid.lineOf(body.rows[at]!)}`;
}

function settleNumbers(
  body: Body,
  { name, index }: Column,
  fits: Fits<Numbers>,
  votes: Votes,
  delimiter: string,
): Fit | undefined {
  const { units, isAllBracketed, impliesPoint } = (fits[0] ?? fits[1]!).format;
  if (units.length > 1)
    return staysText(body, name, `it mixes ${units.map((unit) => unit || "plain numbers").join(" and ")}`);
  if (isAllBracketed)
    return staysText(body, name, "its numbers are all in brackets, and may not be negative");
  const chosen = choose(body, index, fits, votes);
  if (typeof chosen !== "string") return chosen;

  const doubt = `${chosen} could have a decimal ${chosen.includes(",") ? "comma" : "point"} or a thousands separator`;
  // Prices seldom have three decimals, and those who write full-width commas write decimal points.
  if (fits[0]!.format.hasGroups)
    return impliesPoint || chosen.includes("，") ? fits[0] : staysText(body, name, doubt);
  if (units[0] && units[0] !== "%" && (!impliesPoint || units[0] === "€"))
    return staysText(body, name, doubt);
  // 1.234 is how every program writes a decimal, but semicolons come from countries with decimal commas.
  if (votes.size > 1 || delimiter === ";")
    warnOf(body.reading, `the column "${name}" is read as decimals, though ${doubt}`);
  return fits[0];
}

function settleDates(body: Body, { name, index }: Column, fits: Fits<Dates>, votes: Votes): Fit | undefined {
  let chosen = choose(body, index, fits, votes);
  if (typeof chosen === "string") {
    // No country puts the month first and then a point.
    if (!fits[0]!.format.separator.includes("."))
      return staysText(body, name, `${chosen} ${KINDS.date.doubt}`);
    chosen = fits[0]!;
  }
  const { text, year } = chosen.format.shortYear ?? {};
  if (text)
    warnOf(
      body.reading,
      `the column "${name}" has years of two digits, and ${quote(text)} is read as in ${year}`,
    );
  return chosen;
}
