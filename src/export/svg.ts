// What an element shows, as the text of an SVG file.

import { backdropAt } from "./backgrounds.js";
import { type Styling, stylingOf } from "./chart-styles.js";
import { asFile, styledCopy } from "./charts.js";
import { loadedFonts } from "./fonts.js";
import { serialize } from "./markup.js";
import { pictureOf, standAlone } from "./picture.js";
import { type Subject, Warnings } from "./warnings.js";

export interface SvgOptions {
  /** The cell to name in warnings and errors. */
  cell?: Subject;
}

export interface SvgExport {
  text: string;
  /** A sentence for each kind of thing that the file lacks, or shows otherwise than the page does. */
  warnings: string[];
}

/** Markup that refers to something else, or is more than a copy can show. */
const NEEDS_MORE = /url\(|(?:href|src)=|<foreignObject/;

/**
 * A chart that is alone in the element is the file itself. Anything more is drawn with SVG's own shapes and text.
 * Rejects if the element shows nothing, or has a canvas that may not be read.
 */
export async function toSvg(element: Element, { cell }: SvgOptions = {}): Promise<SvgExport> {
  const warnings = new Warnings("SVG", cell);
  return { text: await textOf(element, warnings), warnings: warnings.list };
}

async function textOf(element: Element, warnings: Warnings): Promise<string> {
  const only = element.childNodes.length === 1 ? element.firstChild : undefined;
  // The usual case, told without laying the page out, which would take longer than all else.
  if (only instanceof SVGSVGElement) {
    const markup = serialize(only);
    const styling = stylingOf(only, markup);
    if (!styling.mayHaveBox && !backdropAt(styling.around))
      return chartAlone(only, element, warnings, markup, styling);
  }
  const { svg, isOneChart } = pictureOf(element, warnings);
  if (!isOneChart) return serialize(await standAlone(svg, element, warnings));
  return chartAlone(element.querySelector("svg")!, element, warnings);
}

async function chartAlone(
  chart: SVGSVGElement,
  root: Element,
  warnings: Warnings,
  markup = serialize(chart),
  styling: Styling = stylingOf(chart, markup),
): Promise<string> {
  if (styling.wanted.size > 0 || NEEDS_MORE.test(markup) || !chart.firstChild || loadedFonts().length > 0) {
    const copy = asFile(styledCopy(chart, styling, warnings), chart, styling.around);
    return serialize(await standAlone(copy, root, warnings));
  }
  // Only the opening tag changes, so the rest need not be copied. An attribute's ">" is written as "&gt;".
  const opening = asFile(chart.cloneNode() as SVGSVGElement, chart, styling.around);
  return serialize(opening).replace(/\/>$/, "") + markup.slice(markup.indexOf(">"));
}
