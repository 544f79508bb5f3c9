// How tall the frame has to be. Its content must not depend on that, or each would chase the other.

const WINDOW_UNIT = /(?<=[\s:(,])(-?[\d.]+)[dsl]?v(h|b|min|max)(?=[\s;,)]|$)/g;

/** How many times in a row the content may grow in answer to the frame, before that is taken for a loop. */
const MOST_STEPS = 5;

function contentHeight(): number {
  const { documentElement: root, body } = document;
  // The second has what is positioned, and is rounded either way.
  return Math.max(root.getBoundingClientRect().height, body.offsetTop + body.scrollHeight - 1);
}

export class Height {
  readonly #mended = new WeakSet<CSSStyleSheet>();
  #wanted = 0;
  #steps = 0;
  /** A height that the content has only because of the frame's. */
  #ignored: number | undefined;

  constructor(onChange: () => void) {
    /** Whether the frame has changed in this very step of rendering. */
    let isResizing = false;
    window.addEventListener("resize", () => {
      isResizing = true;
      setTimeout(() => (isResizing = false));
      onChange();
    });
    const resizes = new ResizeObserver(() => {
      const content = contentHeight();
      this.#steps = isResizing && content > document.documentElement.clientHeight + 1 ? this.#steps + 1 : 0;
      if (this.#steps > MOST_STEPS) this.#ignoreFor(content, onChange);
      onChange();
    });
    for (const element of [document.documentElement, document.body]) resizes.observe(element);
    // A frame that is out of sight hears of no resizes.
    new MutationObserver(onChange).observe(document.body, { childList: true, subtree: true });
    document.addEventListener("load", onChange, true);
  }

  /** Whether content is cut off because following it would never end. */
  get isLooping(): boolean {
    return this.#ignored !== undefined;
  }

  /** Nothing, if it is the same as last time. */
  measure(): number | undefined {
    this.#mendUnits();
    const content = contentHeight();
    if (content !== this.#ignored) this.#ignored = undefined;
    return this.isLooping || content === this.#wanted ? undefined : (this.#wanted = content);
  }

  /** An animation looks the same until it ends, so the frame follows once more, after a pause. */
  #ignoreFor(content: number, onChange: () => void): void {
    this.#ignored = content;
    if (this.#steps > MOST_STEPS + 1) return;
    setTimeout(() => {
      if (this.#steps === MOST_STEPS + 1) this.#ignored = undefined;
      onChange();
    }, 200);
  }

  /** `100vh` comes to mean the page's window, as it would without a frame. */
  #mendUnits(): void {
    for (const element of document.querySelectorAll<HTMLElement>(
      "[height$=vh], [style*=vh], [style*=vmin], [style*=vmax]",
    )) {
      if (element instanceof SVGElement && /vh$/.test(element.getAttribute("height")!))
        element.style.height ||= element.getAttribute("height")!;
      mend(element.style);
    }
    for (const sheet of document.styleSheets) {
      if (this.#mended.has(sheet)) continue;
      this.#mended.add(sheet);
      try {
        mendRules(sheet.cssRules);
      } catch {
        // It is from another origin, and keeps its rules to itself.
      }
    }
  }
}

function mendRules(rules: CSSRuleList): void {
  for (const rule of rules as Iterable<Partial<CSSStyleRule>>) {
    if (rule.style) mend(rule.style);
    if (rule.cssRules) mendRules(rule.cssRules);
  }
}

function mend(style: CSSStyleDeclaration): void {
  const text = style.cssText.replace(WINDOW_UNIT, (_, amount: string, unit: string) => {
    const height = `calc(${amount} * var(--nb-window) / 100)`;
    return unit.length > 1 ? `${unit}(${amount}vw, ${height})` : height;
  });
  if (text !== style.cssText) style.cssText = text;
}
