// Cells that cannot run. Each is compiled to throw its reason, so that it fails alone, and only when it is needed.

import { parseCell } from "@observablehq/parser";
import { getLineInfo } from "acorn";
import { stemOf } from "../../../shared/cell-names.js";
import { messageOf } from "../../../shared/error.js";
import { type Compiled, type Mode, type SourceCell, TYPES } from "../cell.js";

const NAME = String.raw`[\p{ID_Start}$_][\p{ID_Continue}$]*`;
const DECLARED = new RegExp(
  String.raw`(?:^|;) *(?:export )?(?:const|let|var|class|(?:async )?function\*?) +\{? *(${NAME})`,
  "gmu",
);
const NAMED = new RegExp(
  String.raw`^\s*(?:((?:viewof |mutable )?${NAME})\s*=(?![=>])|(?:async )?function\*? +(${NAME}))`,
  "u",
);

export function failing(problem: string, type = "Error", members = {}): Compiled {
  const error = `Object.assign(new ${type}(${JSON.stringify(problem)}), ${JSON.stringify(members)})`;
  return { problem, code: `() => () => { throw ${error}; }` };
}

/** The cell keeps the names that it seems to have, so that what uses them can say why they failed. */
export function syntaxFailure(error: unknown, { text, output, position }: SourceCell, mode: Mode): Compiled {
  const { message, pos } = error as SyntaxError & { pos?: number };
  const [, reason = messageOf(error), row, offset] = /^(.*) \((\d+):(\d+)\)$/s.exec(message) ?? [];
  const found =
    pos === undefined ? { line: Number(row ?? 1), column: Number(offset ?? 0) } : getLineInfo(text, pos);
  const line = found.line + (position?.line ?? 1) - 1;
  const column = found.column + 1 + (found.line === 1 ? (position?.column ?? 0) : 0);
  const isJavaScript = mode === "js" || mode === "ts";
  const hint =
    isJavaScript && isObservable(text)
      ? `. Declare names with const${position ? "" : `, or give the cell the type "${TYPES.ojs}"`}`
      : "";
  const failure = failing(
    `${reason.replace(/^SyntaxError: /, "")} at line ${line}, column ${column}${position?.file ? ` of ${position.file}` : ""}${hint}`,
    "SyntaxError",
    { line, column },
  );

  if (mode === "ojs") return { ...failure, output: NAMED.exec(text)?.slice(1).find(Boolean) ?? output };
  const names = new Set(isJavaScript ? Array.from(text.matchAll(DECLARED), ([, name]) => name!) : []);
  const assigned = hint && NAMED.exec(text)?.[1];
  if (assigned) names.add(stemOf(assigned));
  return names.size > 0 ? { ...failure, declarations: Array.from(names, (name) => ({ name })) } : failure;
}

function isObservable(text: string): boolean {
  try {
    const { id, body } = parseCell(text);
    return Boolean(id) || (body?.type === "ImportDeclaration" && /\b(?:with|viewof|mutable)\b/.test(text));
  } catch {
    return false;
  }
}
