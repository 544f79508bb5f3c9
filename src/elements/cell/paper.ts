/** The outputs that are in the page. */
export const shown = new Set<HTMLElement>();

/** Has an output shrink, if it must, when the page is printed. */
export function fitWhenPrinted(output: HTMLElement): void {
  shown.add(output);
  window.addEventListener("beforeprint", fitToPaper);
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
