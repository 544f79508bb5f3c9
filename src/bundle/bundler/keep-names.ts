// Keeps a bundler from changing what cells do.

import type { OutputOptions } from "rolldown";
import type { Edit } from "../../shared/edits.js";
import { takingOverrides } from "../../formats/source/compiler/own-overrides.js";
import type { NotebookFile } from "../../analysis/model.js";
import { type Fn, type Node, type Syntax, within } from "../../analysis/syntax.js";
import { hasPeer } from "../peers.js";
import type { Plan } from "../plan.js";

/** Cells show the names of their functions and classes, and make workers from their text. */
export const KEEPING_NAMES = {
  mangle: { keepNames: true },
  compress: { keepNames: { function: true, class: true } },
  codegen: { removeWhitespace: true },
} satisfies OutputOptions["minify"];

/** Keeps those names and the cells' own, and not the libraries'. */
export function minifyFor({ needs }: Plan): OutputOptions["minify"] {
  // An earlier one ignores the list.
  if (!hasPeer("rolldown", "1.1.5")) return { ...KEEPING_NAMES, mangle: false };
  const names = [...needs.variables].flatMap(({ name, code }) => [
    ...(name ? [name] : []),
    ...(code ? [...within(code.fn.body)].flatMap(nameGivenBy) : []),
  ]);
  return { ...KEEPING_NAMES, mangle: { reserved: [...new Set(names)].sort() } };
}

function nameGivenBy(node: Node): string[] {
  const isCode = (each?: Node | null): boolean => /Function|Class(?!Body)/.test(each?.type ?? "");
  const id = "id" in node && isCode(node.type === "VariableDeclarator" ? node.init : node) ? node.id : null;
  // The inspector shows a function with its parameters.
  const parameters = "params" in node ? node.params : [];
  return [id, ...parameters].flatMap((each) => (each?.type === "Identifier" ? each.name : []));
}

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
