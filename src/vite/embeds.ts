// Finds the literal <nb-notebook src> elements in an app's page, and the cells that the page uses of each.

import type { CellRef } from "../core/index.js";
import type { Edit } from "../shared/edits.js";
import { linkedCells } from "../formats/address.js";
import { type HtmlElement, attributeOf, elementsIn, parseHtml } from "../analysis/html.js";

export interface Embed {
  src: string;
  /** Where the whole `src` attribute is in the page. */
  start: number;
  end: number;
  /** Absent if the page may use any. */
  cells: CellRef[] | undefined;
  /** Those that it is sure to use. `*` stands for all that the author sees. */
  chosen: CellRef[];
  inputs: string[];
  effects: boolean;
  /** Whether the page adds cells of its own, which may use any cell and any member of a library. */
  hasTemplate: boolean;
  isLazy: boolean;
  isSandboxed: boolean;
  /** The <nb-cell>s that show its cells. */
  shown: HtmlElement[];
  element: HtmlElement;
}

const OWNED_TAGS = ["nb-cell", "nb-check", "nb-graph", "nb-input"];

/** Gives each tag that was written `<nb-cell … />` the end tag that HTML needs. */
export function closeTags(html: string): Edit[] {
  const page = parseHtml(html);
  return ["nb-notebook", ...OWNED_TAGS]
    .flatMap((tag) => elementsIn(page, tag))
    .flatMap(({ tagName, sourceCodeLocation: place }): Edit[] => {
      const end = place!.startTag!.endOffset;
      return !place!.endTag && html[end - 2] === "/" ? [[end, end, `</${tagName}>`]] : [];
    });
}

export function findEmbeds(html: string): Embed[] {
  const page = parseHtml(html);
  const allOwned = OWNED_TAGS.flatMap((tag) => elementsIn(page, tag));
  const notebooks = elementsIn(page, "nb-notebook");
  // Markdown can move a tag out of its notebook, and the element then finds its way back.
  const notebookOf = (owned: HtmlElement): HtmlElement | undefined =>
    notebookAround(owned) ?? notebooks.findLast((each) => startOf(each) < startOf(owned));
  return notebooks.flatMap((element) => {
    const [src, id, place] = [
      attributeOf(element, "src")?.trim(),
      attributeOf(element, "id"),
      element.sourceCodeLocation?.attrs?.src,
    ];
    if (!src || !place || attributeOf(element, "vite-ignore") !== undefined) return [];
    const own = allOwned.filter((owned) =>
      attributeOf(owned, "for")
        ? attributeOf(owned, "for")!.trim().replace(/^#/, "") === id
        : notebookOf(owned) === element,
    );
    const tagged = (tag: string): HtmlElement[] => own.filter(({ tagName }) => tagName === tag);
    const feeding = allOwned.filter((owned) => id && attributeOf(owned, "from") === id);

    const named = (owned: HtmlElement): CellRef[] => {
      const [name, index] = [attributeOf(owned, "name")?.trim(), attributeOf(owned, "index")];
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
      ...feeding.flatMap((owned) => attributeOf(owned, "cell") ?? []),
    ];
    const hasTemplate = element.childNodes.some((node) => node.nodeName === "template");
    // Whether it counts as bare, and so shows every cell, is for the page to find out.
    const hasStray = own.some((owned) => !attributeOf(owned, "for") && !notebookAround(owned));
    const mayUseAny = hasTemplate || hasStray || tagged("nb-graph").length > 0;
    return {
      src,
      start: place.startOffset,
      end: place.endOffset,
      cells: cells.length > 0 && !mayUseAny ? [...new Set(cells)] : undefined,
      chosen: cells.length === 0 && isBare(element) ? ["*"] : cells,
      // A check may be for a cell that is yet to be written.
      inputs: [
        ...[element, ...tagged("nb-cell")].flatMap(inputsOn),
        ...[...tagged("nb-input"), ...tagged("nb-check")].flatMap(named).map(String),
        ...(attributeOf(element, "sync-url")?.match(/[^\s,]+/g) ?? []),
        ...tagged("nb-cell").flatMap((cell) => attributeOf(cell, "actions")?.match(/(?<=:)[^\s,]+/g) ?? []),
      ],
      effects: attributeOf(element, "effects") !== undefined,
      hasTemplate,
      isLazy: attributeOf(element, "loading") === "lazy",
      isSandboxed: attributeOf(element, "sandbox") !== undefined,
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

export const isBare = ({ childNodes, attrs }: HtmlElement): boolean =>
  childNodes.every((node) => !("tagName" in node)) && !attrs.some(({ name }) => /^(?:id|cells)$/.test(name));

const startOf = ({ sourceCodeLocation }: HtmlElement): number => sourceCodeLocation!.startOffset;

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
