import type { Input } from "../../../core/overrides/input.js";
import type { DataType, Reading } from "../../../data/read/index.js";
import { OwnedElement } from "../../owner/owned-element.js";

/** What a feed reads of its `<nb-input>`. */
export interface FedElement extends OwnedElement {
  name: string | null | undefined;
  value: unknown;
  src: string | null | undefined;
  from: string | null | undefined;
  cell: string | null | undefined;
  type: DataType | null | undefined;
  encoding: string | null | undefined;
  reading: Partial<Reading> | undefined;
  base: string | undefined;
}

/** Takes the next input: none, one, or the promise of one. A promise that never settles means "wait for the next". */
export type Emit = (input: Input | Promise<Input> | undefined) => void;
