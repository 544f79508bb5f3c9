import { css } from "@lit/reactive-element";

export const graphStyles = css`
  .graph {
    --line: color-mix(in srgb, currentColor 20%, transparent);
    --failed: var(--nb-error-color, #e5484d);
    margin-block: var(--nb-gap, 0.5rem);
    border: 1px solid var(--line);
    border-radius: 6px;
    font: 0.8125rem/1.5 var(--nb-font, var(--nb-page-font));
    contain: inline-size;
  }
  .legend {
    display: flex;
    flex-wrap: wrap;
    align-items: center;
    gap: 0.25em 1em;
    padding: 0.5em 0.75em;
    border-bottom: 1px solid var(--line);
  }
  .legend span {
    display: inline-flex;
    align-items: center;
    gap: 0.35em;
  }
  .legend svg {
    overflow: visible;
  }
  input {
    margin-inline-start: auto;
    width: 10em;
    font: inherit;
  }
  .picture {
    max-height: var(--nb-graph-height, 30rem);
    overflow: auto;
  }
  .picture > svg {
    display: block;
    width: 100%;
    margin: auto;
  }
  .node {
    cursor: pointer;
    outline: none;
  }
  [data-status="idle"] path {
    fill-opacity: 0;
    stroke-opacity: 0.7;
  }
  [data-status="pending"] path {
    stroke-width: 2;
    stroke-dasharray: 5 3;
  }
  [data-status="rejected"] path {
    fill: var(--failed);
    stroke: var(--failed);
    stroke-width: 2.5;
  }
  [data-status="rejected"] text {
    text-decoration: underline wavy;
  }
  [data-overridden] path {
    fill-opacity: 0.5;
    stroke: currentColor;
    stroke-width: 2;
  }
  [data-overridden] text {
    font-style: italic;
  }
  [aria-pressed="true"] text {
    font-weight: bold;
  }
  [aria-pressed="true"] path {
    stroke-width: 3;
  }
  .node:focus-visible {
    outline: 2px solid Highlight;
    outline-offset: 2px;
  }
  .has-choice .node:not([data-relation], :focus-visible) {
    opacity: 0.3;
  }
  .has-choice .edge {
    stroke-opacity: 0.08;
  }
  .has-choice .edge[data-relation] {
    stroke: #2b7fff;
    stroke-opacity: 1;
  }
  .has-choice .edge[data-relation="downstream"] {
    stroke: #d98a1f;
  }
  .details {
    padding: 0.5em 0.75em;
    border-top: 1px solid var(--line);
    overflow-wrap: anywhere;
  }
  .details p {
    margin: 0;
  }
  .details > :is(pre, .nb-output):not(:empty) {
    max-height: 14rem;
    margin: 0.5em 0 0;
    overflow: auto;
  }
  .details > pre {
    padding: 0.5em;
    background: color-mix(in srgb, currentColor 7%, transparent);
    font: 0.75rem/1.5 var(--nb-code-font, var(--nb-page-code-font));
    tab-size: 2;
  }
  .details > pre:empty {
    display: none;
  }
  @media (prefers-reduced-motion: no-preference) {
    [data-status="pending"] path {
      animation: march 0.6s linear infinite;
    }
  }
  @keyframes march {
    to {
      stroke-dashoffset: -8;
    }
  }
`;
