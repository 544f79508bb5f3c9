// Reads and rewrites selectors as the CSSOM spells them: no comments, and two colons before every pseudo-element.

/** Marks the cells of a notebook that has `scope-styles`, and the notebook. Its value tells notebooks apart. */
export const SCOPE = "data-nb-scope";

const TEXT = /\\[\da-f]{1,6} ?|\\.|"(?:[^"\\]|\\.)*"/gis;
const ROOT = /^(?:html|body|\*?:root)(?![\w-])/;

/** The selector with all that is escaped, quoted or in brackets blanked out, so that places in it stay the same. */
function outline(selector: string): string {
  let depth = 0;
  return selector
    .replace(TEXT, (text) => "_".repeat(text.length))
    .replace(/./gs, (mark) => {
      if (")]".includes(mark)) depth--;
      const shown = depth > 0 ? "_" : mark;
      if ("([".includes(mark)) depth++;
      return shown;
    });
}

/** Replaces each part of a selector whose outline matches. */
function replaceParts(selector: string, pattern: RegExp, replace: (part: string) => string): string {
  let [result, end] = ["", 0];
  for (const { 0: part, index } of outline(selector).matchAll(pattern)) {
    result += selector.slice(end, index) + replace(selector.slice(index, (end = index + part.length)));
  }
  return result + selector.slice(end);
}

/** Rewrites each selector of a list. It is given in two parts, the second of which is its pseudo-element, if any. */
export function mapSelectors(list: string, rewrite: (element: string, pseudo: string) => string): string {
  return replaceParts(list, /[^,\s][^,]*/g, (selector) => {
    const [element] = outline(selector).split("::") as [string];
    const implied = /^$| $/.test(element) ? "*" : "";
    return rewrite(selector.slice(0, element.length) + implied, selector.slice(element.length));
  });
}

/**
 * Selectors that match only in the cells of one notebook, and are as specific as before. Each cell is a document of
 * its own: it stands for `html`, and its output for `body`.
 */
export function scopeSelectors(list: string, id: string): string {
  const mark = `[${SCOPE}="${id}"]`;
  const cell = `nb-cell${mark}`;
  const foreign = `${cell} nb-cell:not(${mark})`;
  const inside = `:where(${cell}, ${cell} *):where(:not(${foreign}, ${foreign} *))`;

  const moveRoots = (selector: string): string =>
    replaceParts(selector, /[^\s,>+~]+/g, (compound) => {
      const [root] = ROOT.exec(compound) ?? [];
      if (!root) {
        return replaceParts(compound, /:(?:is|where)\(_*\)/g, (group) =>
          group.replace(/\((.*)\)/s, (_, inner: string) => `(${moveRoots(inner)})`),
        );
      }
      const target = `:where(${root === "body" ? `${cell} > .nb-output` : cell})`;
      // A condition such as `html.dark` is still asked of the page. The `:not` is there for its specificity.
      return target + (compound === root ? `:not(${root})` : `:is(${compound} *)`);
    });
  return mapSelectors(list, (element, pseudo) => moveRoots(element) + inside + pseudo);
}
