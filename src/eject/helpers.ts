// Writes helpers.js: the declarations in helpers/ that a page uses, and of their members only those that it uses.

import { readFileSync, readdirSync } from "node:fs";
import { type Edit, applyEdits } from "../data/edits.js";
import { type Node, Syntax, within } from "../analysis/syntax.js";
import { type Imported, importLines } from "./scope.js";

export const HELPERS = "./helpers.js";

interface Declaration {
  syntax: Syntax;
  node: Node;
  /** With the comment above it. */
  start: number;
}

let parsed: { declarations: Map<string, Declaration>; imports: Map<string, Imported> } | undefined;

/** The build has taken out their types. No two of them have a name in common. */
function parseHelpers(): NonNullable<typeof parsed> {
  const [declarations, imports] = [new Map<string, Declaration>(), new Map<string, Imported>()];
  const folder = new URL("helpers/", import.meta.url);
  for (const file of readdirSync(folder).sort()) {
    const syntax = new Syntax(readFileSync(new URL(file, folder), "utf8"), file);
    let previous = syntax.text.indexOf("\n");
    for (const node of syntax.program.body) {
      const inner = node.type === "ExportNamedDeclaration" ? node.declaration! : node;
      const id = inner.type === "VariableDeclaration" ? inner.declarations[0]!.id : "id" in inner && inner.id;
      if (id) declarations.set(syntax.textOf(id), { syntax, node, start: previous });
      previous = node.end;
      if (node.type !== "ImportDeclaration" || String(node.source.value).startsWith(".")) continue;
      for (const each of node.specifiers) {
        const name = each.type === "ImportSpecifier" ? syntax.textOf(each.imported) : "default";
        imports.set(each.local.name, { from: String(node.source.value), name });
      }
    }
  }
  return { declarations, imports };
}

/** The members of an object or a class, by name. */
function membersOf({ syntax, node }: Declaration): Map<string, Node> {
  const inner = node.type === "ExportNamedDeclaration" ? node.declaration! : node;
  const value = inner.type === "VariableDeclaration" ? inner.declarations[0]!.init : inner;
  const members: Node[] =
    value?.type === "ObjectExpression"
      ? value.properties
      : value?.type === "ClassDeclaration"
        ? value.body.body
        : [];
  return new Map(
    members.flatMap((each) =>
      each.type === "Property" ||
      (each.type === "MethodDefinition" && each.kind === "method" && each.key.type === "Identifier")
        ? [[syntax.textOf(each.key), each] as const]
        : [],
    ),
  );
}

export const membersOfHelper = (name: string): Set<string> =>
  new Set(membersOf((parsed ??= parseHelpers()).declarations.get(name)!).keys());

/**
 * `members` has those to keep of an object or a class; one that it does not list keeps all. `library` gives the
 * specifier to import a package by.
 */
export async function helpersText(
  used: Iterable<string>,
  members: Map<string, Set<string> | undefined>,
  library: (name: string) => Promise<string>,
): Promise<string> {
  const { declarations, imports } = (parsed ??= parseHelpers());
  const names = new Set(used);
  const texts = new Map<string, string>();
  const libraries = new Map<string, Imported>();
  for (const name of names) {
    const [declaration, imported] = [declarations.get(name), imports.get(name)];
    if (imported) libraries.set(name, { ...imported, from: await library(imported.from) });
    if (!declaration) continue;
    const { syntax, node, start } = declaration;
    const all = membersOf(declaration);
    const kept = new Set(members.get(name) ?? all.keys());
    for (const each of kept)
      for (const [, other] of (all.has(each) ? syntax.textOf(all.get(each)!) : "").matchAll(/this\.(\w+)\(/g))
        kept.add(other!);
    const cuts = [...all].flatMap(([key, member]): Edit[] =>
      kept.has(key) ? [] : [[member.start, member.end + Number(syntax.text[member.end] === ","), ""]],
    );
    for (const each of within(node)) {
      const around = syntax.bindingOf(each)?.declaration;
      const isTop =
        around &&
        around !== each &&
        !syntax.functionOf(around) &&
        !(each.start >= around.start && each.end <= around.end);
      if (isTop && !cuts.some(([from, to]) => each.start >= from && each.end <= to))
        names.add(syntax.textOf(each));
    }
    const shifted = cuts.map(([from, to]): Edit => [from - start, to - start, ""]);
    const text = applyEdits(syntax.text.slice(start, node.end), shifted);
    texts.set(name, text.replace(/^[\s;]+/, "").replace(/,\s*\n(?=\s*\n)/g, ","));
  }
  return [importLines(libraries), ...[...declarations.keys()].flatMap((name) => texts.get(name) ?? [])].join(
    "\n\n",
  );
}
