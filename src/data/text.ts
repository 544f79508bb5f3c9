import { NotebookError, messageOf } from "../shared/error.js";

const ISO_DATE = /^(\d{4}(?:-\d\d){0,2})(?:[T ]\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[+-]\d\d:\d\d)?)?$/;

/**
 * The value that attribute text stands for: JSON where it parses, else the text itself. `like` is a
 * value that the cell is known to hold; a string, date or boolean there makes the text one too.
 */
export function parseText(text: string, like: unknown, cell: string): unknown {
  let json: unknown;
  let cause: unknown;
  try {
    json = JSON.parse(text);
  } catch (error) {
    cause = error;
  }
  const refuse = (problem: string): never => {
    throw new NotebookError("bad-input", `The input for "${cell}" ${problem}.`, { cell, cause });
  };

  if (typeof json === "string") return json;
  if (typeof like === "string") return text;
  if (typeof like === "boolean" && text === "") return true;
  if (like instanceof Date && json !== null) {
    return parseDate(text.trim()) ?? refuse(`is not a date: "${text}". Write it like 2024-01-31`);
  }
  if (!cause) return json;
  if (!/^\s*[{[]/.test(text)) return text;
  return refuse(`is not valid JSON (${messageOf(cause)}). Mend it, or put it in double quotes if it is text`);
}

/** What the text could stand for in a control that holds `like`, likeliest first. */
export function readingsOf(text: string, like: unknown): unknown[] {
  const isList = Array.isArray(like);
  // A menu's options need not all be of one type, but a date picker or a form takes nothing else.
  const samples = isList || Object(like) !== like ? [like, undefined, ""] : [like];
  const readings = samples.flatMap((sample) => {
    try {
      return [parseText(text, sample, "")];
    } catch {
      return [];
    }
  });
  return (
    [...new Set(readings)]
      // A toggle would take any word for true, "no" included.
      .filter((value) => typeof like !== "boolean" || typeof value !== "string")
      // One value chooses one item of a multiple choice.
      .map((value) => (isList && !Array.isArray(value) ? [value] : value))
  );
}

/** The date that a value stands for, if it is an ISO 8601 string, as JSON has dates. */
export const asDate = (value: unknown): Date | undefined =>
  typeof value === "string" ? parseDate(value) : undefined;

/** An ISO 8601 date, or nothing. A day with no time is in UTC. */
export function parseDate(text: string): Date | undefined {
  const day = ISO_DATE.exec(text)?.[1];
  if (!day) return undefined;
  const date = new Date(text.replace(" ", "T"));
  // Date rolls 30 February over into March rather than refusing it.
  const isReal =
    day.length < 10 || Number(day.slice(8)) === (day === text ? date : new Date(day)).getUTCDate();
  return isReal && !isNaN(+date) ? date : undefined;
}
