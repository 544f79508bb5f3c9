// The cells that an ejected page has, in the files that will hold them.

import type { Module, Variable } from "../analysis/model.js";
import type { Node } from "../analysis/syntax.js";
import { type Builtin, LOCALS } from "./builtins.js";
import type { Form } from "./forms.js";

/** A notebook as one importer has it. Each becomes a module. */
export interface Unit {
  module: Module;
  /** The first that imported it. */
  importer: Unit | undefined;
  /** The names that an import-with replaces, and the importer's names for their values. */
  injected: Map<string, string>;
  /** Once the graph is whole, each is after its inputs. */
  cells: Cell[];
  /** Its cells that come from its importer. With any, it is a function of those. */
  parameters: Cell[];
}

export interface Cell {
  unit: Unit;
  name: string | null;
  /** Absent for what the notebook does not define itself, such as a built-in. */
  variable?: Variable | undefined;
  builtin?: Builtin | undefined;
  form: Form;
  comments: string[];
  /** By name, the inputs that are cells or built-ins. */
  inputs: Map<string, Cell>;
  /** By name, the identifiers that read each input, page globals and `LOCALS` included. */
  reads: Map<string, Node[]>;
  users: Cell[];
}

export const sourceOf = (cell: Cell): Cell => [...cell.inputs.values()][0]!;

/** The cell that has the code behind an imported name. */
export const originOf = (cell: Cell): Cell => (cell.form.type === "import" ? originOf(sourceOf(cell)) : cell);

/** Whether the name is one that each cell has its own of. */
export function isLocal({ inputs, variable }: Cell, name: string): boolean {
  const isSource = /^(?:js|ts|sql)$/.test(variable?.source?.cell.mode ?? "");
  return !inputs.has(name) && LOCALS.includes(name) && (isSource || !/^(?:display|view)$/.test(name));
}

/** The identifiers by which a cell reads a name, if that is the built-in's. */
export const readsOfBuiltin = ({ inputs, reads }: Cell, name: string): Node[] =>
  inputs.get(name)?.builtin ? (reads.get(name) ?? []) : [];
