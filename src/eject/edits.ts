// Small changes to a cell's code.

import { type Edit, applyEdits } from "../shared/edits.js";
import type { Place } from "../analysis/requests.js";
import type { Node, Syntax } from "../analysis/syntax.js";
import type { Imported } from "./scope.js";

const json = JSON.stringify;

export const replacing = ({ start, end }: Place, text: string): Edit => [start, end, text];

export function renaming(syntax: Syntax, identifier: Node, name: string): Edit {
  const [parent, old] = [syntax.parentOf(identifier)!, syntax.textOf(identifier)];
  return replacing(
    identifier,
    parent.type === "Property" && parent.shorthand && old !== name ? `${old}: ${name}` : name,
  );
}

/** A range of a file, with the edits that lie in it. */
export function editedText(syntax: Syntax, { start, end }: Place, edits: Edit[]): string {
  return applyEdits(
    syntax.text.slice(start, end),
    edits
      .filter(([from, to]) => from >= start && to <= end)
      .map(([from, to, text]) => [from - start, to - start, text]),
  );
}

/** A promise that is rejected with the same message. */
export const failing = ({ message }: { message: string }): string =>
  `Promise.reject(new Error(${json(message)}))`;

/** A promise of what a static import would give. */
export const importing = ({ from, name }: Imported): string =>
  `import(${json(from)})${name === "*" ? "" : `.then((module) => module.${name})`}`;
