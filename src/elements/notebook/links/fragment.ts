// Makes `#name` lead to the shown cell of that name. An id would do that, but would also become a page global.
// Loaded once the page's address has a fragment.

import { viewName } from "../../../shared/cell-names.js";
import { type Owned, type Owner, owners } from "../../owner/owner.js";

const GESTURES = ["wheel", "touchmove", "keydown", "pointerdown"];

let notebooks: Iterable<Owner> = [];
/** The visit to the present fragment. It ends when the page has settled, or the reader moves on. */
let visit: AbortController | undefined;

/** Call with the notebooks in the page when the fragment changes, and with `isNew` false when they do. */
export function followFragment(present: Iterable<Owner>, isNew: boolean): void {
  notebooks = present;
  // A link to the fragment that the page already has sends no `hashchange`.
  addEventListener("click", onClick);
  if (isNew || !visit) begin();
  else if (!visit.signal.aborted) void scroll(visit);
}

function onClick(event: MouseEvent): void {
  const link = event.composedPath().find((node) => node instanceof HTMLAnchorElement);
  const isPlain = !(event.defaultPrevented || event.ctrlKey || event.metaKey || event.shiftKey);
  if (isPlain && link?.href === location.href) setTimeout(begin);
}

function begin(): void {
  visit?.abort();
  const current = (visit = new AbortController());
  const { signal } = current;
  for (const type of GESTURES)
    addEventListener(type, () => current.abort(), { signal, passive: true, capture: true });
  // The cells above it grow as they draw.
  const observer = new ResizeObserver(() => void find()?.scrollIntoView());
  observer.observe(document.body);
  signal.addEventListener("abort", () => observer.disconnect());
  void scroll(current);
}

async function scroll(current: AbortController): Promise<void> {
  find()?.scrollIntoView();
  const started = [...notebooks].filter(({ session }) => session.status !== "idle");
  await Promise.allSettled(started.map(({ element }) => element.settled()));
  const target = !current.signal.aborted && find();
  if (!target) return;
  target.scrollIntoView();
  // A lazy notebook that has only now come near will draw, and call again.
  if (
    [...notebooks].every(
      ({ element, owned, session }) =>
        session.status !== "idle" || !(owned.has(target as Owned) || element.contains(target)),
    )
  )
    current.abort();
}

function find(): Element | undefined {
  let name = location.hash.slice(1);
  try {
    name = decodeURIComponent(name);
  } catch {
    // A bare percent sign stands for itself.
  }
  // The page's own ids come first. One inside a cell, such as a heading's, was not there when the browser looked.
  const element = name ? document.getElementById(name) : undefined;
  if (!name || (element && !element.closest(".nb-output"))) return undefined;

  const cells = [...notebooks].flatMap(({ owned }) =>
    [...owned].filter(({ cellRef }) => cellRef !== undefined),
  );
  const shown = cells.filter((cell) => cell.getClientRects().length > 0).sort(inPageOrder);
  const isSameCell = ({ notebook: element, cellRef }: Owned): boolean => {
    const notebook = owners.get(element!)?.session.notebook;
    const own = cellRef !== undefined && notebook?.cellOf(cellRef);
    return Boolean(own) && [name, viewName(name)].some((ref) => notebook!.cellOf(ref) === own);
  };
  return shown.find(({ cellRef }) => cellRef === name) ?? shown.find(isSameCell) ?? element ?? undefined;
}

function inPageOrder(a: Element, b: Element): number {
  return a.getBoundingClientRect().top - b.getBoundingClientRect().top;
}
