import { NotebookError } from "../../shared/error.js";

/** Browsers cannot hold a text of much more than twice this. */
export const MAX_BYTES = 256e6;
export const MAX_DEPTH = 1000;
export const MAX_COLUMNS = 20_000;

/** What is being read, as messages call it, and who hears of what is doubtful in it. */
export interface Reading {
  subject: string;
  warn(message: string): void;
  /** Leaves a table's values as text, for a reader that knows their types. */
  isUntyped?: boolean;
}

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
