// The graph as SVG markup. It is text, so that Node can write it too.

import { type Layout, NODE_HEIGHT, type Point, shortened, widthOfText } from "./layout.js";
import { KINDS, type NodeKind } from "./model.js";

export const COLOURS: Record<NodeKind, string> = {
  cell: "#2b7fff",
  anonymous: "#0f9bb0",
  import: "#8b5cf6",
  builtin: "#808080",
  view: "#12945a",
  mutable: "#d98a1f",
};

/** Around the origin, by half the width and half the height. */
const OUTLINES: Record<NodeKind, (x: number, y: number) => string> = {
  cell: (x, y) => `M${-x},${-y}H${x}V${y}H${-x}Z`,
  anonymous: (x, y) => `M${-x},${-y}H${x - y * 0.8}L${x},${-y * 0.2}V${y}H${-x}Z`,
  import: (x, y) => `M${-x + y * 0.7},${-y}H${x}L${x - y * 0.7},${y}H${-x}Z`,
  builtin: (x, y) =>
    `M${-x + y},${-y}H${x - y}a${y},${y} 0 0 1 0,${2 * y}H${-x + y}a${y},${y} 0 0 1 0,${-2 * y}Z`,
  view: (x, y) => `M${-x},0L${-x + y * 0.7},${-y}H${x - y * 0.7}L${x},0L${x - y * 0.7},${y}H${-x + y * 0.7}Z`,
  mutable: (x, y) => `M${-x + y * 0.7},${-y}H${x - y * 0.7}L${x},${y}H${-x}Z`,
};

const FONT = 'font-family="ui-monospace, Menlo, Consolas, monospace" font-size="12"';

/** XML has no way to write a control character. */
const escaped = (text: string): string =>
  text.replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`).replace(/\p{Cc}/gu, "\uFFFD");

const rounded = (markup: string): string => markup.replace(/(\.\d)\d+/g, "$1");

function shapeOf(kind: NodeKind, width: number, height: number): string {
  const colour = COLOURS[kind];
  return `<path d="${rounded(OUTLINES[kind](width / 2, height / 2))}" fill="${colour}" fill-opacity="0.18" stroke="${colour}" stroke-width="1.25" stroke-linejoin="round"/>`;
}

export const swatchOf = (kind: NodeKind): string => shapeOf(kind, 26, 14);

/** Level at each point, and with an arrowhead at the last, which is on the side of a box whose middle is at `towards`. */
function arrowThrough(route: Point[], towards: number): string {
  const steps = route.slice(1).map(({ x, y }, i) => {
    const last = route[i]!;
    const middle = (last.x + x) / 2;
    return y === last.y ? `H${x}` : `C${middle},${last.y} ${middle},${y} ${x},${y}`;
  });
  const barb = 5 * Math.sign(towards - route.at(-1)!.x);
  return rounded(`M${route[0]!.x},${route[0]!.y}${steps.join("")}m${-barb},-3l${barb},3l${-barb},3`);
}

/** The edges and the nodes, each in the layout's order. */
export function drawingOf({ boxes, edges }: Layout): string {
  const lines = edges.map(
    ({ to, route }) => `<path class="edge" d="${arrowThrough(route, boxes.get(to)!.x)}"/>`,
  );
  const nodes = Array.from(boxes, ([{ id, label, kind }, { x, y, width }]) => {
    const head = `<g class="node" data-id="${escaped(id)}" data-kind="${kind}" transform="${rounded(`translate(${x},${y})`)}">`;
    return `${head}<title>${escaped(label)} (${KINDS[kind]})</title>${shapeOf(kind, width, NODE_HEIGHT)}<text y="4">${escaped(shortened(label))}</text></g>`;
  });
  return `<g fill="none" stroke="currentColor" stroke-opacity="0.35">\n${lines.join("\n")}\n</g>\n<g fill="currentColor" text-anchor="middle" ${FONT}>\n${nodes.join("\n")}\n</g>`;
}

/** With a legend above it. */
export function svgFileOf(layout: Layout, title: string): string {
  let left = 8;
  const legend = Object.entries(KINDS).map(([kind, text]) => {
    const item = `<g transform="translate(${left + 13},16)">${swatchOf(kind as NodeKind)}<text x="19" y="4">${text}</text></g>`;
    left += 48 + widthOfText(text);
    return item;
  });
  const [width, height] = [Math.max(layout.width, left), layout.height + 36];
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" color="#1b1e23">
<title>${escaped(title)}</title>
<rect width="100%" height="100%" fill="white"/>
<g fill="currentColor" ${FONT}>\n${legend.join("\n")}\n</g>
<g transform="translate(0,36)">\n${drawingOf(layout)}\n</g>
</svg>`;
}
