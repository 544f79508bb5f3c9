// `snippet`

import { type SnippetOptions, planSnippet } from "../snippet/index.js";
import { type Form, markupOf } from "../snippet/markup.js";
import { type StoreFlags, openStoreToLook } from "./options.js";
import { print, warn } from "./terminal.js";

type Flags = StoreFlags & Omit<SnippetOptions, "cells" | "isBundled"> & { for: Form };

export async function runSnippet(notebook: string, cells: string[], flags: Flags): Promise<void> {
  const isBundled = flags.for !== "html";
  const store = await openStoreToLook(flags);
  const { snippet, warnings, leftOut } = await planSnippet(store, notebook, { ...flags, cells, isBundled });
  if (isBundled && flags.script) warn(`--script is not used, since the app imports nb-embed/${flags.for}.`);
  [...warnings, ...leftOut].forEach(warn);
  print(markupOf(snippet, flags.for));
}
