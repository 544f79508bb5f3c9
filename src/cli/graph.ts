// `graph`

import { refsOf, titleOf } from "../analysis/open.js";
import { COLOURS, svgFileOf } from "../elements/graph/drawing.js";
import { layOut } from "../elements/graph/layout.js";
import { type GraphNode, type NodeKind, closureOf, nodesOf } from "../elements/graph/model.js";
import { writeOut } from "../prerender/streams.js";
import { openDescribed } from "./describe.js";
import type { StoreFlags } from "./options.js";
import { formatOf } from "./render-flags.js";
import { print } from "./terminal.js";

const WRITERS = {
  svg: (nodes: GraphNode[], title: string) => svgFileOf(layOut(nodes), title),
  dot: dotOf,
  json: jsonOf,
};

const DOT_SHAPES: Record<NodeKind, string> = {
  cell: "box",
  anonymous: "note",
  import: "parallelogram",
  builtin: "ellipse",
  view: "hexagon",
  mutable: "trapezium",
};

export async function runGraph(
  notebook: string,
  cells: string[],
  flags: StoreFlags & { root?: string; format?: string; out?: string },
): Promise<void> {
  const format = formatOf(flags, ["svg", "dot", "json"], "svg");
  const opened = await openDescribed(notebook, flags);
  const { outline } = opened;
  const all = nodesOf(outline.rows);
  const chosen = new Set(refsOf(opened, cells).map((ref) => outline.variableOf(ref)));
  const needed = closureOf(
    all.filter(({ row }) => row && chosen.has(outline.find(row.index)!)),
    "inputs",
  );
  const text = WRITERS[format](
    all.filter((node) => cells.length === 0 || needed.has(node)),
    titleOf(opened),
  );
  if (flags.out) await writeOut(flags.out, `${text}\n`);
  else print(text);
}

function dotOf(nodes: GraphNode[], title: string): string {
  const quoted = (text: string): string => `"${text.replace(/["\\]/g, "\\$&").replace(/\n/g, "\\n")}"`;
  const lines = [
    'rankdir=LR; node [style=filled, fontname="monospace"];',
    ...nodes.map(
      ({ id, label, kind }) =>
        `${quoted(id)} [label=${quoted(label)}, shape=${DOT_SHAPES[kind]}, color="${COLOURS[kind]}", fillcolor="${COLOURS[kind]}30"];`,
    ),
    ...nodes.flatMap(({ id, inputs }) => inputs.map((input) => `${quoted(input.id)} -> ${quoted(id)};`)),
  ];
  return `digraph ${quoted(title)} {\n  ${lines.join("\n  ")}\n}`;
}

function jsonOf(nodes: GraphNode[]): string {
  return JSON.stringify(
    {
      nodes: nodes.map(({ id, kind, row }) => ({
        id,
        name: row ? row.name : id,
        index: row?.index ?? null,
        kind,
      })),
      edges: nodes.flatMap(({ id, inputs }) => inputs.map((input) => ({ from: input.id, to: id }))),
    },
    null,
    2,
  );
}
