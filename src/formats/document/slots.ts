// The places for cells in a document's page. They are comments, which may stand anywhere in HTML.

/** `inline` is a value in the text. `quiet` shows only a node or a failure, and `hidden` nothing. */
export type SlotKind = "block" | "inline" | "quiet" | "hidden";

/** The text of such a comment. */
export const SLOT = /^nb-cell (\d+) (block|inline|quiet|hidden)$/;

const MARK = new RegExp(`<!--${SLOT.source.slice(1, -1)}-->`, "g");

export const slotMark = (slot: number, kind: SlotKind): string => `<!--nb-cell ${slot} ${kind}-->`;

export const slotsIn = (html: string): number[] =>
  Array.from(html.matchAll(MARK), ([, slot]) => Number(slot));

export const fillSlots = (html: string, fill: (slot: number, kind: SlotKind) => string): string =>
  html.replace(MARK, (_, slot: string, kind: SlotKind) => fill(Number(slot), kind));
