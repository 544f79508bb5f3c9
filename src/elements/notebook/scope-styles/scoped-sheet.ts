import { leftOut, textOf } from "./remote.js";
import { SCOPE, scopeSelectors } from "./selectors.js";
import { type Styler, isImport, isKeyframes, isStyleRule, rulesOf } from "./sheets.js";

type Parent = CSSStyleSheet | CSSGroupingRule;

const OFF = "not all";

/** The names of the animations that each scope defines. */
const animations = new Map<string, Set<string>>();

/**
 * Confines the rules of one `<style>` or `<link>` to a scope. It edits the parsed rules and leaves the text alone,
 * so the cell that made the element still has it as it was.
 */
export class ScopedSheet {
  readonly id: string;
  readonly #element: Styler;
  readonly #onChange: () => void;
  readonly #listening = new AbortController();
  /** A link's `media`, which is off from the start: its sheet applies before any event tells of it. */
  readonly #media: string | undefined;
  #sheet: CSSStyleSheet | null = null;
  #seen = new WeakSet<CSSRule>();
  #declarations: CSSStyleDeclaration[] = [];
  #undo: (() => void)[] = [];
  /** Turns the sheet on again, while it is off until its imports are there. */
  #resume: (() => void) | undefined;

  constructor(element: Styler, id: string, onChange: () => void) {
    this.id = id;
    this.#element = element;
    this.#onChange = onChange;
    if (!animations.has(id)) animations.set(id, new Set());
    for (const type of ["load", "error"])
      element.addEventListener(type, () => this.#loaded(type), { signal: this.#listening.signal });
    if (!("href" in element)) return;

    this.#media = element.media;
    element.media = OFF;
    if (element.crossOrigin || !/^http/.test(element.href) || element.href.startsWith(`${origin}/`)) return;
    // Its rules can be read only if it is asked for anew, with CORS.
    element.crossOrigin = "anonymous";
    reload(element);
  }

  /** Call when the element may have a new sheet, as it has after a move or a change of its text. */
  update(): void {
    const { sheet } = this.#element;
    if (sheet === this.#sheet) return;
    [this.#sheet, this.#declarations, this.#undo, this.#resume] = [sheet, [], [], undefined];
    if (!sheet) return;

    const media = this.#media ?? sheet.media.mediaText;
    sheet.media.mediaText = OFF;
    this.#resume = () => (sheet.media.mediaText = media);
    sheet.insertRule = (...args) => {
      const index = CSSStyleSheet.prototype.insertRule.apply(sheet, args);
      this.#scope(sheet);
      this.#onChange();
      return index;
    };
    this.#undo.push(() => Reflect.deleteProperty(sheet, "insertRule"));
    if (!isLoading(sheet)) this.#apply();
  }

  /** Points its rules at the scope's own animations, which any of the scope's sheets may define. */
  linkAnimations(): void {
    const names = animations.get(this.id)!;
    for (const style of this.#declarations) {
      for (const property of ["animation-name", "animation"]) {
        const value = style.getPropertyValue(property);
        const linked = value.replace(/[\w-]+/g, (name) => (names.has(name) ? this.#own(name) : name));
        const set = (text: string): void =>
          style.setProperty(property, text, style.getPropertyPriority(property));
        if (linked !== value) {
          set(linked);
          this.#undo.push(() => set(value));
        }
        // The shorthand has to be read only where it holds a `var()`, which leaves its parts empty.
        if (value) break;
      }
    }
  }

  /** Puts the rules back as they were written. */
  release(): void {
    this.#listening.abort();
    // The sheet of an element that has left the page is gone already.
    if (this.#sheet === this.#element.sheet) {
      this.#resume?.();
      for (const undo of this.#undo.reverse()) undo();
    }
    this.#sheet = null;
    if (this.#media === undefined) return;
    this.#element.media = this.#media;
    // Chromium does not apply a link's sheet again for a change of `media` alone.
    reload(this.#element);
  }

  #loaded(type: string): void {
    this.update();
    if (this.#resume) this.#apply();
    if (type === "error" && "href" in this.#element) leftOut(this.#element.href);
    this.#onChange();
  }

  #apply(): void {
    if (!rulesOf(this.#sheet)) return leftOut(this.#sheet!.href!);
    this.#scope(this.#sheet!);
    this.#resume!();
    this.#resume = undefined;
  }

  #scope(parent: Parent): void {
    for (const rule of rulesOf(parent) ?? []) {
      if (this.#seen.has(rule)) continue;
      this.#seen.add(rule);
      if (isImport(rule)) this.#scopeImport(rule, parent as CSSStyleSheet);
      else if (isKeyframes(rule)) this.#scopeKeyframes(rule, parent);
      else {
        const { style } = rule as Partial<CSSStyleRule>;
        if (style?.cssText.includes("animation")) this.#declarations.push(style);
        if (isStyleRule(rule)) this.#scopeSelectors(rule);
        this.#scope(rule as CSSGroupingRule);
      }
    }
  }

  #scopeSelectors(rule: CSSStyleRule): void {
    const { selectorText } = rule;
    // A prerendered snapshot is scoped already.
    if (selectorText.includes(SCOPE)) return;
    // A selector that does not parse is ignored, and must not leave the first one standing.
    rule.selectorText = ":not(*)";
    rule.selectorText = scopeSelectors(selectorText, this.id);
    this.#undo.push(() => (rule.selectorText = selectorText));
  }

  /** The name stays for `style` attributes, but in a layer, where it yields to the page's animation of that name. */
  #scopeKeyframes(rule: CSSKeyframesRule, parent: Parent): void {
    const { name, cssText } = rule;
    if (name.endsWith(this.#own(""))) return;
    this.#seen.add(this.#insert(parent, `@layer {${cssText}}`, parent.cssRules.length));
    rule.name = this.#own(name);
    animations.get(this.id)!.add(name);
    this.#undo.push(() => (rule.name = name));
  }

  /** The rules of an import from another origin cannot be read, so its text is fetched and takes its place. */
  #scopeImport(rule: CSSImportRule, parent: CSSStyleSheet): void {
    if (rulesOf(rule.styleSheet)) return this.#scope(rule.styleSheet!);
    const [sheet, { cssText, layerName, media }] = [this.#sheet, rule];
    const url = new URL(rule.href, parent.href ?? this.#element.baseURI).href;
    const wrap = (text: string): string =>
      `@media ${media.mediaText || "all"} {${layerName === null ? text : `@layer ${layerName} {${text}}`}}`;
    const at = rulesOf(parent)!.indexOf(rule);
    parent.deleteRule(at);
    this.#undo.push(() => CSSStyleSheet.prototype.insertRule.call(parent, cssText, at));
    void textOf(url)
      .then((text) => {
        if (sheet !== this.#sheet) return;
        this.#insert(parent, wrap(text), rulesOf(parent)!.map(isImport).lastIndexOf(true) + 1);
        this.#scope(parent);
        this.#onChange();
      })
      .catch(() => leftOut(url));
  }

  #insert(parent: Parent, text: string, at: number): CSSRule {
    // Not by the sheet's own method, which is ours.
    (Object.getPrototypeOf(parent) as Parent).insertRule.call(parent, text, at);
    const rule = parent.cssRules[at]!;
    this.#undo.push(() => {
      const index = rulesOf(parent)!.indexOf(rule);
      if (index >= 0) parent.deleteRule(index);
    });
    return rule;
  }

  #own(animation: string): string {
    return `${animation}-nb-scope-${this.id}`;
  }
}

const reload = (link: Element): unknown => link.parentNode?.insertBefore(link, link.nextSibling);

const isLoading = (sheet: CSSStyleSheet | null): boolean =>
  !sheet || (rulesOf(sheet) ?? []).some((rule) => isImport(rule) && isLoading(rule.styleSheet));
