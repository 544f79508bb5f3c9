const due = new Set<HTMLElement>();
const shown = new Set<HTMLElement>();
const observer =
  globalThis.ResizeObserver &&
  new ResizeObserver((entries) => entries.forEach(({ target }) => checkSoon(target as HTMLElement)));

/** Makes an output scroll sideways while it is too wide, and only then, since what scrolls also clips its tooltips. */
export function scrollIfWide(output: HTMLElement): void {
  shown.add(output);
  window.addEventListener("beforeprint", fitToPaper);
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

/** Nothing is redrawn for paper, and no script is told its size. So each output is given a formula for the print styles. */
function fitToPaper(): void {
  for (const output of shown) {
    const { classList, style, clientWidth } = output;
    const largest = (selector: string, side: "clientWidth" | "clientHeight"): number =>
      [...output.querySelectorAll(selector)].reduce((most, each) => Math.max(most, each[side]), 1);
    const charts = "svg:not(svg *),canvas,img";
    // Without a viewBox, an SVG that narrows is cut off.
    const [height, cut] = [
      largest(charts, "clientHeight"),
      largest("svg:not([viewBox],svg *)", "clientWidth"),
    ];
    classList.add("nb-narrowest");
    const width = Math.max(cut, output.scrollWidth, largest(charts, "clientWidth"));
    classList.remove("nb-narrowest");
    if (classList.toggle("nb-large", width > 300 || height > 300)) {
      style.setProperty("--nb-width", `${clientWidth}px`);
      style.setProperty("--nb-zoom", `min(1,${ratio("100cqw", width)},${ratio("85vh", height)})`);
    }
  }
}

/** A browser that cannot divide lengths can take the tangent of their angle. WebKit can only divide. */
const ratio = (length: string, pixels: number): string =>
  CSS.supports("zoom:calc(1px/1px)") ? `${length}/${pixels}px` : `tan(atan2(${length},${pixels}px))`;
