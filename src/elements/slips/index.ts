// Mends a slip in the page's markup where its meaning is certain, and else names it in the console.
// Loaded only for a tag that looks wrong.

import { type Owned, owners } from "../owner/owner.js";
import { adopt, explainNoNotebook } from "./no-notebook.js";
import { type Slip, warn } from "./slip.js";
import { mendUnclosed } from "./unclosed.js";
import { explainUnusedNotebook } from "./unused-notebook.js";

/** How long after the page has loaded a script may take to complete the markup, in milliseconds. */
const PATIENCE = { sure: 1000, unsure: 3000 };

export async function lookAt(element: HTMLElement): Promise<void> {
  if (document.readyState === "loading") await when(document, "DOMContentLoaded");
  await mendUnclosed(element);
  if (!owners.has(element)) adopt(element as Owned);
  void explainInTime(new WeakRef(element));
}

/** The reference is weak so that the wait keeps no element that has left the page. */
async function explainInTime(reference: WeakRef<HTMLElement>): Promise<void> {
  if (!slipOf(reference)) return;
  if (document.readyState !== "complete") await when(window, "load");
  const look = (isLast: boolean): void => {
    const slip = slipOf(reference);
    if (slip && (isLast || slip.isSure)) warn(slip);
  };
  setTimeout(look, PATIENCE.sure, false);
  setTimeout(look, PATIENCE.unsure, true);
}

function slipOf(reference: WeakRef<HTMLElement>): Slip | undefined {
  const element = reference.deref();
  if (!element?.isConnected) return undefined;
  const owner = owners.get(element);
  return owner ? explainUnusedNotebook(owner) : explainNoNotebook(element as Owned);
}

const when = (target: EventTarget, type: string): Promise<Event> =>
  new Promise((resolve) => target.addEventListener(type, resolve, { once: true }));
