// Reads plain-library/, and takes from it the declarations that a page uses, with only the members that it uses.

import { readFileSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Edit } from "../shared/edits.js";
import { type Node, Syntax, within } from "../analysis/syntax.js";
import { fileOfModule, ownModule } from "../bundle/own-modules.js";
import { editedText, failing, replacing } from "./edits.js";

/** What an ejected page calls its share of them. */
export const PLAIN_LIBRARY = "./helpers.js";

interface Declaration {
  syntax: Syntax;
  node: Node;
  /** With the comment above it. */
  start: number;
}

/** A declaration as one page has it. */
interface Excerpt extends Declaration {
  /** The members that are left out. */
  cuts: Edit[];
  /** The strings by which it names a library, or a file of one. */
  specifiers: Node[];
}

/** By declaration, the members to keep of an object or a class. One that is not listed keeps all. */
export type Members = Map<string, Set<string> | undefined>;

let parsed: Map<string, Declaration> | undefined;

/** The build has taken out their types. No two of them have a name in common. */
function declarations(): Map<string, Declaration> {
  if (parsed) return parsed;
  parsed = new Map();
  const folder = dirname(fileOfModule(ownModule("eject/plain-library/live")));
  for (const file of readdirSync(folder).sort()) {
    const syntax = new Syntax(readFileSync(join(folder, file), "utf8"), file);
    let previous = syntax.text.indexOf("\n");
    for (const node of syntax.program.body) {
      const inner = node.type === "ExportNamedDeclaration" ? node.declaration! : node;
      const id = inner.type === "VariableDeclaration" ? inner.declarations[0]!.id : "id" in inner && inner.id;
      if (id) parsed.set(syntax.textOf(id), { syntax, node, start: previous });
      previous = node.end;
    }
  }
  return parsed;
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

/** Nothing, unless it is an object whose members can be left out. */
export function membersOfDeclaration(name: string): Set<string> | undefined {
  const declaration = declarations().get(name)!;
  const isObject = /^(?:export )?const/.test(declaration.syntax.textOf(declaration.node));
  const members = membersOf(declaration);
  return isObject && members.size > 0 ? new Set(members.keys()) : undefined;
}

/** The ways to read an attachment that some code may use. */
export function readersIn(code: string): Set<string> {
  const isUsed = (name: string): boolean =>
    new RegExp(String.raw`\.${name}\s*\(|["'\`]${name}["'\`]`).test(code);
  return new Set([...membersOf(declarations().get("Attachment")!).keys()].filter(isUsed));
}

/** Those, and the ones that they use, in the order of their files. */
export function excerptsFor(used: Iterable<string>, members: Members): Excerpt[] {
  const names = new Set(used);
  const excerpts = new Map<string, Excerpt>();
  for (const name of names) {
    const declaration = declarations().get(name);
    if (!declaration) continue;
    const { syntax, node } = declaration;
    const all = membersOf(declaration);
    const kept = new Set(members.get(name) ?? all.keys());
    for (const each of kept)
      for (const [, other] of (all.has(each) ? syntax.textOf(all.get(each)!) : "").matchAll(/this\.(\w+)\(/g))
        kept.add(other!);
    const cuts = [...all].flatMap(([key, member]): Edit[] =>
      kept.has(key) ? [] : [[member.start, member.end + Number(syntax.text[member.end] === ","), ""]],
    );
    const specifiers: Node[] = [];
    for (const each of within(node)) {
      if (cuts.some(([from, to]) => each.start >= from && each.end <= to)) continue;
      const around = syntax.bindingOf(each)?.declaration;
      if (around && !syntax.functionOf(around) && (each.start < around.start || each.end > around.end))
        names.add(syntax.textOf(each));
      const call = syntax.methodCall(each);
      const source =
        each.type === "ImportExpression" ? each.source : call?.object.type === "MetaProperty" && call.args[0];
      if (source && source.type === "Literal") specifiers.push(source);
    }
    excerpts.set(name, { ...declaration, cuts, specifiers });
  }
  return [...declarations().keys()].flatMap((name) => excerpts.get(name) ?? []);
}

export const librariesOf = (excerpts: Excerpt[]): string[] =>
  excerpts.flatMap(({ syntax, specifiers }) => specifiers.map((node) => syntax.stringOf(node)!));

/** `libraries` has what to name each by in the page, or why it is not there. */
export function textOfExcerpts(excerpts: Excerpt[], libraries: Map<string, string | Error>): string {
  const texts = excerpts.map(({ syntax, node, start, cuts, specifiers }) => {
    const edits = specifiers.map((source) => {
      const library = libraries.get(syntax.stringOf(source)!)!;
      return typeof library === "string"
        ? replacing(source, JSON.stringify(library))
        : replacing(syntax.parentOf(source)!, failing(library));
    });
    const text = editedText(syntax, { start, end: node.end }, [...cuts, ...edits]);
    return text.replace(/^[\s;]+/, "").replace(/,\s*\n(?=\s*\n)/g, ",");
  });
  return texts.join("\n\n");
}
