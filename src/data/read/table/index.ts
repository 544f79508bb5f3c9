import { unguard } from "../../formulas.js";
import { Pace } from "../pace.js";
import { MAX_COLUMNS, type Reading, unreadable } from "../problem.js";
import { valueOf } from "../values/index.js";
import { type Body, STEP } from "./body.js";
import { type Column, NULL, clearErrors, examine } from "./column.js";
import { type Typed, settle } from "./conventions.js";
import { Grid, isBlank } from "./grid.js";
import { nameColumns, readHeader } from "./header.js";
import { type Layout, findLayout } from "./layout.js";
import { setNotesAside } from "./notes.js";
import { setTotalsAside } from "./totals.js";

const CHARACTERS_PER_STEP = 2 ** 16;

/** Rows as objects, with one type for each column. Like d3's, the array lists the names in `columns`. */
export async function readTable(text: string, reading: Reading, delimiter?: string): Promise<object[]> {
  const pace = new Pace(reading.signal);
  const layout = findLayout(text, delimiter);
  const grid = await scan(text, layout, pace, reading);
  if (grid.length === 0) reading.warn(`${reading.subject} is empty, so there are no rows.`);
  const { header, start } = readHeader(grid, layout.skip, reading);
  const { end, doubtful } = setNotesAside(grid, start, header.length, reading);

  const rows = new Int32Array(Math.max(0, end - start));
  await pace.through(rows.length, STEP, (from, to) => {
    for (let at = from; at < to; at++) {
      const row = (rows[at] = start + at);
      if (grid.widthOf(row) !== header.length && !doubtful.includes(row))
        checkRagged(grid, row, header, reading);
    }
  });
  const body: Body = { grid, rows, width: header.length, pace, reading };
  body.rows = await setTotalsAside(body);

  const mayHaveErrors = !reading.isUntyped && text.includes("#");
  const isEmpty = (column: number): boolean => body.rows.every((row) => !grid.cell(row, column));
  const columns: Column[] = [];
  for (const [name, index] of nameColumns(header.map(unguard), isEmpty, reading)) {
    if (mayHaveErrors) await clearErrors(body, name, index);
    columns.push(reading.isUntyped ? { name, index } : await examine(body, name, index));
  }
  return toObjects(body, columns, settle(body, columns, layout.delimiter));
}

async function scan(
  text: string,
  { delimiter, start, skip }: Layout,
  pace: Pace,
  reading: Reading,
): Promise<Grid> {
  const grid = new Grid(text, delimiter, start);
  await pace.through(text.length, CHARACTERS_PER_STEP, (_, to) => grid.scan(to).badQuote === undefined);
  if (grid.badQuote !== undefined) {
    const advice = 'Inside a quoted value, write a quote as ""';
    throw unreadable(
      reading,
      `the quote on line ${grid.badQuote} is not closed at the end of its value. ${advice}`,
    );
  }
  if (grid.widthOf(skip) > MAX_COLUMNS)
    throw unreadable(reading, `it is over the limit of ${MAX_COLUMNS} columns`);
  return grid;
}

/** Rows may differ by the empty cells that a trailing delimiter leaves. */
function checkRagged(grid: Grid, row: number, header: string[], reading: Reading): void {
  const width = grid.widthOf(row);
  let isFine = width > header.length || isBlank(header.slice(width));
  for (let column = header.length; column < width; column++) isFine &&= !grid.cell(row, column);
  if (isFine) return;
  const advice =
    width > header.length ? "Put a value that has the delimiter in it in double quotes" : "Fill in the row";
  throw unreadable(
    reading,
    `line ${grid.lineOf(row)} has ${width} values, but the header has ${header.length}. ${advice}`,
  );
}

async function toObjects(
  { grid, rows, pace }: Body,
  columns: Column[],
  types: (Typed | undefined)[],
): Promise<object[]> {
  const names = columns.map(({ name }) => name);
  // Copying a template gives every row one shape, and keeps a column named __proto__ a column.
  const empty = Object.fromEntries(names.map((name) => [name, null]));
  // V8 keeps the values of an object from JSON inside it, which is quicker, but makes a hash table of a wide one.
  const template = names.length < 128 ? (JSON.parse(JSON.stringify(empty)) as object) : { ...empty };
  const objects = new Array<Record<string, unknown>>(rows.length);
  await pace.through(rows.length, Math.ceil(STEP / (names.length + 1)), (from, to) => {
    for (let at = from; at < to; at++) objects[at] = { ...template };
    columns.forEach(({ name, index }, i) => {
      const { kind, values } = types[i] ?? {};
      if (!values)
        for (let at = from; at < to; at++) objects[at]![name] = unguard(grid.cell(rows[at]!, index)) || null;
      else
        for (let at = from; at < to; at++)
          if (values[at] !== NULL) objects[at]![name] = valueOf(kind!, values[at]!);
    });
  });
  return Object.defineProperty(objects, "columns", { value: names, writable: true, configurable: true });
}
