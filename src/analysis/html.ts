// Reading HTML where there is no DOM.

import { type DefaultTreeAdapterTypes as Tree, parse } from "parse5";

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

export function textOf({ childNodes }: HtmlElement): string {
  return childNodes.map((node) => ("value" in node ? node.value : "")).join("");
}
