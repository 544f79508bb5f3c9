// The lazy modules of nb-embed that a page loads, beyond those that the catalogue of built-ins names.

import type { NotebookFile, Variable } from "../analysis/model.js";
import { DOCUMENT, type OwnModule, ownModule } from "../bundle/own-modules.js";
import { TABLE } from "../bundle/site/runtime.js";
import { sourceExtensionOf } from "../formats/extensions.js";
import type { Fetch } from "./fetches.js";
import { showsValue } from "./values.js";

export interface Embedding {
  /** Those that the page loads. */
  files: NotebookFile[];
  fetches: Fetch[];
  shown: Variable[];
  isHosted: boolean;
  /** A build has compiled its source. */
  isBuilt: boolean;
  /** Whether `require` loads a library by its URL. */
  hasScripts: boolean;
}

const readerOf = (url: string): OwnModule =>
  ({ md: ownModule("formats/framework/index"), qmd: ownModule("formats/quarto/index") })[
    sourceExtensionOf(url) as "md"
  ] ?? ownModule("formats/quarto/ojs");

export function lazyModulesFor({
  files,
  fetches,
  shown,
  isHosted,
  isBuilt,
  hasScripts,
}: Embedding): OwnModule[] {
  const formats = new Set(files.map(({ format }) => format));
  const variables = files.flatMap(({ modules }) => modules).flatMap((module) => module.variables);
  return [
    formats.has("version-1") && ownModule("formats/version-1/index"),
    !isBuilt && formats.has("source") && ownModule("formats/source/load"),
    // A file is compiled whole, whichever of its cells run.
    !isBuilt &&
      variables.some(({ source }) => source?.cell.mode === "ts") &&
      ownModule("formats/source/compiler/typescript"),
    !isBuilt && files.some(({ hasYaml }) => hasYaml) && ownModule("formats/document/yaml"),
    isHosted && ownModule("elements/notebook/links/hosted-links"),
    ...files.flatMap(({ dialect, url }) =>
      dialect ? [...DOCUMENT, ...(isBuilt ? [] : [readerOf(url)])] : [],
    ),
    shown.some(showsValue) && ownModule("elements/cell/values"),
    ...(shown.some(({ inputs }) => inputs.includes("__query")) ? TABLE : []),
    hasScripts && ownModule("library/npm/amd"),
    ...fetches.map((fetch) => fetch.kind === "own" && fetch.module),
  ].filter((own) => own !== false);
}
