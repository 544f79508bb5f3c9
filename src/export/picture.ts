// All that an element shows, as an SVG element that needs nothing else.

import { backdropAt } from "./backgrounds.js";
import { type Box, bottomOf, boxFrom, contains, rightOf, snapped, union } from "./box.js";
import { compose } from "./compose.js";
import { Drawing } from "./drawing.js";
import { extentOf } from "./extent.js";
import { includeFonts } from "./fonts.js";
import { standInForGenerated } from "./generated.js";
import { Changes, liftOuterTransforms, liftTransforms, openScrollBoxes } from "./layout.js";
import { create, framed } from "./markup.js";
import { includeDefinitions, includeImages } from "./references.js";
import { ancestorsOf, elementsIn } from "./shown.js";
import { HIDDEN_ROWS, type Warnings } from "./warnings.js";

export interface Picture {
  svg: SVGSVGElement;
  /** Its `viewBox`, in which the element's top left corner is 0, 0. */
  frame: Box;
  /** It holds one chart that stays in its box, and nothing else. */
  isOneChart: boolean;
}

/** The page is measured and put back before this returns, so nobody sees it change. */
export function pictureOf(root: Element, warnings: Warnings): Picture {
  const changes = new Changes();
  try {
    liftOuterTransforms(root, changes);
    // A cell that is busy is dimmed, and its picture is not.
    if (getComputedStyle(root).opacity !== "1") changes.restyle(root, { opacity: 1 });
    if (openScrollBoxes(root, changes)) warnings.lose(HIDDEN_ROWS);
    standInForGenerated(root, changes, warnings.lose);
    const [own, extent] = [snapped(root.getBoundingClientRect()), extentOf(root)];
    if (!extent) throw warnings.error("it shows nothing");
    const drawing = new Drawing(own, warnings);
    const parts = compose(root, liftTransforms(elementsIn(root), changes), drawing);

    // A cell is as wide as the page, and its picture ends where the drawing does.
    const all = union(own, extent);
    const view = drawing.place(outwards(boxFrom(all.x, all.y, rightOf(extent), bottomOf(all))));
    const svg = framed(view);
    const [parent = root] = ancestorsOf(root);
    const fill = backdropAt(parent);
    if (drawing.defs.firstChild) svg.append(drawing.defs);
    if (fill) svg.append(create("rect", { ...view, fill }));
    for (const part of parts) svg.append(part);

    const chart =
      svg.childElementCount === 1 && svg.firstChild instanceof SVGSVGElement && root.querySelector("svg");
    return {
      svg,
      frame: view,
      isOneChart: Boolean(chart && contains(chart.getBoundingClientRect(), extent)),
    };
  } finally {
    changes.undo();
  }
}

/** To whole pixels, and without gaining one for what a browser rounds away. */
export function outwards(box: Box): Box {
  const [down, up] = [(n: number): number => Math.floor(n + 0.5), (n: number): number => Math.ceil(n - 0.25)];
  return boxFrom(down(box.x), down(box.y), up(rightOf(box)), up(bottomOf(box)));
}

export async function standAlone(
  svg: SVGSVGElement,
  root: Element,
  warnings: Warnings,
): Promise<SVGSVGElement> {
  includeDefinitions(svg, root, warnings);
  await Promise.all([includeImages(svg, warnings), includeFonts(svg, warnings)]);
  return svg;
}
