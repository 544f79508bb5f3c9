// What the command prints, and how it ends. Results go to standard output, and all else to standard error.

import { NotebookError, type NotebookErrorCode, messageOf } from "../shared/error.js";

export const EXIT = { failed: 1, usage: 2, unavailable: 3, lock: 4, unresolved: 5 };

const EXIT_BY_CODE: Partial<Record<NotebookErrorCode, number>> = {
  "unknown-cell": EXIT.usage,
  setup: EXIT.usage,
  load: EXIT.unavailable,
  lock: EXIT.lock,
  unresolved: EXIT.unresolved,
};

let hasProgress = false;
let isSilent = false;

/** A notebook's text could otherwise move the cursor, or retitle the window. */
const printable = (text: string): string => text.replace(/(?![\n\t])\p{Cc}/gu, "\uFFFD");

function endProgress(): void {
  if (hasProgress) process.stderr.write("\r\x1b[K");
  hasProgress = false;
}

/** On a terminal each step takes the place of the last. */
export function progress(text: string): void {
  const { isTTY, columns } = process.stderr;
  endProgress();
  process.stderr.write(isTTY ? printable(text).slice(0, (columns || 80) - 1) : `${printable(text)}\n`);
  hasProgress = isTTY;
}

/** Returns the function to call after each step. Away from a terminal, it prints a line every few seconds. */
export function progressBar(total: number, isQuiet = false): () => void {
  const start = Date.now();
  let [done, shown] = [0, start];
  return () => {
    const now = Date.now();
    if (isQuiet || (++done < total && now - shown < (process.stderr.isTTY ? 100 : 5000))) return;
    shown = now;
    const bar = "█".repeat(Math.round((24 * done) / total)).padEnd(24, "░");
    const left = Math.ceil((((now - start) / done) * (total - done)) / 1000);
    progress(`${bar} ${done}/${total}${done < total ? `, ${left} s left` : ""}`);
    if (done === total) endProgress();
  };
}

/** For when the user has interrupted us, after which every failure is of their own making. */
export function silence(): void {
  endProgress();
  isSilent = true;
}

export function tell(text: string): void {
  endProgress();
  if (!isSilent)
    process.stderr.write(`${printable(text).replaceAll("graph() lists", '"nb-embed cells" lists')}\n`);
}

export const warn = (text: string): void => tell(`Warning: ${text}`);

export function print(text: string): void {
  endProgress();
  process.stdout.write(`${printable(text)}\n`);
}

export const printJson = (value: unknown): void => print(JSON.stringify(value, null, 2));

/** Pads each column to its widest cell. `right` has the indexes of the columns of numbers. */
export function table(rows: string[][], right: number[] = []): string {
  const widths = rows[0]!.map((_, i) => rows.reduce((most, row) => Math.max(most, row[i]!.length), 0));
  const pad = (cell: string, i: number): string =>
    right.includes(i) ? cell.padStart(widths[i]!) : cell.padEnd(widths[i]!);
  return rows.map((row) => row.map(pad).join("  ").trimEnd()).join("\n");
}

/** Returns the exit code. Only a fault of our own comes with its stack. */
export function report(error: unknown): number {
  const isExpected =
    error instanceof NotebookError || typeof (error as NodeJS.ErrnoException).syscall === "string";
  const text = isExpected ? (error as Error).message : ((error as Error).stack ?? messageOf(error));
  tell(`Error: ${text}`);
  return (error instanceof NotebookError && EXIT_BY_CODE[error.code]) || EXIT.failed;
}
