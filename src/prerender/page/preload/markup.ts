// What cells show, as markup that needs no script.

export interface Snapshot {
  /** The mark of the element in the page's markup: an <nb-cell>, or the <nb-notebook> that made this one for its `cells`. */
  mark: string;
  /** For one that the notebook made: its attribute, such as `name="chart"`. */
  made?: [name: string, value: string] | undefined;
  html: string;
  classes: string;
  height: number;
  /** With `scope-styles`, the id that the notebook's rules know its cells by. */
  scope?: string | undefined;
  isDark?: boolean;
  /** It is a value in a sentence. */
  isInline?: boolean;
  /** What `alt` has given it. */
  label?: [role: string, name: string] | undefined;
}

export interface Taken {
  snapshots: Snapshot[];
  /** The styles that cells and their libraries have put in the page. */
  styles: string[];
  /** The message of each cell that failed where the page does not expect it. */
  failures: string[];
}

export type CellElement = HTMLElement & { notebook: Element; name?: string | null; index?: number };

export async function takeSnapshots(cells: CellElement[], mark: string, mayFail: boolean): Promise<Taken> {
  const [snapshots, failures] = [[] as Snapshot[], [] as string[]];
  for (const [number, cell] of cells.entries()) {
    const output = cell.querySelector(":scope > .nb-output");
    const isFailed = /^(?:rejected|missing)$/.test(cell.getAttribute("status") ?? "");
    // A page that has its own message for a failure expects one.
    if (isFailed && !cell.querySelector(':scope > [slot="error"]')) {
      const message = output?.textContent ?? `The cell "${cell.name}" failed`;
      if (!mayFail) throw new Error(message);
      failures.push(message);
    }
    const attribute = cell.hasAttribute("name") ? "name" : "index";
    const made: Snapshot["made"] = cell.hasAttribute(mark)
      ? undefined
      : [attribute, cell.getAttribute(attribute)!];
    const own = { mark: (made ? cell.notebook : cell).getAttribute(mark)!, made };
    // One that the notebook made has to become an element of the page with the rest, or its failure would not be seen.
    if (isFailed && made) snapshots.push({ ...own, html: "", classes: "nb-output", height: 0 });
    if (!output || isFailed || cell.hidden) continue;

    keepAnimatedStyles(output);
    const copy = output.cloneNode(true) as Element;
    const copies = [...copy.querySelectorAll("*")];
    for (const [i, live] of [...output.querySelectorAll("*")].entries()) await freeze(live, copies[i]!);
    renameIds(copy, `nb${number}-`);
    snapshots.push({
      ...own,
      html: copy.innerHTML,
      classes: output.className,
      scope: cell.dataset.nbScope,
      isInline: cell.matches("[as=text]"),
      label: output.ariaLabel ? [output.role!, output.ariaLabel] : undefined,
      height: output.getBoundingClientRect().height,
      // Only where the page does not say so itself, or its own light theme would be overruled.
      isDark:
        getComputedStyle(output).colorScheme === "dark" && getComputedStyle(cell).colorScheme === "normal",
    });
  }
  const added = document.querySelectorAll(
    `head > :is(style, link[rel="stylesheet"]):not([${mark}]), .nb-styles :is(style, link)`,
  );
  const styles = Array.from(added, (live) => (scopedCopyOf(live) ?? live).outerHTML);
  for (const { cssRules } of document.adoptedStyleSheets) {
    // What the elements have added to their defaults to undo a reset.
    const rules = Array.from(cssRules, ({ cssText }) => cssText);
    const undoing = rules.filter((text) =>
      /nb-.*(?:revert-layer|\) (?:input|select|textarea|button))/s.test(text),
    );
    if (undoing.length > 0) styles.push(`<style>${undoing.join("")}</style>`);
  }
  return { snapshots, failures, styles };
}

/** Markup has no pixels and no state of a control, and a blob's address ends with the page. */
async function freeze(live: Element, copy: Element): Promise<void> {
  if (live instanceof HTMLScriptElement) return copy.remove();
  const scoped = scopedCopyOf(live);
  if (scoped) return copy.replaceWith(scoped);
  if (live instanceof HTMLCanvasElement) {
    const image = document.createElement("img");
    for (const { name, value } of live.attributes) image.setAttribute(name, value);
    Object.assign(image, { width: live.width, height: live.height, alt: live.ariaLabel ?? "" });
    const { maxWidth, objectFit } = getComputedStyle(live);
    Object.assign(image.style, { maxWidth, objectFit });
    try {
      image.src = live.toDataURL();
    } catch {
      return; // It has drawn another origin's image, and stays an empty box of the right size.
    }
    return copy.replaceWith(image);
  }
  if (live instanceof HTMLInputElement && !/^(?:file|password)$/.test(live.type)) {
    copy.setAttribute("value", live.value);
    copy.toggleAttribute("checked", live.checked);
  }
  if (live instanceof HTMLOptionElement) copy.toggleAttribute("selected", live.selected);
  if (live instanceof HTMLTextAreaElement) copy.textContent = live.value;
  for (const attribute of [...copy.attributes]) {
    if (attribute.name.startsWith("on")) copy.removeAttributeNode(attribute);
    if (!attribute.value.startsWith("blob:")) continue;
    const [reader, blob] = [new FileReader(), await (await fetch(attribute.value)).blob()];
    await new Promise((onload) => Object.assign(reader, { onload }).readAsDataURL(blob));
    attribute.value = reader.result as string;
  }
}

/** `scope-styles` edits a sheet's rules and not its text, so they are written out, with all that they import. */
function scopedCopyOf(live: Element): Element | undefined {
  const { sheet } = live as Partial<HTMLStyleElement>;
  if (!sheet || !live.closest("[data-nb-scope]")) return undefined;
  const copy = document.createElementNS(live.namespaceURI, "style");
  if (sheet.media.length > 0) copy.setAttribute("media", sheet.media.mediaText);
  copy.textContent = sheet.media.mediaText === "not all" ? "" : textOf(sheet).replaceAll("</", "<\\/");
  return copy;
}

function textOf({ cssRules, href }: CSSStyleSheet): string {
  const whole = (address: string): string => (href ? new URL(address, href).href : address);
  return Array.from(cssRules, (rule) => {
    if (!(rule instanceof CSSImportRule)) return rule.cssText.replace(/(?<=url\(")(?!#|data:)[^"]+/g, whole);
    const text = `@media ${rule.media.mediaText || "all"} {${textOf(rule.styleSheet!)}}`;
    return rule.layerName === null ? text : `@layer ${rule.layerName} {${text}}`;
  }).join("\n");
}

/** Live cells number their ids afresh, and one would come to refer to another cell's snapshot. */
function renameIds(root: Element, prefix: string): void {
  const labelled = new Set(
    Array.from(
      root.querySelectorAll("[for], [list]"),
      (each) => each.getAttribute("for") ?? each.getAttribute("list"),
    ),
  );
  const ids = new Set(
    [...root.querySelectorAll("[id]")]
      .filter((each) => each instanceof SVGElement || labelled.has(each.id))
      .map(({ id }) => id),
  );
  const renamed = (id: string): string => (ids.has(id) ? prefix + id : id);
  const here = location.href.replace(/#.*/, "");
  for (const element of root.querySelectorAll("*")) {
    if (element.localName === "style")
      element.textContent = element.textContent.replace(/#([\w-]+)/g, (_, id: string) => `#${renamed(id)}`);
    for (const attribute of element.attributes) {
      const value = attribute.value.replaceAll(`${here}#`, "#");
      if (/^(?:id|for|list|aria-(?:labelledby|describedby))$/.test(attribute.name))
        attribute.value = value.split(" ").map(renamed).join(" ");
      else if (attribute.localName === "href" && value.startsWith("#"))
        attribute.value = `#${renamed(value.slice(1))}`;
      else
        attribute.value = value.replace(
          /(url\(["']?#)([^"')]+)/g,
          (_, start: string, id: string) => start + renamed(id),
        );
    }
  }
}

/** Where `animate()` has left an element is in no attribute. */
function keepAnimatedStyles(output: Element): void {
  for (const animation of output.getAnimations({ subtree: true })) {
    const { target, pseudoElement } = animation.effect as KeyframeEffect;
    if (
      !(animation instanceof CSSAnimation) &&
      !pseudoElement &&
      target !== output &&
      target!.checkVisibility()
    )
      animation.commitStyles();
  }
}
