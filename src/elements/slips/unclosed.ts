// A tag that was written `<nb-cell … />`, and so has taken in what follows it.

import { linkedCells } from "../../formats/address.js";
import { type NotebookElement, type Owned, owners } from "../owner/owner.js";
import { seemsOpen } from "./seems-open.js";
import { OWNED_TAGS, contentOf, warn } from "./slip.js";

const ATTRIBUTE = /([^\s=/]+)(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|(\S+)))?/g;
const TAGS = `nb-notebook, ${OWNED_TAGS}`;
const ARTICLE = "h1, h2, h3, h4, h5, h6, section, article, footer, script";

export const closingAdvice = (tag: string): string => `HTML has no self-closing tags: end it with </${tag}>.`;

export async function mendUnclosed(element: HTMLElement): Promise<void> {
  const owned = owners.has(element) ? undefined : (element as Owned);
  // What a script has put together is as it was meant, and a framework must find it so.
  if (owned?.isParsed === false || !hasTakenIn(element)) return;
  const isLikely = isLikelyOpen(element);
  const isWrittenOpen = isSelfClosedIn(
    await pageSource(isLikely ? "force-cache" : "only-if-cached"),
    element,
  );
  if (isWrittenOpen === false || !hasTakenIn(element)) return;

  if (isWrittenOpen || (owned && cannotBeItsOwn(owned))) return close(element);
  // Unless it is hidden, a notebook shows what it takes in, though above the cells that it lists.
  if ((owned || element.matches("[hidden], [cells]")) && isLikely) {
    const text = `seems not to be closed, and has taken in what follows it. ${closingAdvice(element.localName)}`;
    warn({ elements: [element], text });
  }
}

function hasTakenIn(element: HTMLElement): boolean {
  if (!element.isConnected || !seemsOpen(element) || contentOf(element).length === 0) return false;
  // Cells that find their notebook by being in it work as they are.
  const owned = [...(owners.get(element)?.owned ?? [])];
  return !owned.some((tag) => !tag.htmlFor && !tag.parentElement?.matches(".nb-cells"));
}

function close(element: HTMLElement): void {
  element.after(...[...element.childNodes].filter((node) => !(node as Element).slot?.startsWith("nb-")));
  if (!owners.has(element) || element.id) return;
  const notebook = element as NotebookElement;
  // It was meant to be bare, which an element that has had a child never is again.
  notebook.cells ??= (notebook.src && linkedCells(notebook.src).join()) || "*";
}

/** Whether it holds what such an element has no use for. */
function cannotBeItsOwn(tag: Owned): boolean {
  const content = contentOf(tag).filter((node) => !(node as Element).slot);
  const holdsTag = content.some(
    (node) => node instanceof Element && (node.matches(TAGS) || node.querySelector(TAGS)),
  );
  // One cell can be the placeholder of another.
  if (tag.matches("nb-cell")) return holdsTag && (content.length > 1 || isUnindented(tag));
  if (tag.matches("nb-input")) return holdsTag || tag.matches("[value], [src], [from]");
  return content.length > 0;
}

/** It starts a line, and what it holds starts another that is no further in. */
function isUnindented({ previousSibling, parentElement, firstChild }: Element): boolean {
  const indent = (node: Node | null, pattern: RegExp): number =>
    pattern.exec(node?.nodeValue ?? "")?.[1]!.length ?? NaN;
  // The parser drops the white space before the body's first child.
  const own =
    !previousSibling && parentElement === document.body ? 0 : indent(previousSibling, /\n([ \t]*)$/);
  return indent(firstChild, /^\s*\n([ \t]*)/) <= own;
}

function isLikelyOpen(element: HTMLElement): boolean {
  const { previousSibling, firstChild } = element;
  const content = contentOf(element).filter((node) => !(node as Element).slot);
  const has = (selector: string): number =>
    content.filter((node) => node instanceof Element && node.matches(selector)).length;
  const text = firstChild?.nodeValue ?? "";
  const isInSentence =
    /^[.,:;%)](?!\.)/.test(text) || (/^ \w/.test(text) && /\S/.test(previousSibling?.nodeValue ?? ""));
  if (content.length === 0 || element.matches("nb-input")) return has(`p, div, ${ARTICLE}`) > 0;
  // Markdown takes the indentation out of a paragraph.
  const isOnItsLine = isUnindented(element) && !element.parentElement?.matches("p");
  return isInSentence || isOnItsLine || has(`${ARTICLE}, ${TAGS}`) > 0 || has("p") > 1;
}

/** The page as it was written, which alone tells an open tag from one with a placeholder. */
async function pageSource(cache: RequestCache): Promise<string> {
  try {
    return await (await fetch(location.href, { cache, mode: "same-origin" })).text();
  } catch {
    return "";
  }
}

/** Nothing, if the source does not tell. */
function isSelfClosedIn(source: string, element: Element): boolean | undefined {
  const { localName } = element;
  const tags = [
    ...source.matchAll(new RegExp(`<${localName}(?=[\\s/>])((?:"[^"]*"|'[^']*'|[^>"'])*)>`, "gi")),
  ];
  const twins = tags.map(([, attributes]) => attributes!).filter((each) => describes(each, element));
  if (twins.length === 0) return undefined;
  const endTags = source.toLowerCase().split(`</${localName}`).length - 1;
  const selfClosed = twins.filter((each) => each.endsWith("/")).length;
  if (selfClosed === 0) return tags.length > endTags ? undefined : false;
  return (selfClosed === twins.length && tags.length > endTags) || undefined;
}

const describes = (attributes: string, element: Element): boolean =>
  [...attributes.matchAll(ATTRIBUTE)].every(([, name, ...values]) => {
    const value = values.join("");
    return value.includes("&") ? element.hasAttribute(name!) : element.getAttribute(name!) === value;
  });
