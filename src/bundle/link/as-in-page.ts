// Edits that make a bundled cell do what it does in a page that was not built.

import type { Edit } from "../../shared/edits.js";
import { takingOverrides } from "../../formats/source/compiler/own-overrides.js";
import type { NotebookFile } from "../../analysis/model.js";
import type { Fn, Node, Syntax } from "../../analysis/syntax.js";

/** What a page does to a source cell as it compiles it. */
export function seeOwnOverrides({ syntax, modules }: NotebookFile): Edit[] {
  return modules
    .flatMap(({ variables }) => variables)
    .flatMap(({ source, code }) =>
      source && code ? takingOverrides(syntax.text, syntax.parentOf(code.fn) as Fn, source.cell) : [],
    );
}

/** A bundler refuses an assignment to a constant, and a browser throws only if it is reached. So does one to a frozen object. */
export function deferConstantWrites(syntax: Syntax, removed: Set<Node>): Edit[] {
  return syntax.constantWrites
    .filter((node) => ![...syntax.ancestorsOf(node)].some((each) => removed.has(each)))
    .map((node): Edit => {
      const [name, parent] = [syntax.textOf(node), syntax.parentOf(node)!];
      const property = parent.type === "AssignmentPattern" ? syntax.parentOf(parent)! : parent;
      const key = property.type === "Property" && property.shorthand ? `${name}: ` : "";
      return [node.start, node.end, `${key}globalThis.Object.freeze({${name}}).${name}`];
    });
}
