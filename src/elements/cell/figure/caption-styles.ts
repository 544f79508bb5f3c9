import { css } from "@lit/reactive-element";

/** For the menu and the source. They are in the cell's shadow root, where no reset of the page's reaches them. */
const styles = css`
  .actions,
  .source {
    margin-top: 0.25rem;
    font: 0.8125rem/1.5 var(--nb-font, var(--nb-page-font));
    text-align: start;
  }
  .actions,
  [role="menu"]:not([hidden]) {
    display: flex;
    flex-wrap: wrap;
    justify-content: end;
    gap: 0.25rem;
  }
  button {
    min-height: 1.75rem;
    padding: 0 0.75em;
    border: 1px solid color-mix(in srgb, currentColor 30%, transparent);
    border-radius: var(--nb-radius, 4px);
    background: none;
    color: inherit;
    font: inherit;
    cursor: pointer;
  }
  button:hover,
  [aria-expanded="true"] {
    background: color-mix(in srgb, currentColor 10%, transparent);
  }
  :focus-visible {
    outline: 2px solid;
    outline-offset: 1px;
  }
  [aria-busy="true"] {
    cursor: progress;
  }
  .source {
    display: flow-root;
    padding: 0.5rem 0.5rem 0.5rem 0.75rem;
    border-radius: var(--nb-radius, 4px);
    background: var(--nb-source-background, color-mix(in srgb, currentColor 6%, transparent));
  }
  .source button {
    float: right;
    margin-left: 0.5rem;
  }
  pre {
    margin: 0.2rem 0;
    font: 1em/1.6 var(--nb-code-font, var(--nb-page-code-font));
    white-space: pre-wrap;
    overflow-wrap: anywhere;
    tab-size: 2;
  }
  code {
    font: inherit;
  }
  .keyword {
    color: var(--nb-keyword-color, color-mix(in oklab, #e0408a 60%, currentColor));
  }
  .string {
    color: var(--nb-string-color, color-mix(in oklab, #12945a 60%, currentColor));
  }
  .class {
    color: var(--nb-number-color, color-mix(in oklab, #2b7fff 60%, currentColor));
  }
  .property,
  .entity {
    color: var(--nb-key-color, color-mix(in oklab, #8b5cf6 60%, currentColor));
  }
  .comment {
    color: var(--nb-comment-color, color-mix(in oklab, gray 60%, currentColor));
    font-style: italic;
  }
  @media print {
    .actions,
    button {
      display: none;
    }
  }
`;

export function styleCaptions(host: HTMLElement): void {
  const [root, sheet] = [host.shadowRoot!, styles.styleSheet];
  if (sheet && host.ownerDocument === document && !root.adoptedStyleSheets.includes(sheet))
    root.adoptedStyleSheets = [...root.adoptedStyleSheets, sheet];
}
