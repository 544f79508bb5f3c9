import { NotebookError } from "../shared/error.js";

/** Throws unless the option `at` is absent or a number of seconds. */
export function checkMoment(at: number | undefined): void {
  if (at !== undefined && !(Number.isFinite(at) && at >= 0))
    throw new NotebookError(
      "bad-input",
      `The option "at" is ${String(at)}. Give a number of seconds, from 0 up.`,
    );
}
