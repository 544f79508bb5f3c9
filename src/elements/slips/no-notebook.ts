// A cell, input, check or graph that has no notebook, and a cell that names none of its notebook's.

import type { NbNotebook } from "../notebook/nb-notebook.js";
import { type NotebookPart, elementById, owners } from "../owner/owned-element.js";
import { type Slip, isLost, notebooksAround, pageMentions, partsAround, tagOf } from "./slip.js";

/** Gives a part the notebook that it was certainly meant for. */
export function adopt(part: NotebookPart): void {
  if (!part.isConnected || !isLost(part)) return;
  const { htmlFor } = part;
  if (htmlFor) {
    const meant = htmlFor.trim().replace(/^#/, "");
    if (owners.has(elementById(part, meant)!)) part.htmlFor = meant;
    return;
  }
  const notebook = part.isParsed && cutOffBefore(part);
  if (!notebook) return;
  part.notebook = notebook;
  // Its cells had all been moved out, so it passed for a bare tag.
  if (part.matches("nb-cell")) notebook.cells ??= "";
}

/**
 * Markdown may start a notebook in a paragraph. A blank line ends that, and the notebook with it, and the rest of
 * what was written inside it comes in the blocks that follow.
 */
function cutOffBefore(part: NotebookPart): NbNotebook | undefined {
  const notebook = notebooksAround(part).findLast((each) => follows(part, each));
  const paragraph = notebook?.parentElement;
  if (!notebook || notebook.nextSibling || !paragraph?.matches("p")) return undefined;
  if (!paragraph.parentNode!.contains(part)) return undefined;
  const hasOthers = partsAround(part).some(
    (other) => !other.htmlFor && other.notebook === notebook && !other.parentElement?.matches(".nb-cells"),
  );
  return hasOthers || paragraph.nextElementSibling?.contains(part) ? notebook : undefined;
}

const follows = (node: Node, other: Node): boolean =>
  Boolean(other.compareDocumentPosition(node) & Node.DOCUMENT_POSITION_FOLLOWING);

export function explainLostPart(part: NotebookPart): Slip | undefined {
  if (!isLost(part)) {
    if (!part.isParsed || !part.matches("nb-cell:not([name], [index])")) return undefined;
    if (pageMentions(`["'#]`, part.id || "nb-cell")) return undefined;
    return { elements: [part], text: 'chooses no cell. Give it a name or an index, as in name="chart".' };
  }
  const id = part.htmlFor || undefined;
  const alike = partsAround(part).filter((other) => isLost(other) && (other.htmlFor || undefined) === id);
  const elements = [...new Set([...alike, part])];
  const others =
    elements.length > 1 ? ` (nor ${elements.length > 2 ? "have" : "has"} ${elements.length - 1} more)` : "";
  const lacks = `has no notebook${others}`;
  const notebooks = notebooksAround(part);
  const isSure = notebooks.some((each) => owners.get(each)?.session.notebook?.isUsed === false);
  if (!id) {
    const cure = "Put it inside an <nb-notebook>, or give that an id and name it with `for`";
    const text = `${lacks}. ${cure}. In Markdown, leave no blank line inside <nb-notebook>.`;
    return { elements, text, isSure: part.isParsed && notebooks.length > 0 };
  }

  const named = elementById(part, id);
  if (named) {
    const text = `${lacks}: the id "${id}" belongs to ${tagOf(named)}. Give it to the <nb-notebook> alone.`;
    return named.matches("nb-notebook") ? undefined : { elements, text, isSure: true };
  }
  if (pageMentions(String.raw`\bid\W{1,5}`, id)) return undefined;
  const ids = notebooks.flatMap((each) => (each.id ? `"${each.id}"` : []));
  const cure = `Give an <nb-notebook> that id${ids.length > 0 ? `, or name ${ids.join(" or ")}` : ""}`;
  return { elements, text: `${lacks}: nothing in the page has the id "${id}". ${cure}.`, isSure };
}
