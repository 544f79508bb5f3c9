import { dsvFormat } from "d3-dsv";
import { typeColumn } from "./column.js";
import { findLayout, isBlank } from "./layout.js";
import { MAX_COLUMNS, type Reading, lineAt, unreadable } from "./problem.js";
import { tidyQuotes } from "./quotes.js";

/** Rows as objects, with one type for each column. Like d3's, the array lists the names in `columns`. */
export function readTable(text: string, reading: Reading, delimiter?: string): object[] {
  // Excel's way to name the delimiter. The line is kept, empty, so that line numbers hold.
  const declared = /^sep=(.)(?=\n)/.exec(text);
  if (declared) text = text.slice(declared[0].length);
  const layout = findLayout(text, declared?.[1] ?? delimiter);
  const { text: tidy, badQuote } = tidyQuotes(text, layout.delimiter);
  if (badQuote !== undefined) {
    const advice = 'Inside a quoted value, write a quote as ""';
    throw unreadable(
      reading,
      `the quote on line ${lineAt(text, badQuote)} is not closed at the end of its value. ${advice}`,
    );
  }

  let header: string[] | undefined;
  let columns: string[][] = [];
  let line = 1;
  dsvFormat(layout.delimiter).parseRows(tidy, (row, i) => {
    if (isBlank(row)) {
      // Skipped.
    } else if (i < layout.skip) {
      if (!isBlank(row.slice(1)))
        reading.warn(`${reading.subject}: line ${line} is taken for a title, and skipped.`);
    } else if (!header) {
      if (row.length > MAX_COLUMNS)
        throw unreadable(reading, `it is over the limit of ${MAX_COLUMNS} columns`);
      header = row.map((name) => name.trim());
      columns = row.map(() => []);
    } else {
      if (row.length !== header.length) checkRagged(row, header, line, reading);
      for (let j = 0; j < columns.length; j++) columns[j]!.push(row[j]?.trim() ?? "");
    }
    line += row.reduce((lines, cell) => lines + lineAt(cell, Infinity) - 1, 1);
    return undefined;
  });
  return toObjects(header ?? [], columns, reading);
}

/** Rows may differ by the empty cells that a trailing delimiter leaves. */
function checkRagged(row: string[], header: string[], line: number, reading: Reading): void {
  if (isBlank(row.slice(header.length)) && isBlank(header.slice(row.length))) return;
  const advice =
    row.length > header.length
      ? "Put a value that has the delimiter in it in double quotes"
      : "Fill in the row";
  throw unreadable(
    reading,
    `line ${line} has ${row.length} values, but the header has ${header.length}. ${advice}`,
  );
}

function toObjects(header: string[], columns: string[][], reading: Reading): object[] {
  const typed = new Map<string, unknown[]>();
  header.forEach((given, j) => {
    if (!given && isBlank(columns[j]!)) return;
    let name = given || `column ${j + 1}`;
    for (let n = 2; typed.has(name); n++) name = `${given || "column"} ${Math.max(n, j + 1)}`;
    if (given && name !== given)
      reading.warn(`${reading.subject} has two columns named "${given}". The later is "${name}".`);
    const { values, doubt } = typeColumn(columns[j]!, reading.isUntyped ? [] : undefined);
    if (doubt) reading.warn(`${reading.subject}: the column "${name}" stays text, since ${doubt}.`);
    typed.set(name, values);
  });

  const [names, values] = [[...typed.keys()], [...typed.values()]];
  // Copying a template gives every row one shape, and keeps a column named __proto__ a column.
  const template = Object.fromEntries<unknown>(names.map((name) => [name, null]));
  const rows = (values[0] ?? []).map((_, i) => {
    const row = { ...template };
    for (let j = 0; j < names.length; j++) row[names[j]!] = values[j]![i];
    return row;
  });
  return Object.defineProperty(rows, "columns", { value: names, writable: true, configurable: true });
}
