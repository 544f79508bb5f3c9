// Cells in a <template> are compiled in the page, so a build does not bring their libraries. This finds out which.

import { shipmentFor } from "../bundle/builtins.js";
import { compileNotebook } from "../analysis/compiler.js";
import { namesOf } from "../formats/source/cell.js";
import { cellsInTemplates } from "./embeds.js";

/** The libraries and remote modules that the page's own cells ask for. */
export async function templateLibraries(html: string): Promise<string[]> {
  const scripts = cellsInTemplates(html).map(({ sourceCodeLocation: at }) =>
    html.slice(at!.startOffset, at!.endOffset),
  );
  if (scripts.length === 0) return [];
  const { cells } = await compileNotebook(`<notebook>${scripts.join("")}</notebook>`);
  const own = new Set(cells.flatMap(namesOf));
  const names = cells.flatMap(({ inputs, modules, code = "" }) => [
    ...inputs.filter((name) => {
      const { pruned, whole = [], files = [] } = shipmentFor(name, true, code);
      return !own.has(name) && (pruned || whole.length + files.length > 0);
    }),
    ...modules.filter((specifier): specifier is string => /^[^./]/.test(specifier ?? "")),
  ]);
  return [...new Set(names)];
}
