// Without `scope-styles`: points out, once, a style of a notebook's that restyles the page around it.

import type { CellInfo } from "../../../core/index.js";
import { ancestors } from "../../base/ancestors.js";
import type { Owned, Owner } from "../../owner/owner.js";
import { mapSelectors } from "./selectors.js";
import { type Styler, holderOf, isImport, isStyleRule, rulesOf, stylersIn } from "./sheets.js";

const UNSEEN = "script, style, template, noscript";
/** A rule for these states counts while they do not hold. */
const STATES = /:(?:hover|active|visited|focus(?:-visible|-within)?)(?![\w-])/g;

const hinted = new WeakSet<Owner>();
const harmless = new WeakSet<CSSStyleSheet>();

/** Looks at the styles in a cell, or in a notebook. */
export function hintAtLeak(owner: Owner, within: Element): void {
  const { element, owned } = owner;
  if (element.scopeStyles || hinted.has(owner)) return;
  for (const styler of stylersIn(within)) {
    const [holder, { sheet }] = [holderOf(styler) as Owned, styler];
    if (!sheet || harmless.has(sheet) || !(owned.has(holder) || (holder as Element) === element)) continue;
    const selector = [...selectorsIn(sheet)].find((each) => reachesPage(each, styler, owner));
    if (!selector) {
      if (!rulesOf(sheet)?.some(isImport)) harmless.add(sheet);
      continue;
    }
    hinted.add(owner);
    return console.info(
      `nb-embed: a style in ${cellOf(styler, owner)} also restyles the page, by its rule for "${selector}". To keep it to the notebook's cells, add the scope-styles attribute to <nb-notebook>.`,
      styler,
    );
  }
}

function cellOf(styler: Styler, { session: { notebook } }: Owner): string {
  const holds = ({ index }: CellInfo): boolean => {
    const { value } = notebook!.peek(index);
    return value instanceof Node && value.contains(styler);
  };
  // A style that `effects` runs has no element to ask.
  const ref = (holderOf(styler) as Owned).cellRef ?? notebook?.graph().find(holds)?.index;
  if (ref === undefined) return "one of the notebook's cells";
  const name = notebook?.nameOf(ref);
  return name ? `the cell "${name}"` : `the cell at index ${ref}`;
}

/** Those of the rules that set more than custom properties, with nesting written out. */
function* selectorsIn(parent: CSSStyleSheet | CSSRule | null, outer = ""): Generator<string> {
  for (const rule of rulesOf(parent) ?? []) {
    const own = isStyleRule(rule) && rule.selectorText;
    const selector = own && outer ? own.replaceAll("&", () => `:is(${outer})`) : own || outer;
    const { style } = rule as Partial<CSSStyleRule>;
    if (selector && Array.from(style ?? []).some((property) => !property.startsWith("--"))) yield selector;
    // What is inside `@scope` is confined by its author.
    if (!("start" in rule)) yield* selectorsIn(isImport(rule) ? rule.styleSheet : rule, selector);
  }
}

function reachesPage(selector: string, styler: Styler, { element, owned }: Owner): boolean {
  const own = new Set<Node>([element, ...owned]);
  const isOwn = (node: Element): boolean =>
    own.has(node) ||
    node.matches(".nb-cells, .nb-styles, .nb-problems") ||
    [...ancestors(node)].some(
      (each) => owned.has(each as Owned) || (each as Partial<Element>).matches?.(".nb-styles, .nb-problems"),
    );
  try {
    const plain = mapSelectors(selector.replace(STATES, ":is(*)"), (each) => each);
    const matches = (styler.getRootNode() as ParentNode).querySelectorAll(plain);
    // A box that holds nothing but the notebook, as a built site's body does, is the notebook's to style.
    return [...matches].some((match) => !isOwn(match) && !match.closest("head") && hasContent(match, own));
  } catch {
    return false; // Stylesheets take a few selectors that a query does not.
  }
}

function hasContent(node: Node, own: Set<Node>): boolean {
  if (node instanceof Text) return node.data.trim() !== "";
  if (!(node instanceof Element) || node.matches(`head, ${UNSEEN}`)) return false;
  if (node.matches("img, svg, canvas, video, iframe, input, select, textarea, hr")) return true;
  if (node.matches(".nb-styles, .nb-problems") || (own.has(node) && !node.matches("nb-notebook")))
    return false;
  return [...node.childNodes].some((child) => hasContent(child, own));
}
