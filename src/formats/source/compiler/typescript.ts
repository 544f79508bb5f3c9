// Loaded only for a TypeScript cell. Notebook Kit would load the whole TypeScript compiler, a megabyte gzipped.

import { transform } from "sucrase";

/** Keeps every line where it was. */
export function stripTypes(text: string): string {
  const strip = (code: string): string =>
    transform(code, { transforms: ["typescript"], disableESTransforms: true, keepUnusedImports: true }).code;
  // As in JavaScript cells, an opening brace starts an object if it can.
  if (/^\s*\{/.test(text)) {
    try {
      return strip(`(${text}\n)`);
    } catch {
      // A block, then.
    }
  }
  return strip(text);
}
