// Loaded only for a TypeScript cell. Notebook Kit would load the whole TypeScript compiler, a megabyte gzipped.

import { transform } from "sucrase";

/** Keeps every line where it was. `language` is `ts`, `tsx` or `jsx`. */
export function toJavaScript(text: string, language = "ts"): string {
  const transforms = ([/^t/.test(language) && "typescript", language.endsWith("x") && "jsx"] as const).filter(
    (each) => each !== false,
  );
  const strip = (code: string): string =>
    transform(code, { transforms, disableESTransforms: true, keepUnusedImports: true, production: true })
      .code;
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
