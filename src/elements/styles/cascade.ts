// Places our defaults in a page's cascade: under all its layers, and yet in force where a reset would wipe them out.

import { RESET, type Root, pageSheets } from "../../library/npm/stylesheets.js";

export { mirrorStylesheets } from "./shadow-styles.js";

const LAYER = "nb-embed";

/** `revert-layer` with no specificity cancels what `*` says in its own layer, and nothing else. */
const UNDO = `
  :where(nb-cell) { margin: revert-layer }
  :where(.nb-problems > *, .nb-output.observablehq--error, .nb-output :is(th, td, pre, form, form *, .observablehq--field, .observablehq--caret)) {
    margin: revert-layer;
    padding: revert-layer;
  }
  :where(.nb-problems > *, .nb-output.observablehq--error, .nb-output :is(th, td):not([class])) { border: revert-layer }
  :where(.nb-output) .observablehq--caret { display: revert-layer }`;

const BORDER = "1px solid color-mix(in srgb, currentColor 50%, transparent)";
const NOT_BOXES = ":not([type=checkbox], [type=radio], [type=range], [type=file], [type=image])";

interface Survey {
  /** The page's layers, by their full names, in the order of their first mention. */
  layers: string[];
  /** The layers that hold a reset, where "" is no layer. */
  resets: Set<string>;
  /** There may be a layer that we cannot name. */
  isPartial: boolean;
}

/** Rewrites `own`, our stylesheet of `defaults` in `root`, to suit the others there. */
export function fit(own: CSSStyleSheet, defaults: string, root: Root): void {
  // A `--legacy` build runs where there are no layers.
  if (!globalThis.CSSLayerBlockRule) return;
  const adopted = root.adoptedStyleSheets.filter((sheet) => sheet !== own);
  // Out of the way while the controls are tried.
  root.adoptedStyleSheets = adopted;
  const text = textFor(defaults, root, survey(pageSheets(root)));
  // Last, so that the page's layers keep their order.
  root.adoptedStyleSheets = [...adopted, own];
  // WebKit overlooks a change that is made while the sheet is out.
  own.replaceSync(text);
}

function textFor(defaults: string, root: Root, { layers, resets, isPartial }: Survey): string {
  const isPlaced = layers.includes(LAYER);
  if (isPartial && !isPlaced) declareFirst(root);
  // A layer's own rules outrank its sublayers, so nothing is lower than a sublayer of the lowest.
  const lowest = layers.reduce((low, name) => (!low || name.startsWith(`${low}.`) ? name : low), "");
  const ours = isPlaced || isPartial || !lowest ? LAYER : `${lowest}.${LAYER}`;

  let [looks, undo] = ["", UNDO];
  for (const [selector, property, look] of resets.size > 0 ? lostByControls(root) : []) {
    looks += `:where(.nb-output) ${selector} { ${property}: ${look} }`;
    undo += `:where(.nb-output) ${selector} { ${property}: revert-layer }`;
  }
  return [
    defaults.replaceAll(`@layer ${LAYER}`, `@layer ${ours}`),
    `@layer ${ours} { ${looks} }`,
    ...Array.from(resets, (layer) => (layer ? `@layer ${layer} { ${undo} }` : undo)),
  ].join("");
}

function survey(sheets: CSSStyleSheet[]): Survey {
  const found: Survey = { layers: [], resets: new Set(), isPartial: false };
  const enter = (outer: string, name: string): string => {
    if (!name) found.isPartial = true;
    else found.layers.push((outer = outer ? `${outer}.${name}` : name));
    return outer;
  };
  const visit = (parent: CSSStyleSheet | CSSGroupingRule | null, layer: string): void => {
    let rules: CSSRuleList | [];
    try {
      rules = parent?.cssRules ?? [];
    } catch {
      // From another origin. These are where Tailwind 3 and 4 have their resets.
      found.resets.add(layer).add(layer || "base");
      found.isPartial = true;
      return;
    }
    for (const rule of rules) {
      if (rule instanceof CSSStyleRule) {
        if (/\*|^:where|button|input/.test(rule.selectorText) && RESET.test(rule.cssText))
          found.resets.add(layer);
      } else if (rule instanceof CSSLayerStatementRule) for (const name of rule.nameList) enter(layer, name);
      else if (rule instanceof CSSLayerBlockRule) visit(rule, enter(layer, rule.name));
      else if (rule instanceof CSSImportRule)
        visit(rule.styleSheet, rule.layerName === null ? layer : enter(layer, rule.layerName));
      else if (rule instanceof CSSGroupingRule) visit(rule, layer);
    }
  };
  for (const sheet of sheets) visit(sheet, "");
  return found;
}

/** The last resort, since a content security policy may refuse it. */
function declareFirst(root: Root): void {
  const parent = root instanceof Document ? root.head : root;
  if (parent.querySelector("style[data-nb-layer]")) return;
  const style = Object.assign(document.createElement("style"), { textContent: `@layer ${LAYER};` });
  style.dataset.nbLayer = "";
  parent.prepend(style);
}

/** Tries a bare control of each kind. One that the page has given a look of its own has lost nothing. */
function* lostByControls(root: Root): Generator<[selector: string, property: string, look: string]> {
  for (const tag of ["input", "select", "textarea", "button"]) {
    const control = document.createElement(tag);
    control.style.transition = "none";
    (root instanceof Document ? (root.body ?? root.documentElement) : root).append(control);
    const { borderWidth, backgroundColor, boxShadow, padding, appearance } = getComputedStyle(control);
    control.style.backgroundColor = "revert";
    const plain = ["rgba(0, 0, 0, 0)", getComputedStyle(control).backgroundColor];
    control.remove();
    const isClear = plain.includes(backgroundColor) && boxShadow === "none";
    const selectors =
      tag === "input"
        ? [`input:where(${NOT_BOXES})`]
        : tag === "button"
          ? [tag, "::file-selector-button"]
          : [tag];
    // Without it, a checkbox or a slider is not drawn at all.
    if (isClear && borderWidth === "0px" && appearance === "none") yield [tag, "appearance", "auto"];
    for (const selector of selectors) {
      if (padding === "0px") yield [selector, "padding", tag === "button" ? "0.15em 0.6em" : "0.15em 0.3em"];
      if (borderWidth !== "0px" || !isClear) continue;
      yield [selector, "border", BORDER];
      if (tag === "button") yield [selector, "background-color", "var(--nb-faint)"];
    }
  }
}
