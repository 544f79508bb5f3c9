// A cell, input, check or graph that has no notebook, and a cell that names none of its notebook's.

import { elementById } from "../base/ancestors.js";
import { type NotebookElement, type Owned, owners } from "../owner/owner.js";
import { type Slip, isLost, notebooksAround, ownedAround, pageMentions, tagOf } from "./slip.js";

/** Gives an element the notebook that it was certainly meant for. */
export function adopt(tag: Owned): void {
  if (!tag.isConnected || !isLost(tag)) return;
  const { htmlFor } = tag;
  if (htmlFor) {
    const meant = htmlFor.trim().replace(/^#/, "");
    if (owners.has(elementById(tag, meant)!)) tag.htmlFor = meant;
    return;
  }
  const notebook = tag.isParsed && cutOffBefore(tag);
  if (!notebook) return;
  tag.notebook = notebook;
  // Its cells had all been moved out, so it passed for a bare tag.
  if (tag.matches("nb-cell")) notebook.cells ??= "";
}

/**
 * Markdown may start a notebook in a paragraph. A blank line ends that, and the notebook with it, and the rest of
 * what was written inside it comes in the blocks that follow.
 */
function cutOffBefore(tag: Owned): NotebookElement | undefined {
  const notebook = notebooksAround(tag).findLast((each) => follows(tag, each));
  const paragraph = notebook?.parentElement;
  if (!notebook || notebook.nextSibling || !paragraph?.matches("p")) return undefined;
  if (!paragraph.parentNode!.contains(tag)) return undefined;
  const hasOthers = ownedAround(tag).some(
    (other) => !other.htmlFor && other.notebook === notebook && !other.parentElement?.matches(".nb-cells"),
  );
  return hasOthers || paragraph.nextElementSibling?.contains(tag) ? notebook : undefined;
}

const follows = (node: Node, other: Node): boolean =>
  Boolean(other.compareDocumentPosition(node) & Node.DOCUMENT_POSITION_FOLLOWING);

export function explainNoNotebook(tag: Owned): Slip | undefined {
  if (!isLost(tag)) {
    if (!tag.isParsed || !tag.matches("nb-cell:not([name], [index])")) return undefined;
    if (pageMentions(`["'#]`, tag.id || "nb-cell")) return undefined;
    return { elements: [tag], text: 'chooses no cell. Give it a name or an index, as in name="chart".' };
  }
  const id = tag.htmlFor || undefined;
  const alike = ownedAround(tag).filter((other) => isLost(other) && (other.htmlFor || undefined) === id);
  const elements = [...new Set([...alike, tag])];
  const others =
    elements.length > 1 ? ` (nor ${elements.length > 2 ? "have" : "has"} ${elements.length - 1} more)` : "";
  const lacks = `has no notebook${others}`;
  const notebooks = notebooksAround(tag);
  const isSure = notebooks.some((each) => owners.get(each)?.session.notebook?.isUsed === false);
  if (!id) {
    const cure = "Put it inside an <nb-notebook>, or give that an id and name it with `for`";
    const text = `${lacks}. ${cure}. In Markdown, leave no blank line inside <nb-notebook>.`;
    return { elements, text, isSure: tag.isParsed && notebooks.length > 0 };
  }

  const named = elementById(tag, id);
  if (named) {
    const text = `${lacks}: the id "${id}" belongs to ${tagOf(named)}. Give it to the <nb-notebook> alone.`;
    return named.matches("nb-notebook") ? undefined : { elements, text, isSure: true };
  }
  if (pageMentions(String.raw`\bid\W{1,5}`, id)) return undefined;
  const ids = notebooks.flatMap((each) => (each.id ? `"${each.id}"` : []));
  const cure = `Give an <nb-notebook> that id${ids.length > 0 ? `, or name ${ids.join(" or ")}` : ""}`;
  return { elements, text: `${lacks}: nothing in the page has the id "${id}". ${cure}.`, isSure };
}
