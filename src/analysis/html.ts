// Reading HTML where there is no DOM.

import { type DefaultTreeAdapterTypes as Tree, parse } from "parse5";
import type { ParseHtml, Tag } from "../formats/source/format.js";

export type HtmlElement = Tree.Element;

export const parseHtml = (html: string): Tree.Document => parse(html, { sourceCodeLocationInfo: true });

/** In document order. As in the DOM, a template's content is not among its descendants. */
export function elementsIn(root: Tree.ParentNode, tag: string): HtmlElement[] {
  const found: HtmlElement[] = [];
  for (const stack = root.childNodes.toReversed(); stack.length > 0;) {
    const node = stack.pop()!;
    if (!("tagName" in node)) continue;
    if (node.tagName === tag) found.push(node);
    for (const child of node.childNodes.toReversed()) stack.push(child);
  }
  return found;
}

export function attributeOf({ attrs }: HtmlElement, name: string): string | undefined {
  return attrs.find((attribute) => attribute.name === name)?.value;
}

/** The parser that formats are given in Node. */
export const parseTags: ParseHtml = (html) => tagOf(parseHtml(html));

const tagOf = (node: Tree.ParentNode): Tag => ({
  textContent: node.childNodes.map((child) => ("value" in child ? child.value : "")).join(""),
  getAttribute: (name) => ("attrs" in node ? attributeOf(node, name) : undefined) ?? null,
  querySelectorAll: (tagName) => elementsIn(node, tagName).map(tagOf),
});
