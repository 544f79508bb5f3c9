import type { CellRef } from "../../../core/cells/names.js";
import { LiveNotebook } from "../../../core/notebook.js";
import { inputsOf, nameOf } from "../../../core/runtime/internals.js";
import { originOf } from "../../../core/runtime/walk.js";
import type { ShownCopy } from "../../../core/what-if/shown-copy.js";
import type { MarkupInputs } from "../../base/markup-inputs.js";
import type { Problems } from "../../base/problems.js";
import type { FindingController } from "../../owner/finding.js";
import type { Owned, Owner } from "../../owner/owner.js";
import type { FramedCell } from "../../owner/sandboxed.js";
import type { InspectorFactory } from "../inspector.js";

/** What its controllers know of an `<nb-cell>`. */
export interface CellElement extends Owned {
  readonly link: FindingController;
  fit: boolean | undefined;
  inspector: InspectorFactory | null | undefined;
  as: string | null | undefined;
  format: object | string | null | undefined;
  actions: string | boolean | null | undefined;
  alt: string | null | undefined;
  showSource: boolean | undefined;
}

/** An `<nb-cell>`, and the cell or the copy that it follows. */
export interface ShownCell {
  readonly host: CellElement;
  readonly problems: Problems;
  readonly inputs: MarkupInputs;
  readonly following:
    { owner: Owner; ref: CellRef; copy?: ShownCopy | undefined; framed?: FramedCell | undefined } | undefined;
  /** Saves a download, given as `png` or `csv:rows`, where the cell's own document may not. */
  readonly save?: (what: string) => Promise<void>;
}

/** Whether it is one of Observable's data table or SQL cells. */
export function isQuery({ following }: ShownCell): boolean {
  const notebook = following?.owner.session.notebook;
  const variable = notebook instanceof LiveNotebook && notebook.variableOf(following!.ref);
  return !!variable && inputsOf(originOf(variable)).some((input) => nameOf(input) === "__query");
}

/** Whether it is of a Framework page or a Quarto document. */
export const isOfDocument = ({ following }: ShownCell): boolean =>
  Boolean(following?.owner.session.notebook?.cellOf(following.ref)?.dialect);
