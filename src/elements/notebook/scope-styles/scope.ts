// `scope-styles`: keeps the stylesheets that a notebook draws to that notebook's cells.

import type { Owner } from "../../owner/owner.js";
import { ScopedSheet } from "./scoped-sheet.js";
import { SCOPE } from "./selectors.js";
import { type Styler, holderOf, stylersIn } from "./sheets.js";

const ids = new WeakMap<Owner, string>();
const given = new Set<string>();
/** The notebooks in the page that have the attribute, each with the elements that carry its mark. */
const marked = new Map<Owner, Element[]>();
const sheets = new Map<Styler, ScopedSheet>();

// It watches whole trees, since moving any ancestor of a style gives that a fresh sheet. It reports before a paint.
const observer = new MutationObserver((records) => records.some(touchesStyle) && refresh());

function touchesStyle({ target, addedNodes }: MutationRecord): boolean {
  const added = [...addedNodes] as Partial<Element>[];
  const touched = [target, target.parentNode, ...added] as (Partial<Element> | null)[];
  return (
    touched.some((node) => node?.matches?.("style, link")) ||
    added.some((node) => node.querySelector?.("style, link"))
  );
}

/** Call when a notebook has gained or lost the attribute or a cell, or has moved. */
export function updateScope(owner: Owner): void {
  const { element, owned } = owner;
  const before = marked.get(owner) ?? [];
  const now: Element[] = element.scopeStyles ? [element, ...owned] : [];
  if (before.length + now.length === 0 && !ids.has(owner)) return;
  const id = ids.get(owner) ?? newId(now);
  ids.set(owner, id);
  for (const each of [element, ...owned, ...before])
    if (each.getAttribute(SCOPE) === id && !now.includes(each)) each.removeAttribute(SCOPE);
  for (const each of now) if (each.getAttribute(SCOPE) !== id) each.setAttribute(SCOPE, id);
  // One that has left the page keeps its marks, but is not held on to.
  if (now.length > 0 && element.isConnected) marked.set(owner, now);
  else marked.delete(owner);
  refresh();
}

/** A prerendered page's own id if it has one, since the styles of its snapshots are written for that. */
function newId(elements: Element[]): string {
  let id = elements.find((each) => each.hasAttribute(SCOPE))?.getAttribute(SCOPE) ?? "";
  const isTaken = (): boolean => given.has(id) || !/^\d+$/.test(id);
  // By its place in the page and not by who loads first, so that each build writes the same.
  const place = [...document.querySelectorAll<Element>("nb-notebook")].indexOf(elements[0]!);
  for (let n = place + 1; isTaken(); n++) if (!document.querySelector(`[${SCOPE}="${n}"]`)) id = String(n);
  given.add(id);
  return id;
}

function refresh(): void {
  const roots = new Set([...marked.values()].flat().map((each) => each.getRootNode() as ParentNode));
  const wanted = new Map<Styler, string>();
  for (const root of roots) {
    observer.observe(root, { subtree: true, childList: true, characterData: true });
    for (const styler of stylersIn(root)) {
      const id = holderOf(styler)!.getAttribute(SCOPE);
      if (id) wanted.set(styler, id);
    }
  }
  for (const [styler, sheet] of sheets)
    if (wanted.get(styler) !== sheet.id && sheets.delete(styler)) sheet.release();
  for (const [styler, id] of wanted) {
    if (!sheets.has(styler)) sheets.set(styler, new ScopedSheet(styler, id, linkAnimations));
    sheets.get(styler)!.update();
  }
  linkAnimations();
}

function linkAnimations(): void {
  for (const sheet of sheets.values()) sheet.linkAnimations();
}
