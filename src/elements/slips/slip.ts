// What the kinds of slip share: how one is told, and what can be learned from the page.

import type { NotebookElement, Owned } from "../owner/owner.js";

export interface Slip {
  /** All that have it. The message is about the first. */
  elements: Element[];
  /** What follows the tag in the message: the fault, and its cure. */
  text: string;
  /** No script is likely to put it right later. */
  isSure?: boolean;
}

export const OWNED_TAGS = "nb-cell, nb-input, nb-check, nb-graph";

const told = new WeakSet<Element>();

export function warn({ elements, text }: Slip): void {
  const [first] = elements as [Element];
  if (!told.has(first)) console.warn(`nb-embed: ${tagOf(first)} ${text}`);
  for (const element of elements) told.add(element);
}

/** The start tag, with the attributes by which its author will know it. */
export function tagOf(element: Element): string {
  const known = [...element.attributes].filter(({ name }) => /^(?:id|src|for|name|index)$/.test(name));
  // An address may hold a key.
  const attributes = known.map(({ name, value }) => ` ${name}="${value.replace(/\?.*/s, "?…")}"`);
  return `<${element.localName}${attributes.join("")}>`;
}

/** The children that the page wrote, without blank text and those that the element made. */
export const contentOf = (element: Element): ChildNode[] =>
  [...element.childNodes].filter((node) =>
    node instanceof Element ? !node.slot.startsWith("nb-") : node instanceof Text && node.data.trim(),
  );

const around = <T extends Element>(element: Element, selector: string): T[] => [
  ...(element.getRootNode() as ParentNode).querySelectorAll<T>(selector),
];

export const notebooksAround = (element: Element): NotebookElement[] => around(element, "nb-notebook");

export const ownedAround = (element: Element): Owned[] => around(element, OWNED_TAGS);

export const isLost = (tag: Owned): boolean => !tag.notebook && !tag.isDeferred;

/** Whether the code or a template that is written in the page has `before`, a pattern, and then the word. */
export function pageMentions(before: string, word: string): boolean {
  const pattern = new RegExp(`${before}${word.replace(/[^\w-]/g, "\\$&")}(?![\\w-])`);
  return [...document.querySelectorAll("*")].some(
    (element) =>
      (element.matches("script, template") && pattern.test(element.innerHTML)) ||
      [...element.attributes].some(({ name, value }) => /^(?:on|@)/.test(name) && pattern.test(value)),
  );
}
