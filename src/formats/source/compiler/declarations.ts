// What the syntax of a declaration says about its value.

import type { AnyNode } from "acorn";
import type { Declaration, Literal } from "../cell.js";
import { readingOf } from "./own-overrides.js";

export function declarationsOf(program: AnyNode, names: Iterable<string>): Declaration[] {
  const values = new Map<string, AnyNode>();
  for (const statement of program.type === "Program" ? program.body : []) {
    // What `let` declares may hold something else by the end of the cell.
    if (statement.type !== "VariableDeclaration" || statement.kind !== "const") continue;
    for (const { id, init } of statement.declarations)
      if (id.type === "Identifier") values.set(id.name, init!);
  }
  return Array.from(names, (name) => {
    const value = values.get(name);
    const via = value && viaOf(value);
    // Its own cell has a view's generator or a mutable's holder, and never the value.
    return {
      name,
      via,
      literal: value && literalOf(value),
      reading: via ? undefined : readingOf(program, name),
    };
  });
}

export function literalOf(node: AnyNode): Literal | undefined {
  if (node.type === "TemplateLiteral") return "text";
  if (node.type === "NewExpression" && pathOf(node.callee) === "Date") return "date";
  if (node.type === "CallExpression" && viaOf(node) === "Mutable")
    return node.arguments[0] && literalOf(node.arguments[0]);
  const type = node.type === "Literal" && typeof node.value;
  return type === "string" ? "text" : type === "boolean" ? type : undefined;
}

function viaOf(node: AnyNode): string | undefined {
  const callee = node.type === "CallExpression" ? pathOf(node.callee) : "";
  return /^(?:view|Mutable)$|^Generators(?=\.input$)/.exec(callee)?.[0];
}

function pathOf(node: AnyNode): string {
  if (node.type === "MemberExpression" && !node.computed)
    return `${pathOf(node.object)}.${pathOf(node.property)}`;
  return node.type === "Identifier" ? node.name : "";
}
