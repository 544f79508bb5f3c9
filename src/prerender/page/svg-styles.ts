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

/** Asks the rules which elements they reach. Asking every element for every property would take longer than the chart did. */
export function styledCopy(svg: SVGSVGElement): SVGSVGElement {
  // Reading the markup is several times cheaper than reading each attribute.
  const markup = svg.outerHTML;
  let mayMove = hasScriptedAnimation || markup.includes("transition");
  const wanted = new Map<Element, Set<string>>();
  const want = (selector: string, properties: string[]): void => {
    for (const element of properties.length > 0 ? matching(svg, selector) : [])
      wanted.set(element, new Set([...(wanted.get(element) ?? []), ...properties]));
  };
  const visit = (rules: CSSRuleList, outer?: string): void => {
    for (const rule of rules) {
      const selector =
        rule instanceof CSSStyleRule ? rule.selectorText.replaceAll("&", `:is(${outer})`) : outer;
      if ("style" in rule && selector)
        want(
          selector,
          [...(rule as CSSStyleRule).style].filter(
            (name) => PAINT.test(name) && !name.startsWith("font-synthesis"),
          ),
        );
      mayMove ||=
        rule instanceof CSSKeyframesRule ||
        Boolean((rule as Partial<CSSStyleRule>).style?.transitionDuration);
      if (rule instanceof CSSImportRule) sheet(rule.styleSheet);
      else if ("cssRules" in rule && !(rule instanceof CSSKeyframesRule))
        visit((rule as CSSGroupingRule).cssRules, selector);
    }
  };
  const sheet = (each: CSSStyleSheet | null): void => {
    try {
      if (each) visit(each.cssRules);
    } catch {
      mayMove = true;
      want("[class], [class] *", COMMON);
    }
  };
  for (const each of document.styleSheets) sheet(each);
  for (const { effect } of mayMove ? svg.getAnimations({ subtree: true }) : []) {
    const { target } = effect as KeyframeEffect;
    const animated = (effect as KeyframeEffect)
      .getKeyframes()
      .flatMap(Object.keys)
      .map((key) => key.replace(/[A-Z]/g, "-$&").toLowerCase());
    wanted.set(
      target!,
      new Set([...(wanted.get(target!) ?? []), ...animated.filter((name) => PAINT.test(name))]),
    );
  }

  const copy = svg.cloneNode(true) as SVGSVGElement;
  const hasVariables = markup.includes("var(--");
  const originals = hasVariables || wanted.size > 0 ? [svg, ...svg.querySelectorAll("*")] : [];
  const copies = originals.length > 0 ? [copy, ...copy.querySelectorAll<SVGElement>("*")] : [];
  originals.forEach((element, i) => {
    const properties = [...(wanted.get(element) ?? []), ...(hasVariables ? variablesIn(element) : [])];
    if (properties.length === 0) return;
    const [computed, target] = [getComputedStyle(element), copies[i]!];
    for (const name of properties) target.style.setProperty(name, computed.getPropertyValue(name));
    // This frame is what was asked for, and an animation in the file would leave it.
    if (element.getAnimations().length > 0) target.style.animation = "none";
  });

  const computed = getComputedStyle(svg.parentElement!);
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
  return names.filter((name) => PAINT.test(name));
}
