// A module's exports as an object, for a module that is to be the body of a function.

import type { AnyNode, Identifier, Literal, Pattern, Program } from "acorn";
import { type Edit, applyEdits } from "../../shared/edits.js";

/** `code` is the module with its imports and no exports, and `result` the expression for the object. */
export function exportsAsObject(text: string, { body }: Program): { code: string; result: string } {
  const [edits, members, spreads] = [[] as Edit[], new Map<string, string>(), [] as string[]];
  const nameOf = (node: Identifier | Literal): string =>
    node.type === "Identifier" ? node.name : String(node.value);
  for (const [i, node] of body.entries()) {
    const replace = (code: string, end = node.end): unknown => edits.push([node.start, end, code]);
    const from =
      "source" in node && node.source ? ` from ${text.slice(node.source.start, node.end)};` : undefined;
    if (node.type === "ExportAllDeclaration") {
      replace(`import * as __all${i}${from}`);
      if (node.exported) members.set(nameOf(node.exported), `__all${i}`);
      else spreads.push(`...__all${i}, `);
    } else if (node.type === "ExportDefaultDeclaration") {
      const { id } = /Declaration$/.test(node.declaration.type)
        ? (node.declaration as { id?: Identifier | null })
        : {};
      // Up to the keyword alone, since an expression may be in parentheses.
      replace(
        id ? "" : "const __default =",
        node.start + /^export\s+default/.exec(text.slice(node.start))![0].length,
      );
      edits.push([node.end, node.end, ";"]);
      members.set("default", id?.name ?? "__default");
    } else if (node.type === "ExportNamedDeclaration") {
      const { declaration, specifiers } = node;
      const locals = specifiers.map(({ local }, j) => (from ? `__from${i}_${j}` : nameOf(local)));
      const imported = specifiers.map(({ local }, j) => `${JSON.stringify(nameOf(local))} as ${locals[j]}`);
      replace(from ? `import {${imported.join(", ")}}${from}` : ";", declaration?.start);
      specifiers.forEach(({ exported }, j) => members.set(nameOf(exported), locals[j]!));
      const declared =
        declaration?.type === "VariableDeclaration"
          ? declaration.declarations
          : declaration
            ? [declaration]
            : [];
      for (const name of declared.flatMap(({ id }) => namesIn(id))) members.set(name, name);
    }
  }
  const getters = Array.from(
    members,
    ([name, local]) => `get ${JSON.stringify(name)}() { return ${local}; }`,
  );
  return { code: applyEdits(text, edits), result: `{${spreads.join("")}${getters.join(", ")}}` };
}

function namesIn(pattern: Pattern | AnyNode | null): string[] {
  switch (pattern?.type) {
    case "Identifier":
      return [pattern.name];
    case "ObjectPattern":
      return pattern.properties.flatMap(namesIn);
    case "ArrayPattern":
      return pattern.elements.flatMap(namesIn);
    case "Property":
      return namesIn(pattern.value);
    case "AssignmentPattern":
      return namesIn(pattern.left);
    case "RestElement":
      return namesIn(pattern.argument);
    default:
      return [];
  }
}
