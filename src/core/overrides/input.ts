import { asDate, parseText } from "../../data/text.js";
import type { NotebookError } from "../../shared/error.js";

/**
 * A value, or attribute text whose type depends on the cell. `later` brings the input that `value` waits for.
 * `isJson` marks a value from `inputs`, which may have come as JSON and so have a string for a date.
 * `typed` is what a table's column has made of the text.
 */
export type Input =
  | { value: unknown; later?: Promise<Input> | undefined; isJson?: boolean }
  | { text: string; typed?: unknown };

export type Write = Input & {
  /** Hears if the write turns out to be unusable, which for a view is known only once it is built. */
  onError: (error: NotebookError) => void;
  /** Hears if it then comes into effect after all, as when a menu gains the option. */
  onRecovery?: () => void;
};

/** A cell that holds text gets a table's field as it is written. */
export const isTyped = (input: Input, sample: unknown): boolean =>
  "typed" in input && typeof sample !== "string";

/** What an input stands for in a cell that holds the like of `sample`. */
export function valueOf(input: Input, sample: unknown, name: string): unknown {
  if ("text" in input) return isTyped(input, sample) ? input.typed : parseText(input.text, sample, name);
  return (input.isJson && sample instanceof Date && asDate(input.value)) || input.value;
}
