// The notes under a table.

import { type Reading, nameLines, quote, warnOf } from "../problem.js";
import { isValue } from "../values/index.js";
import { isMissing } from "../values/missing.js";
import { type Grid, type Row, isBlank } from "./grid.js";

const MOST_NOTES = 50;
const SAMPLE_ROWS = 100;

const HEADING =
  /^(?:(?:data )?sources?|(?:foot)?notes?|n\.?b\.?|quellen?|anmerkung(?:en)?|hinweis|stand|fuente|notas?|fonte|bron|källa|kilde|źródło|zdroj|источник|примечание|出典|資料|资料来源|数据来源|注|備考|备注|출처|자료)\s*[:：]/i;
/** A footnote's mark, a copyright, or a database's count of rows. */
const MARK = /^(?:[*†‡※©#]+\s*\p{L}+\s|[*†‡※©]+\s*\p{L}|(?:\(\d\)|\[\d\]|\d\)|[¹²³])\s*\p{L}|\(\d+ rows?\b)/u;

/** Such as "Updated: May". */
const FIELD = /^[\p{L} ]+[:：]./u;
/** The end of a Markdown block, or a ruled line. */
const RULE = /^(?:`{3}|={3,}|_{3,})$/;

export const opensNote = ({ cells: [first] }: Row): boolean => HEADING.test(first!) || RULE.test(first!);

const wordsIn = (text: string): number => text.match(/\p{sc=Han}{1,2}|[^\s\p{sc=Han}]+/gu)?.length ?? 0;

/**
 * Gives where the rows end, given where they start. A row that may be a note is kept with a warning, and is in
 * `doubtful` if it has only its first cell, since it may well be short.
 */
export function setNotesAside(
  grid: Grid,
  start: number,
  width: number,
  reading: Reading,
): { end: number; doubtful: number[] } {
  const isText = (cell: string): boolean =>
    /\p{L}/u.test(cell) && !isValue(cell, reading.lang) && !isMissing(cell);
  const isLone = ({ cells }: Row): boolean => isBlank(cells.slice(1));
  const hasValues = ({ cells }: Row): boolean => cells.some((cell) => isValue(cell, reading.lang));
  const last = grid.rows(Math.max(start + 1, grid.length - MOST_NOTES), grid.length);
  // An unquoted note falls apart at its commas, and may then be as wide as a row.
  const isProse = (row: Row): boolean =>
    row.cells.every((cell) => !cell || isText(cell)) &&
    row.cells.some((cell, i) => cell && (i >= width || isValue(grid.cell(start, i), reading.lang)));
  const mayBeNote = (row: Row): boolean =>
    opensNote(row) ||
    (width > 1 && isText(row.cells[0]!) && (row.cells.length < width || isLone(row) || isProse(row)));
  const foot = last.slice(last.findLastIndex((row) => !mayBeNote(row)) + 1);
  if (foot.length === 0) return { end: grid.length, doubtful: [] };

  const above = grid.rows(Math.max(start, foot[0]!.index - SAMPLE_ROWS), foot[0]!.index);
  const labels = above.map(({ cells }) => cells[0]!).filter(Boolean);
  const isUnderValues = labels.filter(isText).length < labels.length / 2;
  const hasGaps = above.slice(1).some(({ followsBlank }) => followsBlank);
  const standsOut = (row: Row): boolean =>
    isUnderValues || row.cells.length !== width || (row.followsBlank && !hasGaps);

  const judge = (row: Row): "note" | "doubtful" | "data" => {
    const opener = [HEADING, RULE, MARK, FIELD].find((pattern) => pattern.test(row.cells[0]!));
    if (opener && labels.some((label) => opener.test(label))) return "data";
    if (opener && (opener !== FIELD || standsOut(row))) return "note";
    // It is a row that lacks some cells, which is an error.
    if (hasValues(row) && !row.followsBlank) return "data";
    const wordsOf = ({ cells }: Row): number =>
      wordsIn(
        cells
          .slice(0, isLone(row) ? 1 : undefined)
          .filter(isText)
          .join(" "),
      );
    const [words, mostWords] = [wordsOf(row), Math.max(...above.map(wordsOf))];
    if (standsOut(row)) return words >= 3 && words > mostWords ? "note" : "doubtful";
    if (words >= 6 && words > 2 * mostWords)
      return above.length > 4 || /[.。]$/.test(row.cells.join("")) ? "note" : "doubtful";
    return !isLone(row) && words >= 4 && words > mostWords ? "doubtful" : "data";
  };
  const verdicts = foot.map(judge);
  // All that follows a note is one too.
  const at = verdicts.includes("note") ? verdicts.indexOf("note") : foot.length;
  const [doubtful, notes] = [foot.filter((_, i) => i < at && verdicts[i] === "doubtful"), foot.slice(at)];

  const describe = (rows: Row[]): string =>
    `${nameLines(rows.map(({ line }) => line))} (${quote(rows[0]!.cells[0]!)})`;
  if (doubtful.length > 0)
    warnOf(reading, `what is on ${describe(doubtful)} may be a note, but is kept as data`);
  if (notes.length > 0) warnOf(reading, `the note on ${describe(notes)} is set aside`);
  return { end: notes[0]?.index ?? grid.length, doubtful: doubtful.filter(isLone).map(({ index }) => index) };
}
