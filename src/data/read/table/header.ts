// The names of the columns, which may take two rows and have a row of units under them.

import { type Reading, nameLines, quote, warnOf } from "../problem.js";
import { isValue } from "../values/index.js";
import { isMissing } from "../values/missing.js";
import { type Grid, type Row, isBlank } from "./grid.js";

const SAMPLE_ROWS = 12;
/** Looking at more would hold up the page, and settle nothing more. */
const SAMPLE_COLUMNS = 200;

const UNIT = new RegExp(
  String.raw`^[([].*[)\]]$|[%‰°℃℉²³µμ\p{Sc}]|^(?!n/)\p{L}{1,4}\d?/\p{L}{1,4}\d?$|^(?:in )?(?:` +
    String.raw`[kcmn]?m[23]?|[kmu]?g|[kMG]?t|m?[lL]|m?s|sec|min|h|hrs?|[kMGT]?Wh?|[hkM]?Pa|m?bar|[kM]?(?:Hz|J|N)|m?[VA]|K|` +
    String.raw`deg ?[CF]?|kcal|pp[mb]|dB|ha|lbs?|oz|ft|in|mi|mph|kph|[kMGT]B|pcs|Stk\.?|EUR|USD|GBP|CHF|JPY|` +
    String.raw`[Uu]nits?|[Cc]ount|[Nn]umber|[Pp]ercent|(?:[Yy]ear|[Dd]ay|[Hh]our|[Pp]erson|[Tt]onne|[Tt]housand|[MmBb]illion)s|` +
    String.raw`Einheit|Anzahl|[Uu]nité|[千万]?[円元人]|単位|单位|[Yy]{4}-[Mm]{2}-[Dd]{2})$`,
  "u",
);
const YEAR = /^(?:19|20)\d\d$/;

type Role = "names" | "units" | "doubtful" | "data";

/** Gives the names as they are written, and the row that the data starts at. */
export function readHeader(grid: Grid, skip: number, reading: Reading): { header: string[]; start: number } {
  const titles = grid.rows(0, skip);
  if (skip > 0) {
    const lines = nameLines(titles.map(({ line }) => line));
    warnOf(reading, `the title on ${lines} (${quote(titles[0]!.cells.find(Boolean)!)}) is set aside`);
  }
  const [first, ...rows] = grid.rows(skip, skip + SAMPLE_ROWS);
  let header = first?.cells ?? [];
  let start = skip + 1;
  for (const [i, row] of rows.slice(0, 2).entries()) {
    const role = roleOf(row, header, rows.slice(i + 1), reading.lang);
    if (role === "units") {
      warnOf(
        reading,
        `the row of units on line ${row.line} (${quote(row.cells.filter(Boolean).join(", "))}) is set aside`,
      );
    } else if (role === "names") {
      warnOf(
        reading,
        `the header on ${nameLines([first!.line, row.line])} is joined into one name for each column`,
      );
      header = joined(header, row.cells);
    } else {
      if (role === "doubtful")
        warnOf(reading, `line ${row.line} may belong to the header, but is kept as data`);
      break;
    }
    start++;
  }
  return { header, start };
}

/** A merged cell is saved as its text and then empty cells. */
function joined(upper: string[], lower: string[]): string[] {
  let merged = "";
  return upper.map((name, column) => {
    const below = lower[column] ?? "";
    const above = name || (below && merged);
    merged = below && above;
    return above === below ? above : `${above} ${below}`.trim();
  });
}

/** What a row under the header is, going by how it differs from the rows below it. */
function roleOf({ cells }: Row, header: string[], below: Row[], lang: string | undefined): Role {
  if (below.length === 0 || header.length < 2 || !isBlank(cells.slice(header.length))) return "data";
  const columns = header.slice(0, SAMPLE_COLUMNS).map((name, i) => {
    const cell = cells[i] ?? "";
    const under = below.map((row) => row.cells[i] ?? "").filter((each) => !isMissing(each));
    const values = under.filter((each) => isValue(each, lang)).length;
    // The label of a total, or a second row of the header, may be among them.
    const holdsValues = values > 0 && values >= under.length - (under.length > 2 ? 2 : 1);
    const isWord = !isMissing(cell) && !isValue(cell, lang) && !/^[<>≤≥~]?\s*[\d.,]+\W*$/.test(cell);
    const isSpanned = i > 0 && cell !== "" && (name ? name === header[i - 1] : !isBlank(header.slice(0, i)));
    return { name, cell, under, holdsValues, isWord, isSpanned };
  });
  const filled = columns.filter(({ cell }) => !isMissing(cell));
  const words = columns.filter(
    ({ holdsValues, isWord, cell, under }) => holdsValues && isWord && !under.includes(cell),
  );
  const spanned = columns.filter(({ isSpanned }) => isSpanned);
  // The name of the first column stands in only one of the two rows.
  const { name, cell, under } = columns[0]!;
  const hasCorner = under.length > 0 && (!cell || cell === name || (!name && spanned.length > 0));

  const values = filled.filter(({ isWord }) => !isWord);
  if (values.length > 0) {
    const areYears = values.every(
      ({ cell, under }) => YEAR.test(cell) && !under.every((each) => YEAR.test(each)),
    );
    return areYears && spanned.length > 0 && values.length > 1 ? "names" : "data";
  }
  const units = filled.filter(
    ({ cell }) => UNIT.test(cell) && !/\d{2}/.test(cell.replace(/[01][,. ]?000|100/, "")),
  );
  const areUnits = words.length > 0 && words.every((column) => units.includes(column));
  if (spanned.length > 0 && (words.length > 0 || hasCorner)) return "names";
  if (areUnits && (units.length === filled.length || words.length > 1)) return "units";
  if (words.length === 0) return spanned.length === 0 ? "data" : "doubtful";
  if (hasCorner && words.length === filled.length - (cell ? 1 : 0))
    return units.length > 0 ? "units" : "names";
  // One word above numbers is too little to go by, unless there are several rows of those.
  return words.length > 1 || below.length > 2 ? "doubtful" : "data";
}

/** The columns by name. An empty one with no name, as a trailing delimiter makes, is left out. */
export function nameColumns(
  header: string[],
  isEmpty: (column: number) => boolean,
  reading: Reading,
): Map<string, number> {
  const columns = new Map<string, number>();
  header.forEach((given, column) => {
    if (!given && isEmpty(column)) return;
    let name = given || `column ${column + 1}`;
    for (let n = 2; columns.has(name); n++) name = `${given || "column"} ${Math.max(n, column + 1)}`;
    if (given && name !== given)
      reading.warn(`${reading.subject} has two columns named "${given}". The later is "${name}".`);
    columns.set(name, column);
  });
  return columns;
}
