// A Framework page or a Quarto document: its text goes into index.html as it is, with a place for each of its cells.

import { type Variable, heldBy } from "../analysis/model.js";
import { EMBEDDED } from "../analysis/requests.js";
import { type SlotKind, fillSlots } from "../formats/document/slots.js";
import { type Edit, applyEdits } from "../shared/edits.js";
import { messageOf } from "../shared/error.js";
import { escapeHtml } from "../shared/html.js";
import { decoded } from "../shared/url.js";
import type { Ejection } from "./ejection.js";
import { encodePath } from "./folder.js";

const PLACES: Record<SlotKind, (name: string) => string> = {
  block: (name) => `<div data-cell="${name}"></div>`,
  inline: (name) => `<span data-cell="${name}" data-show="inline"></span>`,
  quiet: (name) => `<div data-cell="${name}" data-show="nodes"></div>`,
  hidden: (name) => `<div data-cell="${name}" hidden></div>`,
};

export const isHolder = (variable: Variable | undefined): boolean =>
  Boolean(variable?.sourceInfo?.cell.holds);

/** `placeOf` gives the name of a cell's place, if it has one. */
export function markupOf(holder: Variable, placeOf: (held: Variable) => string | undefined): string {
  const bySlot = new Map(heldBy(holder).map((each) => [each.sourceInfo!.cell.slot, each]));
  return fillSlots(holder.sourceInfo!.cell.text, (slot, kind) => {
    const held = bySlot.get(slot);
    if (isHolder(held)) return markupOf(held!, placeOf);
    const name = held && placeOf(held);
    return name ? PLACES[kind](escapeHtml(name)) : "";
  });
}

/** Copies the images and stylesheets that are beside the document into the folder. */
export async function withFiles(markup: string, url: string, ejection: Ejection): Promise<string> {
  const edits: Edit[] = [];
  for (const match of markup.matchAll(EMBEDDED)) {
    const [start, end] = match.indices!.slice(1).find(Boolean)!;
    const address = markup.slice(start, end).replaceAll("&amp;", "&");
    if (!match[0].startsWith("<") || /^(?:\w+:|[#/])/.test(address)) continue;
    try {
      const asset = await ejection.data.asset(address, url);
      const path = asset && ejection.folder.add(decoded(address.replace(/[?#].*/s, "")), asset.bytes);
      if (path) edits.push([start, end, escapeHtml(encodePath(path))]);
    } catch (error) {
      ejection.note(`The page shows ${address}, which could not be copied (${messageOf(error)})`);
    }
  }
  return applyEdits(markup, edits);
}
