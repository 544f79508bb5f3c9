// HTML text as SVG text. SVG does not wrap, so each line that the browser made is an element of its own.

import { type Box, bottomOf, contentBox, rightOf, union } from "./box.js";
import { unquote } from "./css-values.js";
import type { Drawing } from "./drawing.js";
import { rangeOver } from "./extent.js";
import { type Attributes, create, paint } from "./markup.js";

/** The properties that mean the same in SVG, with the values that need not be written. */
const AS_ATTRIBUTES = {
  "font-family": "",
  "font-size": "",
  "font-weight": "400",
  "font-style": "normal",
  "letter-spacing": "normal",
  "word-spacing": "0px",
  direction: "ltr",
};
const AS_STYLES = {
  "font-stretch": "100%",
  "font-variant-caps": "normal",
  "font-variant-numeric": "normal",
  "font-feature-settings": "normal",
  "font-variation-settings": "normal",
  "text-shadow": "none",
  "writing-mode": "horizontal-tb",
};

let ruler: OffscreenCanvasRenderingContext2D | undefined;

function metricsOf(
  text: string,
  { fontStyle, fontWeight, fontSize, fontFamily }: CSSStyleDeclaration,
): TextMetrics {
  ruler ??= new OffscreenCanvas(1, 1).getContext("2d")!;
  ruler.font = `${fontStyle} ${fontWeight} ${fontSize} ${fontFamily}`;
  return ruler.measureText(text);
}

/** How far the baseline is below the middle of a line. */
function baselineOf(style: CSSStyleDeclaration): number {
  const { fontBoundingBoxAscent, fontBoundingBoxDescent } = metricsOf("x", style);
  return (fontBoundingBoxAscent - fontBoundingBoxDescent) / 2;
}

/** One line, which starts where `box` does and is in the middle of its height. */
export function lineOf(
  text: string,
  box: Box,
  style: CSSStyleDeclaration,
  more: Attributes = {},
): SVGTextElement {
  const unusual = (usual: Record<string, string>): [string, string][] =>
    Object.keys(usual).flatMap((name): [string, string][] => {
      const value = style.getPropertyValue(name);
      return value && value !== usual[name] ? [[name, value]] : [];
    });
  const place = style.writingMode.startsWith("horizontal")
    ? {
        x: style.direction === "rtl" ? rightOf(box) : box.x,
        y: Math.round(box.y + box.height / 2 + baselineOf(style)),
      }
    : { x: box.x + box.width / 2, y: box.y };
  const color = style.backgroundClip === "text" ? style.color : style.webkitTextFillColor;
  const line = create(
    "text",
    { ...place, ...paint("fill", color), ...Object.fromEntries(unusual(AS_ATTRIBUTES)), ...more },
    text,
  );
  for (const [name, value] of unusual(AS_STYLES)) line.style.setProperty(name, value);
  if (text.includes("  "))
    line.setAttributeNS("http://www.w3.org/XML/1998/namespace", "xml:space", "preserve");
  return line;
}

/** What the elements around a text ask of it, though it does not inherit it. */
export interface Setting {
  /** Its underlining and striking. */
  decoration: string;
  /** Where in the window a line that is too long ends in an ellipsis. */
  limit: number;
}

export function drawText(
  text: Text,
  style: CSSStyleDeclaration,
  { decoration, limit }: Setting,
  drawing: Drawing,
): SVGElement[] {
  const keepsSpaces = /^(?:pre|pre-wrap|break-spaces)$/.test(style.whiteSpace);
  const isUpright = style.writingMode.startsWith("horizontal");
  return runsOf(text, isUpright, style.textAlign === "justify").map(({ start, end, box }) => {
    const isCut = rightOf(box) > limit + 0.5;
    const written = text.data.slice(start, end);
    const shown = inCase(keepsSpaces ? written : written.replace(/[ \t\r\n]+/g, " "), style.textTransform);
    return lineOf(isCut ? shortened(shown, limit - box.x, style) : shown, drawing.place(box), style, {
      "text-decoration": decoration || undefined,
      // Where the file is opened the font may be another, and wider.
      textLength: shown.length > 1 && !isCut ? (isUpright ? box.width : box.height) : undefined,
    });
  });
}

function shortened(line: string, width: number, style: CSSStyleDeclaration): string {
  let kept = "";
  for (const letter of line) {
    if (metricsOf(`${kept}${letter}…`, style).width > width) break;
    kept += letter;
  }
  return `${kept}…`;
}

function inCase(text: string, transform: string): string {
  if (transform === "capitalize")
    return text.replace(/(?<![\p{L}\p{N}'’])\p{L}/gu, (first) => first.toUpperCase());
  return transform === "uppercase"
    ? text.toUpperCase()
    : transform === "lowercase"
      ? text.toLowerCase()
      : text;
}

interface Run {
  start: number;
  end: number;
  box: Box;
}

/** The stretches of a text that are on one line, and evenly spaced. */
function runsOf(text: Text, isUpright: boolean, isJustified: boolean): Run[] {
  const runs: Run[] = [];
  const middle = (box: Box): number => (isUpright ? box.y + bottomOf(box) : box.x + rightOf(box)) / 2;
  const add = (start: number, piece: string, canBreak: boolean): void => {
    const end = start + piece.length;
    const boxes = [...rangeOver(text, start, end).getClientRects()].filter(
      ({ width, height }) => width && height,
    );
    const [box, last] = [boxes.at(-1), runs.at(-1)];
    if (!box) return;
    if (canBreak && boxes.length > 1) {
      for (const { index, 0: letter } of piece.matchAll(/\P{M}\p{M}*/gu)) add(start + index, letter, false);
      return;
    }
    const gap = last ? text.data.slice(last.end, start) : "";
    const isApart = (gap.includes("\t") && !gap.includes("\n")) || (isJustified && gap !== "");
    if (last && !isApart && Math.abs(middle(last.box) - middle(box)) < 2)
      Object.assign(last, { end, box: union(last.box, box) });
    else runs.push({ start, end, box });
  };
  for (const { index, 0: word } of text.data.matchAll(/[^ \t\r\n]+/g)) add(index, word, true);
  return runs;
}

const SYMBOLS: Record<string, string> = { "disclosure-open": "▾", "disclosure-closed": "▸" };

/** The bullet or the number of a list's item. */
export function drawMarker(
  item: Element,
  box: Box,
  style: CSSStyleDeclaration,
  drawing: Drawing,
): SVGElement[] {
  const { listStyleType: type, listStylePosition, direction, fontSize, lineHeight, color } = style;
  if (style.listStyleImage !== "none") drawing.warnings.lose("leaves out the image of a list's bullets");
  if (type === "none") return [];
  const [size, content] = [parseFloat(fontSize), contentBox(box, style)];
  const first = document
    .createTreeWalker(item, NodeFilter.SHOW_TEXT, (node) =>
      /\S/.test(node.nodeValue!) ? NodeFilter.FILTER_ACCEPT : NodeFilter.FILTER_SKIP,
    )
    .nextNode();
  const [words] = first ? rangeOver(first as Text).getClientRects() : [];
  const { y, height } = words
    ? drawing.place(words)
    : { y: content.y, height: parseFloat(lineHeight) || size * 1.2 };
  const isInside = listStylePosition === "inside";
  const [edge, inwards] = direction === "rtl" ? [rightOf(content), -1] : [content.x, 1];

  if (type === "disc" || type === "circle" || type === "square") {
    const side = size / 3;
    const x = edge + inwards * (isInside ? side / 2 : -(size / 2 + 6)) - side / 2;
    const ink = type === "circle" ? { fill: "none", ...paint("stroke", color) } : paint("fill", color);
    return [
      create("rect", {
        x,
        y: y + height * 0.55 - side / 2,
        width: side,
        height: side,
        rx: type === "square" ? 0 : side,
        ...ink,
      }),
    ];
  }
  const label =
    SYMBOLS[type] ?? (type.startsWith('"') ? unquote(type) : `${numeral(positionOf(item), type, drawing)}.`);
  const x = isInside ? edge : edge - inwards * size * 0.3;
  return [lineOf(label, { x, y, width: 0, height }, style, { "text-anchor": isInside ? undefined : "end" })];
}

function positionOf(item: Element): number {
  const list = item.parentElement!;
  const items = [...list.children].filter(({ localName }) => localName === item.localName);
  const step = list.hasAttribute("reversed") ? -1 : 1;
  let position = Number(list.getAttribute("start") ?? (step < 0 ? items.length : 1)) - step;
  for (const each of items.slice(0, items.indexOf(item) + 1))
    position = Number(each.getAttribute("value") ?? position + step);
  return position;
}

const ROMAN = Object.entries({
  m: 1000,
  cm: 900,
  d: 500,
  cd: 400,
  c: 100,
  xc: 90,
  l: 50,
  xl: 40,
  x: 10,
  ix: 9,
  v: 5,
  iv: 4,
  i: 1,
});

function roman(n: number): string {
  const [letters, worth] = ROMAN.find(([, worth]) => worth <= n) ?? [];
  return worth ? letters! + roman(n - worth) : "";
}

const alphabetic = (n: number): string =>
  n > 0 ? alphabetic(Math.floor((n - 1) / 26)) + String.fromCharCode(97 + ((n - 1) % 26)) : "";

function numeral(n: number, type: string, drawing: Drawing): string {
  const letters = type.endsWith("-roman") ? roman(n) : /-(?:alpha|latin)$/.test(type) ? alphabetic(n) : "";
  if (letters) return type.startsWith("upper") ? letters.toUpperCase() : letters;
  if (type !== "decimal") drawing.warnings.lose(`numbers a list with digits, and not as ${type}`);
  return String(n);
}
