// What a document's own site would have given it, in the colours of the page that it is in.

const mixed = (share: number): string => `color-mix(in srgb, currentColor ${share}%, transparent)`;
const hue = (colour: string): string => `color-mix(in oklab, ${colour} 80%, currentColor)`;

const columns = (count: number, spans: number[]): string =>
  `.grid-cols-${count}{grid-template-columns:repeat(${Math.max(...spans)},minmax(0,1fr))}` +
  [2, 3, 4]
    .map((span, i) => `.grid-cols-${count} .grid-colspan-${span}{grid-column:span ${spans[i]}}`)
    .join("");

const CALLOUTS = {
  note: "gray",
  tip: "#12945a",
  warning: "#d98a1f",
  caution: "#e5484d",
  important: "#e5484d",
};

const FRAMEWORK = `
  &{--theme-foreground:currentColor;--theme-background:var(--nb-background,Canvas);--theme-background-a:var(--theme-background);
    --theme-background-alt:color-mix(in srgb,currentColor 4%,var(--theme-background));--theme-background-b:var(--theme-background-alt);
    --theme-foreground-alt:${mixed(90)};--theme-foreground-muted:${mixed(68)};--theme-foreground-faint:${mixed(50)};
    --theme-foreground-fainter:${mixed(30)};--theme-foreground-faintest:${mixed(14)};--theme-foreground-focus:${hue("#2b6fe0")};
    --theme-blue:${hue("#4269d0")};--theme-green:${hue("#3ca951")};--theme-red:${hue("#ff5540")};--theme-yellow:${hue("#d9a010")};
    --serif:ui-serif,Georgia,serif}
  .grid{display:grid;grid-auto-rows:1fr;grid-template-columns:minmax(0,1fr);gap:1rem;margin:1rem 0}
  .grid svg{overflow:visible}
  .grid figure{margin:0}
  ${[2, 3, 4].map((span) => `.grid-rowspan-${span}{grid-row:span ${span}}`).join("")}
  @container nb-document (width>=640px){${columns(2, [2, 2, 2])}${columns(4, [2, 2, 2])}}
  @container nb-document (width>=720px){${columns(3, [2, 3, 3])}}
  @container nb-document (width>=1080px){${columns(4, [2, 3, 4])}}
  .card{margin:1rem 0;padding:1rem;border:1px solid ${mixed(14)};border-radius:var(--nb-radius,0.75rem);background:${mixed(4)};font-size:0.875rem}
  .grid :is(.card,.card~.card):not(.card *){margin:0}
  .card :is(h2,h3){margin:0;font-size:inherit;font-weight:500}
  .card h3{color:var(--theme-foreground-muted);font-weight:400}
  .big{font-size:2rem;font-weight:700;line-height:1.2}
  .small{font-size:0.875rem}
  .muted{color:var(--theme-foreground-muted)}
  ${["red", "green", "blue", "yellow"].map((name) => `.${name}{color:var(--theme-${name})}`).join("")}`;

const QUARTO = `
  .subtitle{font-size:1.25em}
  :is(.columns,[layout-ncol]){display:flex;flex-wrap:wrap;gap:0 1rem}
  :is(.columns,[layout-ncol])>*{flex:1 1 14rem;min-width:0}
  :is(.hidden,.content-hidden){display:none}`;

const callout = ([name, colour]: [string, string]): string => {
  const box = `:is(.${name},.callout-${name})`;
  return `${box}{margin:1rem 0;padding:0.5rem 1rem;border-inline-start:3px solid ${colour};background:color-mix(in srgb,${colour} 10%,transparent)}
    ${box}::before{display:block;margin:0.5rem 0;font-weight:700;content:"${name[0]!.toUpperCase()}${name.slice(1)}"}
    ${box}[label]::before{content:attr(label)}`;
};

/** Its nodes are laid out by its parent, which may be a grid. In a line, Chrome would drop the spaces around such. */
const IN_BOX = ".nb-inline:is(.grid>*,div>:only-child):has(>.nb-output:not(.observablehq--error)>*)";

const PAGE = `
  &{container:nb-document/inline-size}
  pre[data-language]{overflow-x:auto;padding:0.5rem 0.75rem;border-radius:var(--nb-radius,4px);background:var(--nb-source-background,${mixed(6)});font:0.8125rem/1.6 var(--monospace)}
  .nb-notice{padding:0.5rem 0.75rem;border:1px dashed ${mixed(40)};font-size:0.875rem}
  .nb-display{display:block;overflow-x:auto}
  :is(.nb-inline,.nb-inline>.nb-output){display:inline;margin:0}
  :is(${IN_BOX},${IN_BOX}>.nb-output){display:contents}
  .nb-inline>.observablehq--error{display:inline-block;margin:0;padding:0 0.5em}
  ${Object.entries(CALLOUTS).map(callout).join("")}`;

/** Puts `root` before each rule, or in place of its `&`. */
const under = (root: string, rules: string): string =>
  rules
    .replace(/\n\s*/g, "")
    .replace(/(^|[{}])(&|[.:p][^{};]*)(?=\{)/g, (_, before: string, selector: string) =>
      selector === "&" ? before + root : `${before}${root} ${selector}`,
    );

/** An output has the class of its dialect, and the page's own element is `.nb-document`. */
export const DOCUMENT_STYLES = `@layer nb-embed{${under(".nb-framework", FRAMEWORK)}${under(".nb-quarto", QUARTO)}${under(".nb-document", PAGE)}}`;
