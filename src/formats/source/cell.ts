// A cell of a source notebook, at each step from text to function.

import type { Modules } from "../../library/npm/import.js";
import { stemOf } from "../../shared/cell-names.js";
import type { NotebookModule } from "../definition.js";
import type { InDocument } from "../in-document.js";

/** The `type` of a cell's `<script>` in each mode. */
export const TYPES = {
  js: "module",
  ts: "text/x-typescript",
  ojs: "application/vnd.observable.javascript",
  md: "text/markdown",
  html: "text/html",
  tex: "application/x-tex",
  dot: "text/vnd.graphviz",
  sql: "application/sql",
  "sql.view": "application/sql+view",
  text: "text/plain",
  node: "application/vnd.node.javascript",
  python: "text/x-python",
  r: "text/x-r",
} as const;

export type Mode = keyof typeof TYPES;

/** A mode's own name stands for its type too. */
export function modeOf(type = ""): Mode | undefined {
  type = type.replace(/;.*/s, "").trim().toLowerCase();
  if (/^(?:(?:text|application)\/javascript)?$/.test(type)) return "js";
  return (Object.keys(TYPES) as Mode[]).find((mode) => mode === type || TYPES[mode] === type);
}

/** As it is written: a `<script>`'s text and attributes. */
export interface SourceCell extends InDocument {
  text: string;
  id?: string | undefined;
  type?: string | undefined;
  output?: string | undefined;
  database?: string | undefined;
  src?: string | undefined;
  hidden?: boolean | undefined;
  pinned?: boolean | undefined;
  /** In place of what its type would do. It may throw a syntax error. */
  compile?: () => Compiled;
}

/** The types that change how attribute text is read. */
export type Literal = "text" | "boolean" | "date";

export interface Declaration {
  name: string;
  /** The built-in that made it a view (`view`, `Generators`) or a mutable (`Mutable`). */
  via?: string | undefined;
  literal?: Literal | undefined;
  /**
   * Present if the cell reads it again: as a `value` or a `promise`, which an override can stand in for, or as its
   * `own`, since it assigns to it or it is a class or an import.
   */
  reading?: "value" | "promise" | "own" | undefined;
}

/** `name as alias`. Views and mutables have one for each of their two names. */
export interface Binding {
  name: string;
  alias: string;
}

export interface NotebookImport {
  from: string;
  bindings: Binding[];
  /** The `with` clause. */
  injections: Binding[];
  /** Set by a build, which has the notebook at hand. */
  load?: () => Promise<NotebookModule>;
}

/** Plain data, so that it can be compiled ahead of time. */
export interface CompiledCell<Code = string> extends InDocument {
  id?: string | undefined;
  mode: Mode;
  hidden: boolean;
  /** Its author shows its source. */
  pinned?: boolean | undefined;
  /** As it was written. */
  text: string;
  /** A function from `Modules` to a function of the inputs. Absent if the cell only imports from notebooks. */
  code?: Code | undefined;
  inputs: string[];
  /** The name of its whole value, which may be `viewof x` or `mutable x`. */
  output?: string | undefined;
  literal?: Literal | undefined;
  /** Present if the cell is statements. Its value is then an object of these. */
  declarations?: Declaration[] | undefined;
  imports: NotebookImport[];
  /** The specifiers of the modules that it imports. Null for one that is computed, and for `import.meta`. */
  modules: (string | null)[];
  /** The attachments that it names. */
  files: string[];
  /** Why it cannot run. Its code throws this. */
  problem?: string | undefined;
}

/** What compiling adds to a cell. */
export type Compiled = Partial<CompiledCell>;

export type RunnableCell = CompiledCell<
  (modules: Modules, given?: object) => (...inputs: unknown[]) => unknown
>;

/** The declarations whose overrides the cell's own statements see. */
export const givenIn = ({ declarations = [] }: CompiledCell<unknown>): Declaration[] =>
  declarations.filter(({ reading }) => reading && reading !== "own");

/** The names that a cell defines, without their prefixes. */
export function namesOf({ output, declarations = [], imports }: CompiledCell<unknown>): string[] {
  const imported = imports.flatMap(({ bindings }) => bindings.map(({ alias }) => alias));
  const names = [...(output ? [output] : []), ...declarations.map(({ name }) => name), ...imported];
  return [...new Set(names.map((name) => stemOf(name)))];
}
