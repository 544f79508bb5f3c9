import { css } from "@lit/reactive-element";
import { watchHead } from "../../library/npm/kept-styles.js";
import { RESET, type Root, pageSheets, rulesOf } from "../../library/npm/stylesheets.js";
import { importChunk } from "../../shared/error.js";

export const hostStyles = css`
  :host {
    display: block;
    min-width: 0;
    --nb-page-font: var(--sans-serif, system-ui, sans-serif);
    --nb-page-code-font: var(--monospace, ui-monospace, Menlo, Consolas, monospace);
  }
  :host([hidden]),
  [hidden] {
    display: none;
  }
`;

// Each colour is mixed with the text's, so it darkens on a light page and brightens on a dark one,
// however the page came to be dark. The layer makes every rule yield to the page's own.
export const contentStyles = css`
  @layer nb-embed {
    .nb-output,
    .nb-problems {
      --sans-serif: var(--nb-font, var(--nb-page-font));
      --monospace: var(--nb-code-font, var(--nb-page-code-font));
      --nb-faint: color-mix(in srgb, currentColor 7%, transparent);
      overflow-wrap: break-word;
    }
    /* For a reset to be reverted to, which WebKit cannot do for a logical property with a variable. */
    nb-cell {
      margin: var(--nb-gap, 0.5rem) 0;
    }
    .nb-cells {
      display: contents;
    }
    .nb-problems > *,
    .nb-output.observablehq--error {
      margin: 0 0 0.25em;
      padding: 0.5em 0.75em;
      border-inline-start: 3px solid;
      border-color: var(--nb-error-color, #e5484d);
      background: color-mix(in srgb, var(--nb-error-color, #e5484d) 10%, transparent);
      font: 0.875rem/1.5 var(--sans-serif);
      overflow-wrap: anywhere;
    }
    .nb-output:not(.observablehq--error) > .observablehq--inspect {
      display: block;
      font: 0.8125rem/1.6 var(--monospace);
      white-space: pre-wrap;
      overflow-wrap: anywhere;
    }
    .nb-output :is(.observablehq--collapsed, .observablehq--shallow, .observablehq--inspect a) {
      cursor: pointer;
    }
    .nb-output .observablehq--caret {
      display: inline;
      margin-inline-end: 0.4em;
    }
    .nb-output .observablehq--field {
      margin-inline-start: 2em;
      text-indent: -1em;
    }
    .nb-output :is(.observablehq--key, .observablehq--index, .observablehq--prototype-key) {
      color: var(--nb-key-color, color-mix(in oklab, #8b5cf6 60%, currentColor));
    }
    .nb-output :is(.observablehq--string, .observablehq--regexp, .hljs-string, .tok-string) {
      color: var(--nb-string-color, color-mix(in oklab, #12945a 60%, currentColor));
    }
    .nb-output :is(.observablehq--number, .observablehq--bigint, .observablehq--date, .hljs-number, .tok-literal) {
      color: var(--nb-number-color, color-mix(in oklab, #2b7fff 60%, currentColor));
    }
    .nb-output :is(.observablehq--boolean, .observablehq--null, .observablehq--undefined),
    .nb-output :is(.observablehq--keyword, .observablehq--symbol, .hljs-keyword, .hljs-literal, .tok-keyword) {
      color: var(--nb-keyword-color, color-mix(in oklab, #e0408a 60%, currentColor));
    }
    .nb-output :is(.observablehq--empty, .hljs-comment, .tok-comment) {
      font-style: italic;
    }
    /* Deeper down, or in a box that scrolls or stacks them, their size is part of a layout. */
    .nb-output :is(img, video, iframe),
    :is(.nb-output, .nb-output figure, .nb-output > :not([style*="overflow"], [style*="relative"]))
      > :is(svg[viewBox], canvas):not([style*="height"]) {
      max-width: 100%;
    }
    .nb-output :is(img, video, svg[viewBox])[width][height]:not([width$="%"], [height$="%"], svg *) {
      height: auto;
    }
    .nb-output img:not([style*="%"]) {
      object-fit: contain;
    }
    .nb-output iframe {
      box-sizing: border-box;
    }
    .nb-wide {
      display: grid;
      grid-template-columns: minmax(0, 1fr);
      overflow-x: auto;
    }
    .nb-narrowest {
      width: min-content;
      contain: none;
    }
    .nb-output pre {
      padding: 0.75em;
      background: var(--nb-faint);
      white-space: pre-wrap;
      overflow-wrap: anywhere;
    }
    .nb-output table:not(form *) {
      border-collapse: collapse;
    }
    .nb-output :is(th, td):not(form *) {
      padding: 0.25em 0.75em;
      border-bottom: 1px solid var(--nb-faint);
    }
    .nb-output form[class*="-table"] > table {
      width: 100%;
    }
    .nb-output > figure {
      margin: 0;
    }
    @media print {
      .nb-output:has(canvas, svg:not(.katex *)),
      .nb-output figure {
        break-inside: avoid;
      }
      /* So that a flex or grid item around it does not grow past the paper. */
      nb-cell:not([hidden]):has(> .nb-large) {
        display: grid;
        grid-template-columns: minmax(0, 1fr);
      }
      /* Firefox prints no text in an SVG that is zoomed to a container. There it is zoomed to the sheet. */
      @supports not (-moz-appearance: none) {
        .nb-large {
          container-type: inline-size;
          contain-intrinsic-width: var(--nb-width);
        }
      }
      .nb-large {
        overflow: visible;
      }
      .nb-large > * {
        zoom: var(--nb-zoom);
      }
      .nb-large [style*="overflow"]:not([style*="hidden"]):has(svg, canvas) {
        min-width: min-content;
      }
    }
  }
  /* A toggle is no link, so the page's colour for links is not meant for it. */
  :where(.nb-output) .observablehq--inspect a {
    color: inherit;
  }
  /* Plot's tips and Inputs' table heads are white on any page, by rules that a layer cannot outrank. */
  :where(.nb-output) svg:where([class^="plot"]) {
    --plot-background: var(--nb-background, Canvas);
  }
  :where(.nb-output) form[class*="-table"] thead th {
    background: var(--nb-background, Canvas);
  }
`;

type Cascade = typeof import("./cascade.js");
type Step = (cascade: Cascade) => void;

interface Styled {
  own: CSSStyleSheet;
  seen: WeakSet<CSSStyleSheet>;
  /** What `own` was made from. */
  text?: string;
  isFitted?: boolean;
}

const roots = new WeakMap<Root, Styled>();
let cascade: Cascade | undefined;
let waiting: Step[] = [];
let defaults = contentStyles.cssText;

/** For a lazy chunk's own defaults, which each root gets when a cell there is next drawn. */
export function addContentStyles(text: string): void {
  if (!defaults.includes(text)) defaults += text;
}

/** A page with layers or a reset, and a shadow root, take more code to style. This is set while that loads. */
export let whenStyled: Promise<void> | undefined;

/** What cells draw is in the light DOM, so its styles belong to the document or shadow root around `element`. */
export function styleContent(element: Element): void {
  // A constructed stylesheet cannot be used in another document, such as a frame's.
  if (!element.isConnected || element.ownerDocument !== document || !contentStyles.styleSheet) return;
  const root = element.getRootNode() as Root;
  if (!roots.has(root)) {
    const own = new CSSStyleSheet();
    const seen = new WeakSet([own]);
    roots.set(root, { own, seen });
    const again = (event?: Event): void => {
      // What a sheet imports may have come after it.
      seen.delete((event?.target as HTMLLinkElement | undefined)?.sheet as CSSStyleSheet);
      styleRoot(root);
    };
    root.addEventListener("load", again, true);
    if (root === document) watchHead(again);
  }
  styleRoot(root);
}

function styleRoot(root: Root): void {
  const styled = roots.get(root)!;
  const { own, seen, text } = styled;
  if (text !== defaults) own.replaceSync((styled.text = defaults));
  if (!root.adoptedStyleSheets.includes(own)) root.adoptedStyleSheets = [own, ...root.adoptedStyleSheets];
  if (root !== document) withCascade(({ mirrorStylesheets }) => mirrorStylesheets(root as ShadowRoot));
  const fresh = pageSheets(root).filter((sheet) => !seen.has(sheet) && seen.add(sheet));
  // A prerendered page has our own layer.
  const matters = (text: string): boolean => /^@(?:layer(?! nb-)|import)/.test(text) || RESET.test(text);
  const isDue = styled.isFitted
    ? fresh.length > 0 || text !== defaults
    : fresh.some((sheet) => rulesOf(sheet)?.some(matters) ?? true);
  if (!isDue) return;
  styled.isFitted = true;
  withCascade(({ fit }) => fit(own, defaults, root));
}

/** Steps that wait share one import, so that `whenStyled` covers them all. */
function withCascade(step: Step): void {
  if (cascade) return step(cascade);
  waiting.push(step);
  whenStyled ??= importChunk("styles", import("./cascade.js"))
    .then((code) => {
      cascade = code;
      for (const each of waiting) each(code);
    }, console.warn)
    .finally(() => {
      waiting = [];
      whenStyled = undefined;
    });
}
