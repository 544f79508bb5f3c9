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

export const opensNote = ({ cells: [first] }: Row): boolean => HEADING.test(first!);

const wordsIn = (text: string): number => text.match(/\p{sc=Han}{1,2}|[^\s\p{sc=Han}]+/gu)?.length ?? 0;

/**
 * Gives where the rows end, given where they start. A row that may be a note is kept with a warning, and is in
 * `doubtful`, since it may well be short.
 */
export function setNotesAside(
  grid: Grid,
  start: number,
  width: number,
  reading: Reading,
): { end: number; doubtful: number[] } {
  const last = grid.rows(Math.max(start + 1, grid.length - MOST_NOTES), grid.length);
  const isText = (cell: string): boolean =>
    /\p{L}/u.test(cell) && !isValue(cell, reading.lang) && !isMissing(cell);
  // An unquoted note falls apart at its commas.
  const mayBeNote = (row: Row): boolean =>
    opensNote(row) ||
    (width > 1 && isText(row.cells[0]!) && (row.cells.length < width || isBlank(row.cells.slice(1))));
  const foot = last.slice(last.findLastIndex((row) => !mayBeNote(row)) + 1);
  if (foot.length === 0) return { end: grid.length, doubtful: [] };

  const above = grid.rows(Math.max(start, foot[0]!.index - SAMPLE_ROWS), foot[0]!.index);
  const labels = above.map(({ cells }) => cells[0]!).filter(Boolean);
  const mostWords = Math.max(...labels.map(wordsIn));
  const isUnderValues = labels.length > 0 && labels.filter(isText).length < labels.length / 2;
  const hasGaps = above.slice(1).some(({ followsBlank }) => followsBlank);
  const standsOut = (row: Row): boolean =>
    isUnderValues || row.cells.length < width || (row.followsBlank && !hasGaps);
  const isNote = (row: Row): boolean => {
    const [first = "", ...rest] = row.cells;
    const opener = [HEADING, MARK, /^[\p{L} ]+[:：]./u].find((pattern) => pattern.test(first));
    const isLikeLabels = labels.some((label) => opener?.test(label));
    if (opener === HEADING) return !isLikeLabels;
    if (opener && !isLikeLabels && (opener === MARK || standsOut(row))) return true;
    if (rest.some((cell) => isValue(cell, reading.lang)) && !row.followsBlank) return false;
    const words = wordsIn(row.cells.join(" "));
    return standsOut(row) ? words >= 3 && words > mostWords : words >= 6 && words > 2 * mostWords;
  };

  const at = foot.findIndex(isNote);
  const [kept, notes] = at < 0 ? [foot, []] : [foot.slice(0, at), foot.slice(at)];
  const doubtful = kept.filter((row) => standsOut(row) && isBlank(row.cells.slice(1)));
  const describe = (rows: Row[]): string =>
    `${nameLines(rows.map(({ line }) => line))} (${quote(rows[0]!.cells[0]!)})`;
  if (doubtful.length > 0)
    warnOf(reading, `what is on ${describe(doubtful)} may be a note, but is kept as data`);
  if (notes.length > 0) warnOf(reading, `the note on ${describe(notes)} is set aside`);
  return { end: notes[0]?.index ?? grid.length, doubtful: doubtful.map(({ index }) => index) };
}
