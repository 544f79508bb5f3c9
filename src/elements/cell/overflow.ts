import { shown } from "./paper.js";

const due = new Set<HTMLElement>();
const observer =
  globalThis.ResizeObserver &&
  new ResizeObserver((entries) => entries.forEach(({ target }) => checkSoon(target as HTMLElement)));

/** Makes an output scroll sideways while it is too wide, and only then, since what scrolls also clips its tooltips. */
export function scrollIfWide(output: HTMLElement): void {
  observer?.observe(output);
  if (observer) checkSoon(output);
}

function checkSoon(output: HTMLElement): void {
  if (due.size === 0) requestAnimationFrame(check);
  due.add(output);
}

function check(): void {
  for (const output of due) {
    const { classList } = output;
    // A flex or grid item around it may have grown to hold it.
    const room = Math.min(output.clientWidth, document.documentElement.clientWidth);
    if (output.scrollWidth > room && !classList.contains("nb-wide")) {
      // At its narrowest, what is positioned does not count.
      classList.add("nb-narrowest");
      classList.toggle("nb-wide", output.clientWidth > room);
      classList.remove("nb-narrowest");
    }
    if (output.scrollWidth <= output.clientWidth) classList.toggle("nb-wide", false);
    if (!output.isConnected) observer.unobserve(output);
    // One that has no size would be removed unnoticed.
    shown[output.clientWidth ? "add" : "delete"](output);
  }
  due.clear();
}
