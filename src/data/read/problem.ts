import { NotebookError } from "../../shared/error.js";

/** Browsers cannot hold a text of much more than twice this. */
export const MAX_BYTES = 256e6;
export const MAX_DEPTH = 1000;
export const MAX_COLUMNS = 20_000;

/** What is being read, as messages call it, and who hears of what is doubtful in it. */
export interface Reading {
  subject: string;
  warn(message: string): void;
  /** That of a file with no byte-order mark, in place of a guess. */
  encoding?: string | null | undefined;
  /** The language of month names, besides English. */
  lang?: string | undefined;
  /** Stops a long read. */
  signal?: AbortSignal | undefined;
  /** Leaves a table's values as they are written. */
  isUntyped?: boolean;
}

export function warnOf(reading: Reading, doubt: string): void {
  reading.warn(`${reading.subject}: ${doubt}.`);
}

/** Such as "line 4", or "lines 4, 9, 12 and 30 more". */
export function nameLines(lines: number[]): string {
  if (lines.length === 1) return `line ${lines[0]}`;
  const last = lines.length > 6 ? `${lines.length - 5} more` : lines.at(-1);
  return `lines ${lines.slice(0, Math.min(5, lines.length - 1)).join(", ")} and ${last}`;
}

/** A text as messages quote it. */
export const quote = (text: string): string => JSON.stringify(text.replace(/^(.{40}).{2,}/su, "$1…"));

export function unreadable({ subject }: Reading, problem: string, cause?: unknown): NotebookError {
  return new NotebookError("bad-input", `${subject} cannot be read: ${problem}.`, { cause });
}

export function checkSize(reading: Reading, size: number): void {
  if (size > MAX_BYTES)
    throw unreadable(reading, `it is over the limit of ${MAX_BYTES / 1e6} MB. Split or summarise it`);
}

/** The number of the line that an offset is on, in text whose lines end in `\n`. */
export function lineAt(text: string, offset: number): number {
  let line = 1;
  for (let at = text.indexOf("\n"); at >= 0 && at < offset; at = text.indexOf("\n", at + 1)) line++;
  return line;
}
