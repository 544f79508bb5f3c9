// Runs in the page: writes into a copy of an SVG the styles that it has from the page.

/** The properties that SVG draws by. Those of layout would not mean the same outside the page. */
const PAINT =
  /^(?:fill|stroke|stop-|flood-|marker|font|text-|letter-|word-spacing|white-space|(?:dominant|alignment)-baseline|baseline-shift|writing-mode|direction|color$|opacity|display|visibility|overflow|paint-order|(?:shape|image)-rendering|vector-effect|mix-blend-mode|filter|clip-|mask-image|transform|rotate|scale|translate|background-color|r[xy]?$|c[xy]$)/;

/** What an SVG inherits from around it, each with the value that it has in a file of its own. */
const INHERITED = {
  color: "rgb(0, 0, 0)",
  "font-family": "",
  "font-size": "16px",
  "font-weight": "400",
  "font-style": "normal",
  fill: "rgb(0, 0, 0)",
  stroke: "none",
};

/** For a stylesheet from another origin, whose rules cannot be read. */
const COMMON =
  "fill fill-opacity stroke stroke-width stroke-opacity stroke-dasharray opacity font-family font-size font-weight text-anchor display".split(
    " ",
  );

let hasScriptedAnimation = false;

/** Asking for an element's animations computes all its styles, so we ask only where there can be any. Call before any cell runs. */
export function noticeAnimations(): void {
  // eslint-disable-next-line @typescript-eslint/unbound-method -- The proxy passes `this` on.
  Element.prototype.animate = new Proxy(Element.prototype.animate, {
    apply: (...call): unknown => ((hasScriptedAnimation = true), Reflect.apply(...call)),
  });
}

/** Where an SVG has its styles from. */
export interface Styling {
  /** The properties that each element has from rules, animations and custom properties. */
  wanted: Map<Element, Set<string>>;
  /** The ancestor whose style it inherits. */
  around: Element;
}

/** Asks the rules which elements they reach. Asking every element for every property would take longer than the chart did. */
export function stylingOf(svg: SVGSVGElement, markup = svg.outerHTML): Styling {
  const parent = svg.parentElement!;
  const isBelowBody = (selector: string): boolean => Boolean(closest(parent, selector)?.matches("body *"));
  let inheritsFromBody = parent.matches("nb-cell > .nb-output") && !isBelowBody("[style]");
  // Reading the markup is several times cheaper than reading each attribute.
  let mayMove = hasScriptedAnimation || markup.includes("transition");
  const wanted = new Map<Element, Set<string>>();
  const want = (element: Element, names: Iterable<string>): void => {
    const paints = [...names].filter((name) => PAINT.test(name) && !name.startsWith("font-synthesis"));
    if (paints.length > 0) wanted.set(element, new Set([...(wanted.get(element) ?? []), ...paints]));
  };
  const apply = (selector: string, names: string[]): void => {
    if (names.some((name) => name in INHERITED)) inheritsFromBody &&= !isBelowBody(selector);
    if (names.some((name) => PAINT.test(name)))
      for (const element of matching(svg, selector)) want(element, names);
  };
  const visit = (rules: CSSRuleList, outer?: string): void => {
    for (const rule of rules) {
      const selector =
        rule instanceof CSSStyleRule ? rule.selectorText.replaceAll("&", `:is(${outer})`) : outer;
      if ("style" in rule && selector) apply(selector, [...(rule as CSSStyleRule).style]);
      mayMove ||=
        rule instanceof CSSKeyframesRule ||
        Boolean((rule as Partial<CSSStyleRule>).style?.transitionDuration);
      if (rule instanceof CSSImportRule) sheet(rule.styleSheet);
      else if ("cssRules" in rule && !(rule instanceof CSSKeyframesRule) && !isForPrint(rule))
        visit((rule as CSSGroupingRule).cssRules, selector);
    }
  };
  const sheet = (each: CSSStyleSheet | null): void => {
    try {
      if (each) visit(each.cssRules);
    } catch {
      mayMove = true;
      apply("[class], [class] *", COMMON);
    }
  };
  for (const each of document.styleSheets) sheet(each);
  for (const { effect } of mayMove ? svg.getAnimations({ subtree: true }) : []) {
    const keys = (effect as KeyframeEffect).getKeyframes().flatMap(Object.keys);
    want(
      (effect as KeyframeEffect).target!,
      keys.map((key) => key.replace(/[A-Z]/g, "-$&").toLowerCase()),
    );
  }
  if (markup.includes("var(--"))
    for (const element of [svg, ...svg.querySelectorAll("*")]) want(element, variablesIn(element));
  // The body's style is up to date. Asking for the parent's would compute that of all the new chart.
  return { wanted, around: inheritsFromBody && !mayMove ? document.body : parent };
}

/** Without `deep`, a copy of the outermost element alone. */
export function styledCopy(
  svg: SVGSVGElement,
  { wanted, around }: Styling = stylingOf(svg),
  deep = true,
): SVGSVGElement {
  const copy = svg.cloneNode(deep) as SVGSVGElement;
  const originals = wanted.size > 0 ? [svg, ...svg.querySelectorAll("*")] : [];
  const copies = wanted.size > 0 ? [copy, ...copy.querySelectorAll<SVGElement>("*")] : [];
  copies.forEach((target, i) => {
    const element = originals[i]!;
    const properties = wanted.get(element);
    if (!properties) return;
    const computed = getComputedStyle(element);
    for (const name of properties) target.style.setProperty(name, computed.getPropertyValue(name));
    // This frame is what was asked for, and an animation in the file would leave it.
    if (element.getAnimations().length > 0) target.style.animation = "none";
  });

  const computed = getComputedStyle(around);
  for (const [name, usual] of Object.entries(INHERITED)) {
    const value = computed.getPropertyValue(name);
    if (value !== usual && !copy.hasAttribute(name) && !copy.style.getPropertyValue(name))
      copy.setAttribute(name, value);
  }
  for (const side of ["width", "height"] as const)
    if (!copy.hasAttribute("viewBox") && !parseFloat(copy.getAttribute(side)?.replace(/.*%/, "") ?? ""))
      copy.setAttribute(side, String(svg.getBoundingClientRect()[side]));
  return copy;
}

const isForPrint = (rule: CSSRule): boolean => rule instanceof CSSMediaRule && rule.conditionText === "print";

function closest(element: Element, selector: string): Element | null {
  try {
    return element.closest(selector);
  } catch {
    return null;
  }
}

function matching(svg: Element, selector: string): Element[] {
  try {
    return [...(svg.matches(selector) ? [svg] : []), ...svg.querySelectorAll(selector)];
  } catch {
    return [];
  }
}

/** The properties that an element sets from custom properties, which most programs that read SVG do not know. */
function variablesIn(element: Element): string[] {
  const names: string[] = [];
  for (const { name, value } of element.attributes) {
    if (value.includes("var(--")) names.push(...(name === "style" ? (element as SVGElement).style : [name]));
  }
  return names;
}
