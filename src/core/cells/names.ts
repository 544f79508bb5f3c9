import { stemOf } from "../../shared/cell-names.js";
import { NotebookError } from "../../shared/error.js";

/** A cell's name, or its index in `graph()`. */
export type CellRef = string | number;

const fold = (name: string): string => name.toLowerCase().replace(/[-_ ]/g, "");

export function unknownCell(ref: CellRef, names: Iterable<string>, subject = "The notebook"): NotebookError {
  if (typeof ref === "number") {
    return new NotebookError(
      "unknown-cell",
      `${subject} has no cell at index ${ref}. graph() lists the indexes.`,
    );
  }
  const near = nearest(ref, names);
  const advice = near.length > 0 ? `Did you mean ${list(near, "or")}?` : "graph() lists its cells.";
  return new NotebookError("unknown-cell", `${subject} has no cell named "${ref}". ${advice}`, {
    cell: ref,
  });
}

export function prunedCell(ref: CellRef): NotebookError {
  const cell = typeof ref === "string" ? ref : undefined;
  return new NotebookError(
    "unknown-cell",
    `The cell ${cell ? `"${cell}"` : `at index ${ref}`} was pruned from this build. Add it to the cells that are built.`,
    { cell },
  );
}

export function duplicateCell(name: string): NotebookError {
  const message = `"${name}" is defined more than once, so it cannot be overridden. Rename all but one.`;
  return new NotebookError("bad-input", message, { cell: name });
}

/** Lets a build know the name of a cell that it left out, in any spelling, without publishing that name. */
export function digestOf(name: string): string {
  let digest = 0;
  for (const letter of fold(name)) digest = (digest * 131 + letter.codePointAt(0)!) % 2147483647;
  return `_${digest.toString(36)}`;
}

/**
 * The name that an attribute means, given that HTML loses case: `node-size`, `nodesize` and `node_size`
 * all mean `nodeSize`. Nothing if there is no such name.
 */
export function matchName(spelling: string, names: string[]): string | undefined {
  if (names.includes(spelling)) return spelling;
  const matches = names.filter((name) => fold(name) === fold(spelling));
  if (matches.length < 2) return matches[0];
  const advice = `Name one exactly, as in <nb-input name="${matches[0]}">`;
  throw new NotebookError("bad-input", `input-${spelling} could mean ${list(matches, "or")}. ${advice}.`);
}

/** The same, in the first of these groups that has such a name. Else the spelling itself. */
export function matchInput(spelling: string, groups: string[][]): string {
  for (const names of groups) {
    const name = matchName(spelling, names);
    if (name) return name;
  }
  return spelling;
}

export function list(names: string[], conjunction: string): string {
  const quoted = names.map((name) => `"${name}"`);
  return [quoted.slice(0, -1).join(", "), quoted.at(-1)].filter(Boolean).join(` ${conjunction} `);
}

function nearest(wanted: string, names: Iterable<string>): string[] {
  const bare = (name: string): string => fold(stemOf(name));
  const target = bare(wanted);
  const limit = Math.max(1, Math.min(3, Math.ceil(target.length / 3)));
  return [...new Set(names)]
    .filter((name) => name !== wanted && Math.abs(bare(name).length - target.length) <= limit)
    .map((name) => ({ name, edits: distance(bare(name), target) }))
    .filter(({ edits }) => edits <= limit && edits < target.length)
    .sort((a, b) => a.edits - b.edits)
    .slice(0, 3)
    .map(({ name }) => name);
}

/** Levenshtein distance, one row of the table at a time. */
function distance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++) {
      next.push(Math.min(next[j]! + 1, row[j + 1]! + 1, row[j]! + (a[i] === b[j] ? 0 : 1)));
    }
    row = next;
  }
  return row.at(-1)!;
}
