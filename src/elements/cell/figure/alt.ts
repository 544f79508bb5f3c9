// `alt`: what a screen reader says of the output.

/** An image has no children to a screen reader, so an output with any of these is a group. */
const REACHABLE =
  "a[href], a[*|href], button, input, select, textarea, summary, iframe, table, [controls], [contenteditable], [tabindex]";

export class Alt {
  /** A cell may add its controls after it has been shown. */
  readonly #observer = new MutationObserver(() => this.#setRole());
  #output: HTMLElement | undefined;

  /** Call after each drawing, with no text for an error, which is an alert. */
  update(output: HTMLElement | null, text: string | null | undefined): void {
    const previous = this.#output;
    this.#output = (text?.trim() && output) || undefined;
    if (previous !== this.#output) {
      this.#observer.disconnect();
      previous?.removeAttribute("aria-label");
      if (previous?.getAttribute("role") !== "alert") previous?.removeAttribute("role");
      if (this.#output) this.#observer.observe(this.#output, { childList: true, subtree: true });
    }
    this.#output?.setAttribute("aria-label", text!);
    this.#setRole();
  }

  #setRole(): void {
    const output = this.#output;
    if (!output) return;
    const isPicture = output.querySelector("svg, canvas, img") && !output.querySelector(REACHABLE);
    output.setAttribute("role", isPicture && !hasProse(output) ? "img" : "group");
  }
}

/** A title, a legend or a caption. A chart's own ticks and labels are part of the picture. */
const hasProse = (node: Node): boolean =>
  node instanceof Text
    ? node.data.trim() !== ""
    : !/^(?:svg|canvas|style)$/i.test(node.nodeName) && [...node.childNodes].some(hasProse);
