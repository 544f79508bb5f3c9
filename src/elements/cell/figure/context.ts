// What the text, the table, the menu and the source are each given.

import type { CellRef, CellState } from "../../../core/index.js";
import { LiveNotebook } from "../../../core/notebook.js";
import type { AnyNotebook } from "../../owner/sandboxed.js";
import { NotebookError } from "../../../shared/error.js";
import type { ShownCell } from "./shown-cell.js";
import type { Words } from "./words.js";

/** A cell of a notebook that has loaded. */
export interface Subject {
  cell: ShownCell;
  notebook: AnyNotebook;
  ref: CellRef;
  /** Its name, else its id or its index. */
  label: CellRef;
}

export interface Context extends Subject {
  lang: string | undefined;
  words: Words;
}

/** Makes the node that stands for a value. Throws a `NotebookError` for one that it cannot show. */
export type Presenter = (value: unknown, context: Context) => Node;

/** Something under the output, in the cell's shadow root. */
export interface Caption {
  readonly element: HTMLElement;
  /** Throws a `NotebookError` for an attribute that it cannot use. */
  update(context: Context, state: CellState): void;
}

export function subjectOf(cell: ShownCell): Subject | undefined {
  const { owner, ref } = cell.following ?? {};
  const notebook = owner?.session.notebook;
  if (!notebook || ref === undefined) return undefined;
  const variable = notebook instanceof LiveNotebook ? notebook.variableOf(ref) : undefined;
  return { cell, notebook, ref, label: (variable && (notebook as LiveNotebook).labelOf(variable)) ?? ref };
}

export const outputOf = ({ host }: ShownCell): HTMLElement | null =>
  host.querySelector(":scope > .nb-output:not([data-nb-snapshot])");

export const badInput = ({ label }: Subject, message: string, cause?: unknown): NotebookError =>
  new NotebookError("bad-input", message, { cell: String(label), cause });
