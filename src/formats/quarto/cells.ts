// Splits Observable JavaScript into its cells.

import { CellParser } from "@observablehq/parser";
import { type AnyNode, tokTypes } from "acorn";

export interface Piece {
  start: number;
  end: number;
  /** Absent if it does not parse. */
  node?: { id: unknown; body: AnyNode | null } | undefined;
}

/** A line that is likely to start a cell: one that names it, or any at the margin after a blank line. */
const START =
  /\n(?=(?:(?:viewof|mutable) +)?[\p{ID_Start}$_][\p{ID_Continue}$]* *=(?![=>])|(?:import|(?:async )?function|class)\b)|\n[ \t]*\n(?=[^\s)\]}.,/])/gu;

/** After so many failures, each cell is taken to end at the next such line, since finding out could take quadratic time. */
const MOST_FAILURES = 20;

/** A cell that does not parse runs to where the next seems to start, so that it fails alone. */
export function splitCells(text: string): Piece[] {
  const pieces: Piece[] = [];
  const nextStart = (from: number): number => {
    const match = Object.assign(new RegExp(START), { lastIndex: from }).exec(text);
    return match ? match.index + match[0].length : text.length;
  };
  for (let offset = 0, failures = 0; offset < text.length;) {
    const limit = failures < MOST_FAILURES ? text.length : nextStart(offset);
    const parser = new CellParser({ ecmaVersion: "latest" }, text.slice(offset, limit));
    let start = offset;
    try {
      for (parser.nextToken(); parser.type !== tokTypes.eof;) {
        start = offset + parser.start;
        const node = parser.parseCell(parser.startNode());
        if (node.body) pieces.push({ start, end: offset + parser.lastTokEnd, node });
        start = offset + parser.lastTokEnd;
      }
      offset = limit;
    } catch (error) {
      failures++;
      start += text.slice(start, limit).search(/\S|$/);
      const at = offset + ((error as { pos?: number }).pos ?? 0);
      // The fault is met on the line where the next cell starts, or with a bracket left open only at the very end.
      const isAtEnd = !text.slice(at, limit).trim();
      const later = nextStart(Math.max(start, text.lastIndexOf("\n", at - 1) - 1));
      offset = isAtEnd ? nextStart(start) : later;
      pieces.push({ start, end: start + text.slice(start, offset).trimEnd().length });
    }
  }
  return pieces;
}
