// Finds the literal <nb-notebook src> elements in an app's page, and the cells that the page uses of each.

import type { CellRef } from "../core/index.js";
import type { Edit } from "../data/edits.js";
import { linkedCells } from "../formats/address.js";
import { type HtmlElement, attributeOf, elementsIn, parseHtml } from "../analysis/html.js";

export interface Embed {
  src: string;
  /** Where the whole `src` attribute is in the page. */
  start: number;
  end: number;
  /** Absent if the page may use any. */
  cells: CellRef[] | undefined;
  inputs: string[];
  effects: boolean;
  /** Whether the page adds cells of its own, which may use any cell and any member of a library. */
  hasTemplate: boolean;
  isLazy: boolean;
  /** The <nb-cell>s that show its cells. */
  shown: HtmlElement[];
  element: HtmlElement;
}

export function findEmbeds(html: string): Embed[] {
  const page = parseHtml(html);
  const parts = ["nb-cell", "nb-check", "nb-graph", "nb-input"].flatMap((tag) => elementsIn(page, tag));
  return elementsIn(page, "nb-notebook").flatMap((element) => {
    const [src, id, place] = [
      attributeOf(element, "src")?.trim(),
      attributeOf(element, "id"),
      element.sourceCodeLocation?.attrs?.src,
    ];
    if (!src || !place || attributeOf(element, "vite-ignore") !== undefined) return [];
    const own = parts.filter((part) =>
      attributeOf(part, "for") ? attributeOf(part, "for") === id : notebookAround(part) === element,
    );
    const tagged = (tag: string): HtmlElement[] => own.filter(({ tagName }) => tagName === tag);
    const feeding = parts.filter((part) => id && attributeOf(part, "from") === id);

    const named = (part: HtmlElement): CellRef[] => {
      const [name, index] = [attributeOf(part, "name")?.trim(), attributeOf(part, "index")];
      return name ? [name] : index ? [Number(index)] : [];
    };
    const listed = [
      attributeOf(element, "cells"),
      ...new URLSearchParams(src.replace(/^[^?]*/, "")).getAll("cells"),
    ];
    const cells = [
      ...listed.flatMap((text) => text?.split(",").map((name) => name.trim()) ?? []).filter(Boolean),
      ...linkedCells(src),
      ...tagged("nb-cell").flatMap(named),
      ...feeding.flatMap((part) => attributeOf(part, "cell") ?? []),
    ];
    const hasTemplate = element.childNodes.some((node) => node.nodeName === "template");
    return {
      src,
      start: place.startOffset,
      end: place.endOffset,
      cells:
        cells.length > 0 && !hasTemplate && tagged("nb-graph").length === 0 ? [...new Set(cells)] : undefined,
      // A check may be for a cell that is yet to be written.
      inputs: [
        ...[element, ...tagged("nb-cell")].flatMap(inputsOn),
        ...[...tagged("nb-input"), ...tagged("nb-check")].flatMap(named).map(String),
      ],
      effects: attributeOf(element, "effects") !== undefined,
      hasTemplate,
      isLazy: attributeOf(element, "loading") === "lazy",
      shown: tagged("nb-cell"),
      element,
    };
  });
}

export function cellsInTemplates(html: string): HtmlElement[] {
  const children = elementsIn(parseHtml(html), "nb-notebook").flatMap(({ childNodes }) => childNodes);
  return children.flatMap((node) => ("content" in node ? elementsIn(node.content, "script") : []));
}

/** Marks the cells in templates as not Vite's, which would take them for the page's own scripts. */
export function shieldCells(html: string): Edit[] {
  return cellsInTemplates(html)
    .map(({ sourceCodeLocation }) => sourceCodeLocation!.startOffset + "<script".length)
    .map((at) => [at, at, " vite-ignore"]);
}

function notebookAround({ parentNode }: HtmlElement): HtmlElement | undefined {
  if (!parentNode || !("tagName" in parentNode)) return undefined;
  return parentNode.tagName === "nb-notebook" ? parentNode : notebookAround(parentNode);
}

function inputsOn(element: HtmlElement): string[] {
  const spellings = element.attrs.flatMap(({ name }) => /^input-(.+)/.exec(name)?.[1] ?? []);
  try {
    return [...spellings, ...Object.keys(JSON.parse(attributeOf(element, "inputs") || "{}") as object)];
  } catch {
    // The element reports it.
    return spellings;
  }
}
