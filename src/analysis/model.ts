// A notebook as it is known without running it. Every format is read into this.

import type { Dialect } from "../formats/in-document.js";
import type { SourceInfo } from "../formats/definition.js";
import type { Binding, CompiledCell } from "../formats/source/cell.js";
import { isAnonymousName } from "../shared/cell-names.js";
import type { Fn, Node, Syntax } from "./syntax.js";

/** One module of JavaScript. For a source notebook, it is what that compiles to. */
export interface NotebookFile {
  url: string;
  format: "compiled" | "version-1" | "source";
  syntax: Syntax;
  title?: string | undefined;
  /** Present for a document. */
  dialect?: Dialect | undefined;
  /** What its author should be told. */
  notes?: string[] | undefined;
  hasYaml?: boolean | undefined;
  /** The URLs of the files that were read with a document: its local modules, and what it includes. */
  parts?: string[] | undefined;
  /** The first is the notebook itself. Version 1 has those that it imports in the same file. */
  modules: Module[];
  /** Set if it defines cells in a way that we cannot follow. Nothing in it can then be left out. */
  opaque?: Node | undefined;
}

export interface Module {
  file: NotebookFile;
  variables: Variable[];
  links: Link[];
  attachments: Attachment[];
}

export interface Variable {
  module: Module;
  name: string | null;
  inputs: string[];
  offered: boolean;
  /** Its function, and what each parameter is. Absent for an import, a constant, or a part of a source cell. */
  code?: { fn: Fn; inputs: string[] } | undefined;
  /** What defines it, if that is not a function. */
  constant?: Node | undefined;
  imported?: { link: Link; name: string } | undefined;
  /** What to take out of the file to be rid of it. The variables of a source cell share one. */
  node: Node;
  sourceInfo?: SourceInfo | undefined;
  /** The source cell that it is part of, and all the variables of that. */
  source?: { cell: CompiledCell; variables: Variable[] } | undefined;
}

/** An import of another notebook. */
export interface Link {
  /** Where it is, as written. In version 1, `target` is known from the start. */
  specifier?: string | undefined;
  target?: Module | undefined;
  /** Set if it is left for the page to load, and so has no `target`. */
  url?: string | undefined;
  injections: Binding[];
  /** What to take out of the file if nothing needs it. */
  node?: Node | undefined;
  /** The string that has the specifier. */
  source?: Node | undefined;
}

export interface Attachment {
  name: string;
  /** Where it is, as written. */
  address: string;
  type?: string | undefined;
  /** Its entry in the list, and the expression in that which gives its address. */
  node: Node;
  source: Node;
}

/** Quarto's cells have the classic one. */
export const hasSourceLibrary = ({ format, dialect }: NotebookFile): boolean =>
  format === "source" && dialect !== "quarto";

/** The variables that show the cells which a document's page, or a part of it, has places for. */
export function heldBy({ sourceInfo, module }: Variable): Variable[] {
  const slots = new Set(sourceInfo?.cell.holds);
  const isHeld = ({ offered, sourceInfo: own }: Variable): boolean =>
    offered && own!.role !== "declaration" && slots.has(own!.cell.slot!);
  const bySlot = new Map(
    (slots.size > 0 ? module.variables.filter(isHeld) : []).map((each) => [each.sourceInfo!.cell.slot, each]),
  );
  return [...bySlot.values()];
}

/** The variables, and all that they hold. */
export function withHeld(variables: Variable[]): Variable[] {
  const all = new Set(variables);
  for (const variable of all) for (const held of heldBy(variable)) all.add(held);
  return [...all];
}

export function createModule(file: NotebookFile): Module {
  const module = { file, variables: [], links: [], attachments: [] };
  file.modules.push(module);
  return module;
}

/** What a message calls a variable. */
export function labelOf({ name, sourceInfo, node, module }: Variable): string {
  const known = name && !isAnonymousName(name) ? name : sourceInfo?.cell.label;
  if (known) return `cell "${known}"`;
  if (sourceInfo?.cell.position) return `the cell at line ${sourceInfo.cell.position.line}`;
  return sourceInfo ? "an unnamed cell" : `the cell at line ${module.file.syntax.lineOf(node)}`;
}

/** The identifiers by which a variable's function reads an input. Nothing if it may do so in another way. */
export function readsOf({ code, inputs, module }: Variable, input: string): Node[] | undefined {
  const at = code?.inputs.indexOf(input) ?? -1;
  if (!code || at < 0) return code || !inputs.includes(input) ? [] : undefined;
  const { syntax } = module.file;
  const { params } = code.fn;
  const isIndirect =
    params.some(({ type }) => type === "RestElement") ||
    /\barguments\b|\beval\(/.test(syntax.textOf(code.fn));
  if (isIndirect || (params[at] && params[at].type !== "Identifier")) return undefined;
  return syntax.bindingOf(params[at])?.reads ?? [];
}

export function codeOf(variables: Iterable<Variable>): string {
  return Array.from(variables, ({ code, module }) => (code ? module.file.syntax.textOf(code.fn) : "")).join(
    "\n",
  );
}
