// The lazy modules of nb-embed that a page loads, beyond those that the catalogue of built-ins names.

import type { NotebookFile } from "../analysis/model.js";
import { type OwnModule, ownModule } from "../bundle/own-modules.js";
import type { Fetch } from "./fetches.js";

export interface Embedding {
  /** Those that the page loads. */
  files: NotebookFile[];
  fetches: Fetch[];
  isHosted: boolean;
}

export function partsFor({ files, fetches, isHosted }: Embedding): OwnModule[] {
  const formats = new Set(files.map(({ format }) => format));
  const variables = files.flatMap(({ modules }) => modules).flatMap((module) => module.variables);
  return [
    formats.has("version-1") && ownModule("formats/version-1/index"),
    formats.has("source") && ownModule("formats/source/load"),
    // A file is compiled whole, whichever of its cells run.
    variables.some(({ source }) => source?.cell.mode === "ts") &&
      ownModule("formats/source/compiler/typescript"),
    isHosted && ownModule("elements/notebook/links/hosted-links"),
    fetches.some(({ kind }) => kind === "library") && ownModule("library/npm/amd"),
    ...fetches.map((fetch) => fetch.kind === "part" && fetch.module),
  ].filter((part) => part !== false);
}
