// Keeps a minifier from changing the names that cells can see.

import type { OutputOptions } from "rolldown";
import { type Node, within } from "../../analysis/syntax.js";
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
