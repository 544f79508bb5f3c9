import type { Shipped } from "../../library/attachments/source.js";
import type { SourceHost } from "../definition.js";
import type { Mode } from "./cell.js";

/** What a cell needs to know of the notebook that it is in. */
export interface Setting {
  host: SourceHost;
  /** What relative addresses are relative to. */
  base: string;
  shipped?: Shipped;
  /** Whether a cell has this name, which then wins over a built-in. */
  defines: (name: string) => boolean;
  /** The name under which the runtime has what a cell calls `name`. */
  inputFor(name: string, mode: Mode): string;
  /** The name under which the runtime has the override of a declaration, for its own cell. */
  givenFor(name: string): string;
  /** Makes the cell's `FileAttachment` from the notebook's. */
  attachments?: (own: (name: string) => unknown) => (name: string) => unknown;
}
