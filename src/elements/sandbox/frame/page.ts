// The frame's own document: the look that it takes from the page, and its links and forms.

import { decoded } from "../../../shared/url.js";
import type { Look } from "../messages.js";

const BASE =
  "html,body{height:auto!important;min-height:0!important}html{overflow:hidden}html.nb-cut{overflow-y:auto}" +
  "body{margin:0;position:relative;display:flow-root}";

/** Inputs submits with a button that has no type, or with Enter. */
const SUBMITS = "button:not([type=button], [type=reset]), [type=submit]";

const fonts = new CSSStyleSheet();

export function setUpPage(base: string | undefined, tokens: string[]): void {
  if (base && base !== document.baseURI)
    document.head.append(Object.assign(document.createElement("base"), { href: base }));
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(BASE);
  document.adoptedStyleSheets = [sheet, fonts];
  window.addEventListener("click", (event) => followLink(event, tokens.includes("allow-popups")));
  if (!tokens.includes("allow-forms"))
    for (const type of ["click", "keydown"]) window.addEventListener(type, submit);
}

export function takeLook({ root, body, lang, dir, windowHeight }: Look): void {
  const html = Object.assign(document.documentElement, { lang, dir });
  for (const [name, value] of Object.entries({ ...root, "--nb-window": `${windowHeight}px` }))
    html.style.setProperty(name, value);
  for (const [name, value] of Object.entries(body)) document.body.style.setProperty(name, value);
  // A cell that goes by it would otherwise feed on its own height.
  Object.defineProperty(window, "innerHeight", { value: windowHeight, configurable: true, writable: true });
}

export const takeFonts = (rules: string): void => fonts.replaceSync(rules);

export const letScroll = (isCut: boolean): unknown =>
  document.documentElement.classList.toggle("nb-cut", isCut);

/** Following one in place would end the notebook, even one to a fragment, which is relative to the page. */
function followLink(event: MouseEvent, mayOpen: boolean): void {
  const link = (event.target as Partial<Element>).closest?.("a[*|href], area[href]");
  if (!link || event.defaultPrevented || link.hasAttribute("download")) return;
  const href = link.getAttribute("href") ?? link.getAttribute("xlink:href") ?? "";
  if (/^\s*javascript:/i.test(href)) return;
  if (mayOpen && !href.startsWith("#")) return link.setAttribute("target", "_blank");
  event.preventDefault();
  if (href.startsWith("#")) {
    const name = CSS.escape(decoded(href.slice(1)));
    return document.querySelector(`[id="${name}"], :is(a, nb-cell)[name="${name}"]`)?.scrollIntoView();
  }
  link.setAttribute("title", href);
  console.warn(
    `nb-embed: the link to ${href} does not open. To let links open, write sandbox="allow-popups".`,
  );
}

/** Without `allow-forms` a browser sends no `submit` event, though the forms of Inputs go nowhere. */
function submit(event: Event): void {
  const target = event.target as Partial<HTMLInputElement>;
  const isEnter = (event as KeyboardEvent).key === "Enter" && target.localName === "input";
  const submitter = event.type === "click" ? target.closest?.<HTMLButtonElement>(SUBMITS) : undefined;
  const form = isEnter ? target.form : submitter?.form;
  if (!form || event.defaultPrevented) return;
  event.preventDefault();
  if (form.reportValidity())
    form.dispatchEvent(new SubmitEvent("submit", { bubbles: true, cancelable: true, submitter }));
}
