import { css } from "lit";

/** By ids and classes, so that little reaches the cells' own output. */
export const STYLES = css`
  :root { color-scheme: light dark; --line: color-mix(in srgb, currentColor 20%, transparent); --tint: color-mix(in srgb, currentColor 5%, transparent); --accent: #2b6fe0; accent-color: var(--accent); }
  body { max-width: 100rem; margin: 0 auto; padding: 1rem; font: 0.9375rem/1.5 system-ui, sans-serif; }
  body > header > * { margin: 0 0 0.25rem; overflow-wrap: anywhere; }
  .warning { margin: 0.25rem 0; padding: 0.25rem 0.75rem; border-inline-start: 3px solid #d98a1f; background: var(--tint); white-space: pre-wrap; }
  body > main { display: grid; grid-template-columns: minmax(0, 1fr); gap: 0 2rem; align-items: start; }
  @media (width >= 60rem) {
    body > main { grid-template-columns: minmax(0, 2fr) minmax(0, 3fr); }
    #side { position: sticky; top: 0; max-height: 100vh; overflow-y: auto; }
  }
  #cells, #side h2 { margin: 0.75rem 0; font-size: 1rem; }
  nb-notebook > ul, .suggestions { margin: 0; padding: 0; list-style: none; }
  nb-notebook > ul > li { margin-bottom: 0.5rem; padding: 0.5rem 0.75rem; border: 1px solid var(--line); border-radius: 0.5rem; }
  nb-notebook > ul > li:has(> label > :checked) { border-color: var(--accent); box-shadow: 0 0 0 1px var(--accent); }
  nb-notebook > ul > li > label { display: flex; gap: 0.5rem; font-weight: 600; cursor: pointer; }
  nb-notebook > ul > li > code { display: block; overflow: hidden; opacity: 0.75; font-size: 0.75rem; white-space: nowrap; text-overflow: ellipsis; }
  .look { max-height: 16rem; overflow: hidden; contain: paint; }
  /* Without a height, all of them would be in view at first. */
  .look:empty { height: 8rem; }
  .bar { display: flex; flex-wrap: wrap; gap: 0 0.75rem; align-items: center; }
  .bar > h2 { flex: 1; white-space: nowrap; }
  .suggestions > li { margin-bottom: 0.5rem; padding: 0.25rem 0.75rem; border-inline-start: 3px solid var(--accent); background: var(--tint); }
  #preview { display: block; box-sizing: border-box; width: 100%; height: 45vh; min-height: 18rem; margin: 0 auto; border: 1px solid var(--line); border-radius: 0.5rem; background: white; color-scheme: light; resize: vertical; }
  #preview.phone { max-width: 377px; }
  .switches { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(22rem, 100%), 1fr)); gap: 0 1rem; margin: 0.5rem 0; font-size: 0.875rem; }
  .switches > label { display: flex; gap: 0.25rem; align-items: baseline; }
  .field { display: grid; grid-template-columns: repeat(auto-fit, minmax(12rem, 1fr)); margin: 0.25rem 0; }
  #side :is(button, input) { font: inherit; }
  #side pre { margin: 0; padding: 0.75rem; border-radius: 0.5rem; background: var(--tint); font-size: 0.8125rem; white-space: pre-wrap; overflow-wrap: anywhere; }
  #side p { min-height: 1lh; margin: 0.25rem 0; font-size: 0.875rem; }
`;
