// The classic `md`. Loaded on first use, beside its parser.

import * as pinned from "@observablehq/stdlib/src/dependencies.js";
import { md } from "@observablehq/stdlib/src/md.js";
import type { Library } from "../library.js";
import { defaultOf } from "../npm/require.js";

export function markdown({ require }: Library): Promise<unknown> {
  return md(async (specifier) => {
    if (specifier === pinned.marked.resolve()) {
      const marked = await require<{ parse?: unknown }>(specifier);
      return typeof marked === "function" ? marked : (marked.parse ?? defaultOf(marked));
    }
    // Code is highlighted after the cell has been shown, where nothing catches a failure. It stays plain.
    return new Promise((resolve) => void require(specifier).then(defaultOf).then(resolve, console.warn));
  });
}
