// Places the nodes from left to right, with Dagre.

import { Graph, layout } from "@dagrejs/dagre";
import type { GraphNode } from "./model.js";

export interface Point {
  x: number;
  y: number;
}

type Box = Point & { width: number };

export interface Layout {
  width: number;
  height: number;
  /** By their centres. */
  boxes: Map<GraphNode, Box>;
  /** Each route leads from a side of one box to a side of the other, and changes height only between columns. */
  edges: { from: GraphNode; to: GraphNode; route: Point[] }[];
}

export const NODE_HEIGHT = 26;
const MARGIN = 8;
const COLUMN_GAP = 44;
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
    ranksep: COLUMN_GAP,
    marginx: MARGIN,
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

  const boxes = new Map<GraphNode, Box>(nodes.map((node) => [node, graph.node(ids.get(node)!)]));
  const columns = new Map<number, number>();
  for (const { x, width } of boxes.values()) columns.set(x, Math.max(width, columns.get(x) ?? 0));
  const routed = edges.map(({ from, to }) => {
    const lanes = graph.edge(ids.get(from)!, ids.get(to)!)?.points?.slice(1, -1) ?? [];
    return { from, to, route: routeOf(boxes.get(from)!, boxes.get(to)!, lanes, columns) };
  });

  // Dagre's own bounds leave out the edges.
  const points = routed.flatMap(({ route }) => route);
  const heights = [
    ...points.map(({ y }) => y),
    ...[...boxes.values()].flatMap(({ y }) => [y - NODE_HEIGHT / 2, y + NODE_HEIGHT / 2]),
  ].sort((a, b) => a - b);
  const [top = 0, bottom = 0] = [heights[0], heights.at(-1)];
  for (const point of [...points, ...boxes.values()]) point.y += MARGIN - top;
  const width = points.reduce((most, { x }) => Math.max(most, x + MARGIN), graph.graph().width ?? 0);
  return { width: Math.ceil(width), height: Math.ceil(bottom - top + 2 * MARGIN), boxes, edges: routed };
}

/** Dagre keeps a lane free at the middle of each column that an edge crosses. `columns` has their widths by those middles. */
function routeOf(start: Box, end: Box, lanes: Point[], columns: Map<number, number>): Point[] {
  const beside = ({ x, y }: Point, width: number, side: number): Point => ({ x: x + (side * width) / 2, y });
  const leave = (box: Box, side: number): Point[] => [
    beside(box, box.width, side),
    beside(box, columns.get(box.x)!, side),
  ];
  // Within one column, or from a cell to itself, it turns round in the gap.
  if (start.x === end.x) {
    const turn = { x: beside(start, columns.get(start.x)! + COLUMN_GAP, 1).x, y: (start.y + end.y) / 2 };
    const apart = start === end ? 5 : 0;
    const [out, back] = [
      { ...start, y: start.y - apart },
      { ...end, y: end.y + apart },
    ];
    return [...leave(out, 1), turn, ...leave(back, 1).reverse()];
  }
  // An edge that closes a circle runs from right to left.
  const way = Math.sign(end.x - start.x);
  const across = lanes
    .filter(({ x }) => columns.has(x))
    .flatMap((lane) => [-way, way].map((side) => beside(lane, columns.get(lane.x)!, side)));
  return [...leave(start, way), ...across, ...leave(end, -way).reverse()];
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
