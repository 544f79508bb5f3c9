// Libraries add their styles to <head> once, and a router that swaps it takes them away.

/** These are put back whenever they are removed. */
export const kept = new Set<Node>();
/** What has been added to <head> in this task. */
let added: Node[] = [];
let observer: MutationObserver | undefined;
let onChange: (() => void) | undefined;

/** Call before a library loads. The latest `listener` hears of each change. */
export function watchHead(listener = onChange): void {
  onChange = listener;
  if (!globalThis.MutationObserver) return;
  observer ??= new MutationObserver((records) => {
    added.push(...records.flatMap(({ addedNodes }) => [...addedNodes]));
    setTimeout(() => (added = []));
    watchHead();
    for (const style of kept) if (!style.isConnected) document.head?.append(style);
    onChange?.();
  });
  observer.observe(document.documentElement, { childList: true });
  if (document.head) observer.observe(document.head, { childList: true, subtree: true });
}

/** Call as soon as a library has run. Keeps the styles that it added. */
export function keepNewStyles(): void {
  // Once the observer has heard of them.
  queueMicrotask(() => {
    // Inputs adds none if a prerendered page has them already.
    for (const style of globalThis.document?.querySelectorAll("head > style, head > link") ?? [])
      if (added.includes(style) || /^(?:inputs|oi)-/.test(style.className)) kept.add(style);
  });
}
