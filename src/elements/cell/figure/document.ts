// A cell of a Framework page or a Quarto document: its styles and, if it is a page, the cells that it has places for.

import { LiveNotebook } from "../../../core/notebook.js";
import { SLOT } from "../../../formats/document/slots.js";
import { DOCUMENT_STYLES } from "../../../formats/document/styles.js";
import type { Owned } from "../../owner/owner.js";
import { addContentStyles } from "../../styles/defaults.js";
import { type InspectorFactory, defaultInspector, isNode } from "../inspector.js";
import { type Context, outputOf } from "./context.js";

/** Text, a node, or any number of them. */
const inline: InspectorFactory = (node) => ({
  ...defaultInspector(node),
  fulfilled(value) {
    const isList = typeof value === "object" && !(value instanceof Node) && Symbol.iterator in Object(value);
    const parts = (isList ? [...(value as Iterable<unknown>)] : [value]).map((part) =>
      part instanceof Node ? part : String(part),
    );
    node.classList.remove("observablehq--error", "observablehq--running");
    // Putting a control back where it is would take its focus.
    if (parts.length !== node.childNodes.length || parts.some((part, i) => part !== node.childNodes[i]))
      node.replaceChildren(...parts);
  },
});

const quiet: InspectorFactory = (node) => {
  const shown = defaultInspector(node);
  return {
    ...shown,
    fulfilled: (value) =>
      shown.fulfilled!(isNode(value) && (value.parentNode ?? node) === node ? value : new Text()),
  };
};

/** Call after each drawing. */
export function dress({ cell, notebook, ref }: Context): void {
  const [output, { dialect, holds } = {}] = [outputOf(cell), notebook.cellOf(ref)];
  addContentStyles(DOCUMENT_STYLES);
  for (const each of ["framework", "quarto"]) output?.classList.toggle(`nb-${each}`, each === dialect);
  if (!output || !holds || !(notebook instanceof LiveNotebook)) return;

  const marks: Comment[] = [];
  for (const walker = document.createTreeWalker(output, NodeFilter.SHOW_COMMENT); walker.nextNode();)
    if (SLOT.test(walker.currentNode.nodeValue!)) marks.push(walker.currentNode as Comment);
  if (marks.length === 0) return;
  const shown = notebook.allCells.filter(
    ({ offered, sourceInfo }) => offered && sourceInfo?.role !== "declaration",
  );
  const indexes = new Map(shown.map(({ sourceInfo, index }) => [sourceInfo?.cell.slot, index]));
  const made = marks.flatMap((mark) => {
    const [, slot, kind] = SLOT.exec(mark.data)!;
    // The page may have replaced it with a cell of its own.
    const index = indexes.get(Number(slot));
    const inspector = kind === "inline" ? inline : kind === "quiet" ? quiet : undefined;
    const element = Object.assign(document.createElement("nb-cell"), {
      index,
      inspector,
      hidden: kind === "hidden",
    }) as unknown as Owned;
    element.notebook = cell.host.notebook;
    if (kind === "inline") element.className = "nb-inline";
    mark.replaceWith(...(index === undefined ? [] : [element]));
    return index === undefined ? [] : [element];
  });
  // At once, so that the notebook does not count as settled before they have started.
  for (const element of made) element.link.flush();
}
