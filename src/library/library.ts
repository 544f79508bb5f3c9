import { type Require, createRequire } from "./npm/require.js";
import type { LibraryOptions } from "./options.js";

/** What the parts of one notebook's standard library share. */
export interface Library {
  options: LibraryOptions;
  require: Require;
  /** Aborts when the notebook is disposed. */
  signal: AbortSignal;
}

export function createLibrary(options: LibraryOptions, signal: AbortSignal): Library {
  return { options, signal, require: createRequire(options) };
}
