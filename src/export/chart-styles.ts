// Finds the styles that a chart has from the page, and would lose in a file.

/** The properties that SVG draws by. Those of layout would not mean the same outside the page. */
const PAINT =
  /^(?:fill|stroke|stop-|flood-|marker|font|text-|letter-|word-spacing|white-space|(?:dominant|alignment)-baseline|baseline-shift|writing-mode|direction|color$|opacity|display|visibility|overflow|paint-order|(?:shape|image)-rendering|vector-effect|mix-blend-mode|filter|clip-|mask-image|transform|rotate|scale|translate|background-color|r[xy]?$|c[xy]$)/;

/** What an SVG inherits from around it, each with the value that it has in a file of its own. */
export const INHERITED = {
  color: "rgb(0, 0, 0)",
  "font-family": "",
  "font-size": "16px",
  "font-weight": "400",
  "font-style": "normal",
  fill: "rgb(0, 0, 0)",
  stroke: "none",
  "letter-spacing": "normal",
  direction: "ltr",
  "text-anchor": "start",
  "text-transform": "none",
  "text-shadow": "none",
};

/** What else a rule can set for a shape. */
const GEOMETRY = /^(?:[xyd]|width|height)$/;

/** A value that depends on what is around the chart. */
const RELATIVE = /inherit|\d(?:r?em|%)/;

/** What gives an element a box that can be seen, or lets it out of its box, and the values that do not. */
const BOX =
  /^(?:overflow|border.*-style|padding|box-shadow|outline-style|background-(?:color|image)|transform$|rotate|scale)/;
const NO_BOX = /^(?:initial|none|hidden|0px|transparent|white|rgb\(255, 255, 255\))$/;

/** For a stylesheet from another origin, whose rules cannot be read. */
const COMMON =
  "fill fill-opacity stroke stroke-width stroke-opacity stroke-dasharray opacity font-family font-size font-weight text-anchor display".split(
    " ",
  );

/** Unless we have listened from the start, there may be. */
let hasScriptedAnimation = true;

/** Asking for an element's animations computes all its styles, so we ask only where there can be any. Call before any cell runs. */
export function noticeAnimations(): void {
  hasScriptedAnimation = false;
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
  /** It or its parent may have a border or a background, or it may overflow. */
  mayHaveBox: boolean;
}

/** Asks the rules which elements they reach. Asking every element for every property would take longer than the chart did. */
export function stylingOf(svg: Element, markup = svg.outerHTML): Styling {
  const parent = svg.parentElement ?? svg;
  const tree = svg.getRootNode() as Document | ShadowRoot;
  const isBelowBody = (selector: string): boolean => Boolean(closest(parent, selector)?.matches("body *"));
  let inheritsFromBody =
    tree === document && parent.matches("nb-cell > .nb-output") && !isBelowBody("[style]");
  let mayHaveBox =
    svg.matches("[overflow], [transform]") ||
    [svg, parent].some((each) => givesBox((each as SVGElement).style, each === parent));
  // Reading the markup is several times cheaper than reading each attribute.
  let mayMove = hasScriptedAnimation || markup.includes("transition");
  const hasHtml = markup.includes("<foreignObject");
  const wanted = new Map<Element, Set<string>>();
  const want = (element: Element, names: Iterable<string>): void => {
    const paints = [...names].filter(
      (name) => (hasHtml && element instanceof HTMLElement) || isDrawnBy(element, name),
    );
    if (paints.length > 0) wanted.set(element, new Set([...(wanted.get(element) ?? []), ...paints]));
  };
  const apply = (selector: string, names: string[]): void => {
    if (names.some((name) => name in INHERITED || name === "background-color"))
      inheritsFromBody &&= !isBelowBody(selector);
    if (hasHtml || names.some((name) => PAINT.test(name) || GEOMETRY.test(name)))
      for (const element of matching(svg, selector)) want(element, names);
  };
  const visit = (rules: CSSRuleList, outer?: string): void => {
    for (const rule of rules) {
      const { style } = rule as Partial<CSSStyleRule>;
      const selector =
        rule instanceof CSSStyleRule ? rule.selectorText.replaceAll("&", `:is(${outer})`) : outer;
      if (style && selector) {
        apply(selector, [...style]);
        mayHaveBox ||= [svg, parent].some(
          (each) => closest(each, selector) === each && givesBox(style, each === parent),
        );
      }
      mayMove ||= rule instanceof CSSKeyframesRule || Boolean(style?.transitionDuration);
      if (rule instanceof CSSImportRule) sheet(rule.styleSheet);
      else if ("cssRules" in rule && !(rule instanceof CSSKeyframesRule) && !isForPrint(rule))
        visit((rule as CSSGroupingRule).cssRules, selector);
    }
  };
  const sheet = (each: CSSStyleSheet | null): void => {
    try {
      if (each) visit(each.cssRules);
    } catch {
      mayMove = mayHaveBox = true;
      apply("[class], [class] *", COMMON);
    }
  };
  for (const each of [...tree.styleSheets, ...tree.adoptedStyleSheets.filter((each) => !isOurs(each))])
    sheet(each);
  for (const { effect } of mayMove ? svg.getAnimations({ subtree: true }) : []) {
    const keys = (effect as KeyframeEffect).getKeyframes().flatMap(Object.keys);
    want(
      (effect as KeyframeEffect).target!,
      keys.map((key) => key.replace(/[A-Z]/g, "-$&").toLowerCase()),
    );
  }
  if (RELATIVE.test(markup.slice(0, markup.indexOf(">")))) want(svg, relativeIn(svg as SVGElement));
  if (markup.includes("var(--"))
    for (const element of [svg, ...svg.querySelectorAll("*")]) want(element, variablesIn(element));
  // The body's style is up to date. Asking for the parent's would compute that of all the new chart.
  return { wanted, around: inheritsFromBody && !mayMove ? document.body : parent, mayHaveBox };
}

const isDrawnBy = (element: Element, name: string): boolean =>
  GEOMETRY.test(name)
    ? element instanceof SVGGeometryElement
    : PAINT.test(name) && !name.startsWith("font-synthesis");

const isForPrint = (rule: CSSRule): boolean => rule instanceof CSSMediaRule && rule.conditionText === "print";

/** Our defaults paint no chart, and there are many to try. */
const isOurs = ({ cssRules }: CSSStyleSheet): boolean =>
  Boolean((cssRules[0] as Partial<CSSLayerBlockRule> | undefined)?.name?.endsWith("nb-embed"));

/** That the parent lets things overflow says nothing of the chart. */
const givesBox = (style: CSSStyleDeclaration, isParent: boolean): boolean =>
  [...style].some(
    (name) =>
      BOX.test(name) &&
      !(isParent && name.startsWith("overflow")) &&
      !NO_BOX.test(style.getPropertyValue(name)),
  );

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

/** The inherited properties that an element sets from its parent's. */
const relativeIn = (element: SVGElement): string[] =>
  Object.keys(INHERITED).filter((name) =>
    RELATIVE.test(element.style.getPropertyValue(name) || (element.getAttribute(name) ?? "")),
  );
