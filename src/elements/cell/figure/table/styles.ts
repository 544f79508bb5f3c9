import { css } from "@lit/reactive-element";

/** They join the defaults of all output, which give the table's cells their padding and rules. */
export const tableStyles = css`
  @layer nb-embed {
    .nb-table {
      display: grid;
      grid-template-columns: minmax(0, 1fr);
      font: var(--nb-table-font, 0.875rem/1.5 var(--sans-serif));
      font-variant-numeric: tabular-nums;
    }
    .nb-table > [tabindex] {
      max-height: var(--nb-table-height, 24rem);
      overflow: auto;
      overflow-anchor: none;
    }
    .nb-table table {
      width: 100%;
      font: inherit;
      color: inherit;
    }
    .nb-table th {
      position: sticky;
      top: 0;
      background: var(--nb-background, Canvas);
      box-shadow: inset 0 -1px color-mix(in srgb, currentColor 40%, transparent);
      white-space: nowrap;
    }
    /* The arrow is drawn, so that it is not read out, and stands on the side that is not aligned. */
    .nb-table th:not([data-numeric]) button::after,
    .nb-table [data-numeric] button::before {
      content: "";
      display: inline-block;
      margin: 0.1em 0.3em;
      border: 0.3em solid transparent;
      border-top: 0;
      border-bottom: 0.45em solid;
      opacity: var(--nb-arrow, 0);
      rotate: var(--nb-turn, none);
    }
    .nb-table th:is(:hover, :focus-within) {
      --nb-arrow: 0.4;
    }
    .nb-table th[aria-sort] {
      --nb-arrow: 1;
    }
    .nb-table th[aria-sort="descending"] {
      --nb-turn: 180deg;
    }
    .nb-table td {
      vertical-align: top;
    }
    .nb-table [aria-rowcount] td {
      max-width: 20em;
      overflow: hidden;
      text-overflow: ellipsis;
      white-space: nowrap;
    }
    .nb-table tbody::before,
    .nb-table tbody::after {
      display: block;
      height: var(--nb-above);
    }
    .nb-table tbody::after {
      height: var(--nb-below);
    }
    .nb-table > small {
      padding: 0.25em 0.75em;
    }
    @media screen {
      .nb-table [aria-rowcount] tbody::before,
      .nb-table [aria-rowcount] tbody::after {
        content: "";
      }
      .nb-table > .nb-printed {
        display: none;
      }
    }
    @media print {
      .nb-table > [tabindex] {
        max-height: none;
        overflow: visible;
      }
      .nb-table th {
        /* Chrome leaves a button out of the heads that it repeats on each sheet. */
        --nb-sorter: contents;
        position: static;
        box-shadow: none;
        white-space: normal;
      }
      .nb-table [aria-rowcount] td {
        white-space: normal;
      }
      .nb-table td {
        overflow-wrap: anywhere;
      }
      .nb-table > small:has(+ .nb-printed) {
        display: none;
      }
    }
  }
`;
