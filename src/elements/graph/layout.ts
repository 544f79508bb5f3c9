// Places the nodes from left to right, with Dagre.

import { Graph, layout } from "@dagrejs/dagre";
import type { GraphNode } from "./model.js";

export interface Point {
  x: number;
  y: number;
}

export interface Layout {
  width: number;
  height: number;
  /** By their centres. */
  boxes: Map<GraphNode, Point & { width: number }>;
  edges: { from: GraphNode; to: GraphNode; bends: Point[] }[];
}

export const NODE_HEIGHT = 26;
const LONGEST_LABEL = 28;
/** Dagre's time goes by the columns that edges cross. Past so many crossings, the longest edges are drawn without it. */
const CROSSINGS = 400;
/** Dagre recurses along each path, so a longer one is laid out in pieces. */
const DEEPEST = 1000;

export const shortened = (label: string): string =>
  [...label].length > LONGEST_LABEL ? `${[...label].slice(0, LONGEST_LABEL - 1).join("")}…` : label;

/** In a 12-pixel monospace font, where East Asian characters take two places. */
export const widthOfText = (text: string): number =>
  Math.ceil(7.3 * text.replace(/[\u2e80-\uffff]/g, "  ").length);

export function layOut(nodes: GraphNode[]): Layout {
  const ids = new Map(nodes.map((node, i) => [node, String(i)]));
  const graph = new Graph();
  graph.setGraph({
    rankdir: "LR",
    nodesep: 12,
    edgesep: 6,
    ranksep: 36,
    marginx: 8,
    marginy: 8,
    ranker: nodes.length > 100 ? "tight-tree" : "network-simplex",
  });
  for (const [node, id] of ids)
    graph.setNode(id, { width: widthOfText(shortened(node.label)) + 28, height: NODE_HEIGHT });

  const depths = depthsOf(nodes);
  const edges = nodes.flatMap((to) =>
    to.inputs
      .filter((from) => ids.has(from))
      .map((from) => ({ from, to, span: Math.abs(depths.get(to)! - depths.get(from)!) })),
  );
  let crossings = 0;
  for (const { from, to, span } of [...edges].sort((a, b) => a.span - b.span)) {
    crossings += Math.max(0, span - 1);
    const isWithinPiece = Math.floor(depths.get(from)! / DEEPEST) === Math.floor(depths.get(to)! / DEEPEST);
    if (crossings <= CROSSINGS && isWithinPiece && from !== to)
      graph.setEdge(ids.get(from)!, ids.get(to)!, {});
  }
  if (nodes.length > 0) layout(graph);

  const { width = 0, height = 0 } = graph.graph();
  return {
    width: Math.ceil(width),
    height: Math.ceil(height),
    boxes: new Map(nodes.map((node) => [node, graph.node(ids.get(node)!)])),
    edges: edges.map(({ from, to }) => ({
      from,
      to,
      bends: graph.edge(ids.get(from)!, ids.get(to)!)?.points?.slice(2, -2) ?? [],
    })),
  };
}

/** The longest way to each node from one with no inputs. Those in or after a circle keep what they had on reaching it. */
function depthsOf(nodes: GraphNode[]): Map<GraphNode, number> {
  const depths = new Map(nodes.map((node) => [node, 0]));
  const waiting = new Map(nodes.map((node) => [node, node.inputs.length]));
  const ready = nodes.filter((node) => node.inputs.length === 0);
  for (const node of ready) {
    for (const next of node.outputs.filter((each) => depths.has(each))) {
      depths.set(next, Math.max(depths.get(next)!, depths.get(node)! + 1));
      if (waiting.set(next, waiting.get(next)! - 1).get(next) === 0) ready.push(next);
    }
  }
  return depths;
}
