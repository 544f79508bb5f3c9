// Runs in the page: readies it for a screenshot that has all of a cell, and nothing of any other.

import type { CellRef } from "../../core/index.js";
import {
  type Box,
  type Sides,
  bottomOf,
  contains,
  inset,
  isEmpty,
  rightOf,
  snapped,
  union,
} from "../../export/box.js";
import { extentOf } from "../../export/extent.js";
import { standInForGenerated } from "../../export/generated.js";
import { Changes, openScrollBoxes } from "../../export/layout.js";
import { outwards } from "../../export/picture.js";
import { HIDDEN_ROWS, Warnings } from "../../export/warnings.js";
import { NotebookError } from "../../shared/error.js";
import { warn } from "./warnings.js";

export interface Shot {
  /** In whole pixels of the page. */
  box: Box;
  isInView: boolean;
  ratio: number;
  /** The page stays changed until `endScreenshot`. */
  isRearranged: boolean;
}

const changes = new Changes();

/** How far the first frame of a video reached past its cell. */
const firstReaches = new Map<CellRef, Sides>();

export const endScreenshot = (): void => changes.undo();

export function readyForScreenshot(element: Element, ref: CellRef, isVideo = false): Shot {
  const warnings = new Warnings(isVideo ? "video" : "image", ref);
  if (openScrollBoxes(element, changes)) warnings.lose(HIDDEN_ROWS);
  const own = snapped(element.getBoundingClientRect());
  let all = union(own, outwards(measure(element) ?? own));
  if (isVideo) {
    // Frames of different sizes would be scaled to one, and the picture would shake.
    const reach = firstReaches.get(ref) ?? [
      all.y - own.y,
      rightOf(own) - rightOf(all),
      bottomOf(own) - bottomOf(all),
      all.x - own.x,
    ];
    firstReaches.set(ref, reach);
    if (!contains(inset(own, reach), all))
      warnings.lose("cuts off what overflows the cell after the first frame. Give the chart a margin for it");
    all = inset(own, reach);
  }
  if (isEmpty(all)) {
    endScreenshot();
    throw new NotebookError("cell", `"${ref}" shows nothing, so it has no image.`, { cell: String(ref) });
  }
  warnings.list.forEach(warn);

  const cell = element.closest("nb-notebook > nb-cell");
  for (const other of contains(own, all) ? [] : (cell?.parentElement!.children ?? []))
    if (other !== cell) changes.restyle(other, { opacity: 0 });
  // A screenshot cannot start above the page, or to its left.
  const [x, y] = [Math.round(all.x + scrollX), Math.round(all.y + scrollY)];
  const box = { ...all, x: Math.max(0, x), y: Math.max(0, y) };
  if (x < 0 || y < 0)
    changes.restyle(document.documentElement, { translate: `${box.x - x}px ${box.y - y}px` });
  const view = { x: scrollX, y: scrollY, width: innerWidth, height: innerHeight };
  return { box, isInView: contains(view, box), ratio: devicePixelRatio, isRearranged: changes.count > 0 };
}

function measure(element: Element): Box | undefined {
  const standIns = new Changes();
  // The screenshot will have what a stand-in lacks.
  standInForGenerated(element, standIns, () => {});
  const extent = extentOf(element);
  standIns.undo();
  return extent;
}
