import { css } from "@lit/reactive-element";
import { mirrorStylesheets } from "../library/stylesheets.js";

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
    }
    .nb-cells {
      display: contents;
    }
    .nb-problems > *,
    .nb-output.observablehq--error {
      margin: 0 0 0.25em;
      padding: 0.5em 0.75em;
      border-inline-start: 3px solid var(--nb-error-color, #e5484d);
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
    .nb-output :is(img, video),
    .nb-output > svg[viewBox] {
      max-width: 100%;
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
    .nb-output > figure {
      margin: 0;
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

/** What cells draw is in the light DOM, so its styles belong to the document or shadow root around `element`. */
export function styleContent(element: Element): void {
  // A constructed stylesheet cannot be used in another document, such as a frame's.
  if (!element.isConnected || element.ownerDocument !== document) return;
  const root = element.getRootNode() as Document | ShadowRoot;
  const sheet = contentStyles.styleSheet;
  if (sheet && !root.adoptedStyleSheets.includes(sheet))
    root.adoptedStyleSheets = [sheet, ...root.adoptedStyleSheets];
  if (root instanceof ShadowRoot) mirrorStylesheets(root);
}
