// One value by itself, with no column to show its convention.

import { type Reading, quote, unreadable } from "../problem.js";
import { Dates } from "./dates.js";
import { booleans, readWhole } from "./format.js";
import { Numbers } from "./numbers.js";

export const KINDS = {
  number: { example: "1234.5", doubt: "could have a decimal comma or a thousands separator" },
  boolean: { example: "true or false", doubt: "" },
  date: { example: "2024-01-31", doubt: "could have its day or its month first" },
};

export type Kind = keyof typeof KINDS;

export const valueOf = (kind: Kind, read: number): unknown =>
  kind === "number" ? read : kind === "date" ? new Date(read) : read === 1;

/** What the text is in each convention that it fits. */
export function readingsAs(kind: Kind, text: string, lang?: string): number[] {
  const formats =
    kind === "number"
      ? [new Numbers("."), new Numbers(",")]
      : kind === "date"
        ? [new Dates("day", lang), new Dates("month", lang)]
        : [booleans];
  return formats.flatMap((format) => readWhole(format, text) ?? []);
}

/** Whether a cell is a number, a date or a boolean, however it is written. */
export const isValue = (text: string, lang?: string): boolean =>
  Object.keys(KINDS).some((kind) => readingsAs(kind as Kind, text, lang).length > 0);

export function readValue(text: string, kind: Kind, reading: Reading): unknown {
  if (!text) return kind === "boolean" ? true : null;
  // Here the type is given, so leading zeros do not make a code of a number.
  const plain = kind === "number" ? text.replace(/^(-?)0+(?=\d)/, "$1") : text;
  const [value, other = value] = readingsAs(kind, plain, reading.lang);
  // 1.234 is how every program writes a decimal, and with points a day comes first.
  if (value !== undefined && (Object.is(value, other) || text.includes("."))) return valueOf(kind, value);
  const problem = value === undefined ? `is not a ${kind}` : KINDS[kind].doubt;
  throw unreadable(reading, `${quote(text)} ${problem}. Write it like ${KINDS[kind].example}`);
}
