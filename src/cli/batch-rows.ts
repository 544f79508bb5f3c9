// The rows of `--each`.

import { type Reading, readFile } from "../data/read/index.js";
import { parseDate } from "../data/text.js";
import type { Rows } from "../prerender/batch.js";
import { readNamed } from "../prerender/streams.js";
import { NotebookError } from "../shared/error.js";
import { readingOf } from "./prepare.js";
import type { RenderFlags } from "./render-flags.js";

type Row = Record<string, unknown>;

export async function readRows(path: string, flags: RenderFlags): Promise<Omit<Rows, "inputs">> {
  const { name, bytes } = await readNamed(path);
  const reading = readingOf(path, flags);
  const read = (type: string | undefined, how: Partial<Reading> = {}): Promise<unknown> =>
    readFile(bytes, { name, mimeType: "" }, type, { ...reading, ...how });
  const asWritten = { isUntyped: true, warn() {} };

  const guessed = await read(undefined, asWritten);
  // A table of one column looks like any other text.
  const type = typeof guessed === "string" ? "csv" : undefined;
  const value = await read(type);
  const rows: unknown[] = Array.isArray(value) ? value : [value];
  if (rows.some((row) => typeof row !== "object" || !row || Array.isArray(row)))
    throw new NotebookError(
      "bad-input",
      `${reading.subject} is not a list of rows. Give a table with a header, or JSON objects.`,
    );
  if (!("columns" in rows)) return { rows: rows as Row[] };
  const written = (type ? await read(type, asWritten) : guessed) as Record<string, string | null>[];
  return { rows: written, typed: beyondAttributes(written, rows as Row[]) };
}

/** The values that a field would not have if it were read by itself, as an attribute is. */
function beyondAttributes(written: Record<string, string | null>[], rows: Row[]): Row[] {
  // Any other column of text may have JSON in it, or a number in some rows.
  const codes = new Set(
    Object.keys(written[0] ?? {}).filter((name) => written.every((row) => /^[\d.,]*$/.test(row[name] ?? ""))),
  );
  const differs = (name: string, text: string, value: unknown): boolean =>
    value instanceof Date
      ? !parseDate(text)
      : typeof value === "string"
        ? codes.has(name)
        : text !== String(value);
  return rows.map((row, i) =>
    Object.fromEntries(
      Object.entries(row).filter(
        ([name, value]) => written[i]![name] && differs(name, written[i]![name], value),
      ),
    ),
  );
}
