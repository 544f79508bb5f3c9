// Runs in the page: a <figure> of HTML and SVG as one SVG, with each part where the browser put it.

import { styledCopy } from "./chart-styles.js";
import { create } from "./svg.js";

interface Piece {
  element: Element;
  box: DOMRect;
}

const round = (n: number): number => Math.round(n * 100) / 100;

export function composeFigure(figure: Element): SVGSVGElement {
  const origin = figure.getBoundingClientRect();
  const pieces = [...piecesOf(figure)];
  const [width, height] = [
    Math.ceil(Math.max(...pieces.map(({ box }) => box.right)) - origin.left),
    Math.ceil(origin.height),
  ];
  const svg = create("svg", { width, height, viewBox: `0 0 ${width} ${height}` });
  for (const { element, box } of pieces) {
    element.setAttribute("x", String(round(box.left - origin.left)));
    element.setAttribute("y", String(round(box.top - origin.top + Number(element.getAttribute("y") ?? 0))));
    svg.append(element);
  }
  return svg;
}

function* piecesOf(parent: Element): Generator<Piece> {
  for (const node of parent.childNodes) {
    if (node instanceof Text) yield* linesOf(node);
    if (!(node instanceof Element) || !node.checkVisibility()) continue;
    const box = node.getBoundingClientRect();
    const size = { width: round(box.width), height: round(box.height) };
    if (node instanceof SVGSVGElement) {
      const element = styledCopy(node);
      for (const [name, value] of Object.entries({ ...size, y: 0 }))
        element.setAttribute(name, String(value));
      for (const name of ["width", "height", "max-width"]) element.style.removeProperty(name);
      yield { element, box };
    } else if (node instanceof HTMLImageElement || node instanceof HTMLCanvasElement) {
      yield {
        element: create("image", { ...size, href: "src" in node ? node.currentSrc : node.toDataURL() }),
        box,
      };
    } else {
      // A hand-made legend's swatch is a coloured box.
      const fill = getComputedStyle(node).backgroundColor;
      if (fill !== "rgba(0, 0, 0, 0)") yield { element: create("rect", { ...size, fill }), box };
      yield* piecesOf(node);
    }
  }
}

/** SVG does not wrap text, so each line that the browser made is an element of its own. */
function* linesOf(text: Text): Generator<Piece> {
  const lines: { range: Range; top: number }[] = [];
  for (const { 0: word, index } of text.data.matchAll(/\S+/g)) {
    const range = new Range();
    range.setStart(text, index);
    range.setEnd(text, index + word.length);
    const [{ top }, last] = [range.getBoundingClientRect(), lines.at(-1)];
    if (last && Math.abs(last.top - top) < 2) last.range.setEnd(text, index + word.length);
    else lines.push({ range, top });
  }
  const { color, fontFamily, fontSize, fontWeight, fontStyle } = getComputedStyle(text.parentElement!);
  const context = Object.assign(new OffscreenCanvas(1, 1).getContext("2d")!, {
    font: `${fontStyle} ${fontWeight} ${fontSize} ${fontFamily}`,
  });
  const font = {
    "font-family": fontFamily,
    "font-size": fontSize,
    "font-weight": fontWeight,
    "font-style": fontStyle,
  };
  for (const { range } of lines) {
    const element = create("text", {
      y: context.measureText("x").fontBoundingBoxAscent,
      fill: color,
      ...font,
    });
    element.textContent = String(range).replace(/\s+/g, " ");
    yield { element, box: range.getBoundingClientRect() };
  }
}
