// The cells' code as their author wrote it, for `show-source`, since a build rewrites and minifies what runs.

import type { NotebookFile, Variable } from "../../analysis/model.js";
import { type Needs, definersOf } from "../../analysis/needs.js";
import type { Opened } from "../../analysis/open.js";
import { sourceArguments } from "../../analysis/source.js";
import { functionBody } from "../../core/cells/function-body.js";
import { type Edit, applyEdits } from "../../shared/edits.js";
import { type Pruning, replacing } from "./prune.js";

/** An address that the build has fetched is no longer in the code that it ships, and may have had a key. */
const withoutKeys = (text: string, shipped: string): string =>
  text.replace(/https?:\/\/[^\s"'`]+/g, (address) =>
    shipped.includes(address.replace(/\W+$/, ""))
      ? address
      : address.replace(/(?<=\/\/)[^/]*(?=@)|(?<=\?).+/g, "…"),
  );

/** A source notebook's cells carry their text. Call with all the other edits. */
export function textEdits({ syntax }: NotebookFile, { edits, removed }: Pruning): Edit[] {
  const cells = syntax.itemsOf(sourceArguments(syntax)[0])!.filter((cell) => !removed.has(cell));
  const texts = cells.map((cell) => syntax.propertyOf(cell, "text")!);
  const code = applyEdits(syntax.text, [...edits, ...texts.map((text) => replacing(text, ""))]);
  return texts.map((text) => replacing(text, JSON.stringify(withoutKeys(syntax.stringOf(text)!, code))));
}

/** The text of a lazy module with the compiled cells' bodies, by index. `shippedOf` gives a file as it was rewritten. */
export function sourcesModule(
  { outline }: Opened,
  needs: Needs,
  shippedOf: (file: NotebookFile) => string,
): string | undefined {
  const entries = outline.rows.flatMap(({ index }) => {
    const variable = outline.variableOf(index);
    const { code, module } = (needs.variables.has(variable) && originOf(variable)) || {};
    if (!code || module!.file.format === "source") return [];
    const { file } = module!;
    return [[index, withoutKeys(functionBody(file.syntax.textOf(code.fn)), shippedOf(file))] as const];
  });
  return entries.length > 0 ? `export default ${JSON.stringify(Object.fromEntries(entries))};` : undefined;
}

function originOf(variable: Variable, seen = new Set<Variable>()): Variable | undefined {
  const { imported } = variable;
  if (!imported) return variable;
  const [remote] = imported.link.target ? definersOf(imported.link.target, imported.name) : [];
  return remote && !seen.has(remote) ? originOf(remote, seen.add(remote)) : undefined;
}
