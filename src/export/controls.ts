// Form controls, which each browser draws in a way of its own, as plain shapes that show their values.

import { rectangle } from "./borders.js";
import { type Box, contentBox, inset, paddingBox, rightOf } from "./box.js";
import type { Drawing } from "./drawing.js";
import { create, paint } from "./markup.js";
import { lineOf } from "./text.js";

const [EDGE, TRACK, ACCENT] = ["rgb(118, 118, 118)", "rgb(229, 229, 229)", "rgb(0, 117, 255)"];

export const isControl = (element: Element): boolean =>
  element.matches("input, select, textarea, progress, meter");

/** Its computed border and background are not the ones that are seen. */
export const looksNative = (element: Element, { appearance, borderTopStyle }: CSSStyleDeclaration): boolean =>
  appearance !== "none" &&
  (element.matches("progress, meter, input:is([type=range], [type=checkbox], [type=radio])") ||
    (element.matches("input, button") && /set$/.test(borderTopStyle)));

export function drawNativeBox(element: Element, box: Box, style: CSSStyleDeclaration): SVGElement[] {
  if (!/set$/.test(style.borderTopStyle) || element.matches("[type=range], [type=checkbox], [type=radio]"))
    return [];
  return [
    create("rect", { ...inset(box, 0.5), rx: 2, ...paint("fill", style.backgroundColor), stroke: EDGE }),
  ];
}

export function drawControl(
  element: Element,
  box: Box,
  style: CSSStyleDeclaration,
  drawing: Drawing,
): SVGElement[] {
  drawing.warnings.lose("draws form controls as plain shapes with their values");
  const accent = style.accentColor === "auto" ? ACCENT : style.accentColor;
  const content = contentBox(box, style);
  if (element instanceof HTMLProgressElement) return bar(box, Math.max(0, element.position), accent);
  if (element instanceof HTMLMeterElement)
    return bar(box, (element.value - element.min) / (element.max - element.min), accent);
  if (element instanceof HTMLInputElement) {
    const { type, value, checked } = element;
    if (type === "range") return slider(element, content, accent);
    if (type === "checkbox" || type === "radio") return toggle(box, type, checked, accent);
    if (type === "color") return [create("rect", { ...inset(content, 3), fill: value, stroke: EDGE })];
  }

  const isMenu = element instanceof HTMLSelectElement && !element.multiple && element.size < 2;
  const lines = linesIn(element as Field, isMenu);
  const isList = !isMenu && !(element instanceof HTMLInputElement);
  const height = isList ? parseFloat(style.lineHeight) || parseFloat(style.fontSize) * 1.2 : content.height;
  const words = lines.flatMap(({ text, isChosen, isHint }, i) => {
    const line = {
      ...content,
      x: content.x + (isMenu ? 4 : 0),
      y: content.y + i * height - element.scrollTop,
      height,
    };
    const share = { center: 0.5, right: 1, end: 1 }[style.textAlign];
    const aligned = share && { x: line.x + line.width * share, "text-anchor": share < 1 ? "middle" : "end" };
    const label = lineOf(text, line, style, { ...aligned, ...(isHint && { fill: EDGE }) });
    return isChosen ? [create("rect", { ...line, fill: EDGE, "fill-opacity": 0.35 }), label] : label;
  });
  const d = `M${rightOf(box) - 13},${box.y + box.height / 2 - 2}l4,4l4,-4`;
  const arrow = isMenu
    ? [create("path", { d, fill: "none", ...paint("stroke", style.color), "stroke-width": 2 })]
    : [];
  return [drawing.clipped(rectangle(paddingBox(box, style)), ...words), ...arrow];
}

type Field = HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement;

function linesIn(field: Field, isMenu: boolean): { text: string; isChosen?: boolean; isHint?: boolean }[] {
  if (field instanceof HTMLSelectElement)
    return Array.from(isMenu ? field.selectedOptions : field.options, ({ label, selected }) => ({
      text: label,
      isChosen: selected && !isMenu,
    }));
  if (field instanceof HTMLInputElement && field.files)
    return [{ text: Array.from(field.files, ({ name }) => name).join(", ") }];
  const value = field.type === "password" ? "•".repeat(field.value.length) : field.value;
  return (value || field.placeholder).split("\n").map((text) => ({ text, isHint: !value }));
}

function bar({ x, y, width, height }: Box, share: number, accent: string): SVGElement[] {
  const track = { x, y: y + height / 4, width, height: height / 2, rx: height / 4 };
  return [
    create("rect", { ...track, fill: TRACK, stroke: EDGE, "stroke-width": 0.5 }),
    create("rect", { ...track, width: width * (share || 0), ...paint("fill", accent) }),
  ];
}

function slider({ min, max, valueAsNumber }: HTMLInputElement, box: Box, accent: string): SVGElement[] {
  const share = (valueAsNumber - Number(min)) / (Number(max || 100) - Number(min)) || 0;
  const [r, cy] = [Math.min(8, box.height / 2), box.y + box.height / 2];
  const cx = box.x + r + share * (box.width - 2 * r);
  return [
    ...bar({ ...box, y: cy - r, height: 2 * r }, (cx - box.x) / box.width, accent),
    create("circle", { cx, cy, r, ...paint("fill", accent) }),
  ];
}

function toggle(box: Box, type: "checkbox" | "radio", isOn: boolean, accent: string): SVGElement[] {
  const { x, y, width, height } = box;
  const [rx, color] = [type === "radio" ? width : 2, paint("fill", accent)];
  const frame = { ...inset(box, 0.5), rx, fill: "white", ...paint("stroke", isOn ? accent : EDGE) };
  if (!isOn) return [create("rect", frame)];
  if (type === "radio")
    return [create("rect", frame), create("rect", { ...inset(box, width / 5), rx, ...color })];
  const d = `M${x + width * 0.2},${y + height * 0.5}l${width * 0.2},${height * 0.22}l${width * 0.4},${-height * 0.48}`;
  return [
    create("rect", { ...frame, ...color }),
    create("path", { d, fill: "none", stroke: "white", "stroke-width": 2 }),
  ];
}
