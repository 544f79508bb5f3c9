// What the elements know of a notebook that runs in a sandbox. The code is in ../sandbox, and loads only for one.

import type { CellListener, CellState } from "../../core/cells/states.js";
import type { SourceEdits } from "../../core/cells/source-edits.js";
import type { LiveNotebook } from "../../core/notebook.js";

/** The members that reach into the runtime. */
type Local =
  | "allCells"
  | "definition"
  | "variableOf"
  | "labelOf"
  | "copy"
  | "watchDisplays"
  | "writesOf"
  | "initialOf"
  | "inputNames";

export type PageEdits = Pick<SourceEdits, "setPage">;

export interface SandboxedNotebook extends Omit<LiveNotebook, Local | "edit"> {
  edit<T>(change: (edits: PageEdits) => Promise<T>): Promise<T>;
  /** Takes an `<nb-cell>`'s `ShownCell`. The listener hears nothing before `start`. */
  show(cell: object, listener: CellListener): FramedCell;
  /** Keeps an input in step with the parameter `key`. */
  sync(name: string, key: string, isFedSecret: () => boolean): Synced;
}

/** What an `<nb-notebook>` runs. */
export type AnyNotebook = LiveNotebook | SandboxedNotebook;

export interface FramedCell {
  /** The frame draws it. Otherwise the page does, from a copy of its value. */
  readonly isDrawn: boolean;
  start(): void;
  stop(): void;
  peek(): CellState;
  /** Its value, or that of another cell under the same overrides. */
  data(from: string | undefined): Promise<unknown>;
  picture(format: "png" | "svg"): Promise<Blob>;
}

/** One input of `sync-url`. */
export interface Synced {
  readonly key: string;
  /** Takes the parameter, if it has changed. */
  follow(): void;
  /** Call on each change of the notebook. */
  noteDefault(): void;
  /** The parameter that the input calls for now, and whether that is news. */
  read(): { text: string | undefined; isNew: boolean };
}
