// A notebook's cells as nodes and edges. <nb-graph> and `nb-embed graph` both draw this.

import type { CellInfo } from "../../core/index.js";
import { viewName } from "../../shared/cell-names.js";

/** What the legend calls each. */
export const KINDS = {
  cell: "own code",
  anonymous: "anonymous",
  import: "import or library",
  builtin: "built-in",
  view: "view",
  mutable: "mutable",
};

export type NodeKind = keyof typeof KINDS;

export interface GraphNode {
  /** Its name, or `#` and its index if it has none of its own. */
  id: string;
  label: string;
  kind: NodeKind;
  /** Absent for a built-in or a page global. */
  row?: CellInfo | undefined;
  inputs: GraphNode[];
  outputs: GraphNode[];
}

/** The built-ins by which the parts of a view or a mutable hang together, which its author never wrote. */
const isGlue = ({ name, dependencies }: CellInfo, input: string): boolean =>
  input.startsWith("@") ||
  (input === "Generators" && dependencies.includes(viewName(name))) ||
  (input === "Mutable" && /^muta\w+ /.test(name ?? ""));

const isLibrary = ({ dependencies, source }: CellInfo): boolean =>
  dependencies.every((name) => name === "require") && (dependencies.length > 0 || /\bimport\(/.test(source));

/** The cells in the notebook's order, and then the built-ins that they use. */
export function nodesOf(rows: CellInfo[]): GraphNode[] {
  const named = new Map<string | null, GraphNode>();
  const nodes = rows.map((row): GraphNode => {
    const { name, index, id } = row;
    const kind = row.kind !== "cell" ? row.kind : isLibrary(row) ? "import" : name ? "cell" : "anonymous";
    const label = name ?? (/\D/.test(id ?? "") ? id! : `#${index}`);
    const node: GraphNode = {
      id: name && !named.has(name) ? name : `#${index}`,
      label,
      kind,
      row,
      inputs: [],
      outputs: [],
    };
    if (!named.has(name)) named.set(name, node);
    return node;
  });
  for (const node of [...nodes]) {
    for (const name of new Set(node.row!.dependencies.filter((each) => !isGlue(node.row!, each)))) {
      if (!named.has(name))
        named.set(
          name,
          nodes[nodes.push({ id: name, label: name, kind: "builtin", inputs: [], outputs: [] }) - 1]!,
        );
      node.inputs.push(named.get(name)!);
      named.get(name)!.outputs.push(node);
    }
  }
  return nodes;
}

/** These nodes, and all that they need or all that need them. */
export function closureOf(start: GraphNode[], side: "inputs" | "outputs"): Set<GraphNode> {
  const found = new Set(start);
  for (const node of found) for (const next of node[side]) found.add(next);
  return found;
}
