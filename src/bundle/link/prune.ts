// Takes out of a notebook's file what the build does not need. Source maps show the result, so nothing left out is published.

import type { NotebookFile, Variable } from "../../analysis/model.js";
import type { Needs } from "../../analysis/needs.js";
import type { Place } from "../../analysis/requests.js";
import type { Node } from "../../analysis/syntax.js";
import { digestOf } from "../../core/cells/names.js";
import { ownName } from "../../shared/cell-names.js";
import type { Edit } from "../../shared/edits.js";

export interface Pruning {
  edits: Edit[];
  removed: Set<Node>;
}

export const replacing = ({ start, end }: Place, text: string): Edit => [start, end, text];

/** In the notebook that is opened, a marker stands for each run of cells, so that the rest keep their indexes and the page can tell them from unknown ones. */
export function prune(file: NotebookFile, needs: Needs, isMain: boolean): Pruning {
  const pruning: Pruning = { edits: [], removed: new Set() };
  if (file.opaque) return pruning;
  const remove = (node: Node, text = ""): void => removeNode(file, pruning, node, text);

  for (const module of file.modules) {
    const kept = new Set(
      module.variables.filter((variable) => needs.variables.has(variable)).map(({ node }) => node),
    );
    const runs: Variable[][] = [[]];
    for (const variable of module.variables) {
      if (kept.has(variable.node)) runs.push([]);
      else runs.at(-1)!.push(variable);
    }
    runs.forEach((run, at) => {
      const count =
        isMain && module === file.modules[0]
          ? run.filter(({ sourceInfo }) => !sourceInfo?.unlisted).length
          : 0;
      [...new Set(run.map(({ node }) => node))].forEach((node, i) =>
        remove(
          node,
          i === 0 && count > 0 ? markerFor(run[0]!, ["pruned", count, at, ...digestsOf(run)].join(" ")) : "",
        ),
      );
    });
    for (const link of module.links) if (link.node && !needs.links.has(link)) remove(link.node);
  }

  // The cells' functions, and the imports of other notebooks.
  const { syntax } = file;
  const isRemoved = (node: Node): boolean =>
    [...syntax.ancestorsOf(node)].some((each) => pruning.removed.has(each));
  for (const node of syntax.program.body) {
    const declarator =
      node.type === "VariableDeclaration" && node.declarations.length === 1
        ? node.declarations[0]
        : undefined;
    const isCode = /Function/.test(declarator?.init?.type ?? "");
    const names =
      node.type === "ImportDeclaration"
        ? node.specifiers.map(({ local }) => local)
        : node.type === "FunctionDeclaration"
          ? [node.id]
          : isCode
            ? [declarator!.id]
            : [];
    const reads = names.flatMap((name) => syntax.bindingOf(name)?.reads ?? []);
    if (
      reads.length > 0 &&
      reads.every((read) => isRemoved(read) || (read.start > node.start && read.end < node.end))
    )
      remove(node);
  }
  return pruning;
}

/** Keeps the lines where they were, and a list well formed. */
export function removeNode(
  { syntax }: NotebookFile,
  { edits, removed }: Pruning,
  node: Node,
  text = "",
): void {
  const isItem = !text && syntax.parentOf(node)?.type === "ArrayExpression";
  const comma = /(?:\s|\/\/.*|\/\*[^]*?\*\/)*,/y;
  comma.lastIndex = node.end;
  const end = isItem && comma.test(syntax.text) ? comma.lastIndex : node.end;
  removed.add(node);
  edits.push([node.start, end, text + syntax.text.slice(node.start, end).replace(/[^\n]/g, "")]);
}

function digestsOf(run: Variable[]): Set<string> {
  const names = run.flatMap(({ name, sourceInfo }) => [name, sourceInfo?.cell.id]);
  return new Set(names.flatMap((name) => ownName(name) ?? []).map(digestOf));
}

function markerFor(variable: Variable, name: string): string {
  const { file } = variable.module;
  if (file.format === "version-1") return `{name: "${name}"}`;
  if (file.format === "source")
    return `{output: "${name}", mode: "js", inputs: [], imports: [], modules: [], files: [], code: () => () => 0}`;
  return `${moduleNameIn(variable)}.define("${name}", 0);`;
}

/** A compiled variable's statement starts with its module's name, whatever that is. */
export const moduleNameIn = ({ node, module }: Variable): string =>
  /^[^]*?(?=\s*\.\s*(?:variable|define|import)\s*\()/.exec(module.file.syntax.textOf(node))![0];
