// The page's font, colours and language, for the frame to take.

import { importChunk } from "../../../shared/error.js";
import { ancestors } from "../../base/ancestors.js";
import { languageOf } from "../../base/language.js";
import type { Look } from "../messages.js";

const INHERITED = "color font-family font-size font-style font-weight letter-spacing text-align accent-color";

/** Not every browser lists the custom properties that an element has. */
const OURS =
  "gap busy-opacity font code-font background error-color key-color string-color number-color keyword-color " +
  "comment-color source-background radius table-height table-font";

export function lookOf(element: HTMLElement): Look {
  const style = getComputedStyle(element);
  const names = [
    ...INHERITED.split(" "),
    ...OURS.split(" ").map((name) => `--nb-${name}`),
    ...[...style].filter((name) => name.startsWith("--nb-")),
    "--sans-serif",
    "--monospace",
  ];
  // As a number, since a heading would inherit the pixels.
  const lineHeight = parseFloat(style.lineHeight) / parseFloat(style.fontSize);
  return {
    root: {
      "font-size": getComputedStyle(document.documentElement).fontSize,
      "color-scheme": style.colorScheme,
    },
    body: {
      ...Object.fromEntries(names.map((name) => [name, style.getPropertyValue(name)])),
      "line-height": String(lineHeight || "normal"),
    },
    lang: languageOf(element) ?? "",
    dir: style.direction,
    windowHeight: innerHeight,
  };
}

/** Calls back on whatever commonly changes the look: an attribute above the element, a stylesheet, the system's theme. */
export function followLook(element: HTMLElement, onChange: () => void, signal: AbortSignal): void {
  const observer = new MutationObserver(onChange);
  for (const each of [element, ...ancestors(element)])
    if (each instanceof Element) observer.observe(each, { attributes: true });
  observer.observe(document.head, { childList: true, characterData: true, subtree: true });
  signal.addEventListener("abort", () => observer.disconnect());
  for (const type of ["load", "transitionend"])
    document.addEventListener(type, onChange, { capture: true, signal });
  window.addEventListener("resize", onChange, { signal });
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", onChange, { signal });
}

/** Gives the rules of the page's web fonts that the look names, with their files in them, now and as more load. */
export function followFonts(look: () => Look, onRules: (rules: string) => void, signal: AbortSignal): void {
  let known = "";
  async function send(): Promise<void> {
    const named = Object.values(look().body).join().toLowerCase();
    const fonts = [...document.fonts].filter(
      ({ family, status }) =>
        status === "loaded" && named.includes(family.replace(/["']/g, "").toLowerCase()),
    );
    const key = fonts
      .map(({ family, weight, style, unicodeRange }) => family + weight + style + unicodeRange)
      .join();
    if (key === known) return;
    known = key;
    const { rulesFor } = await importChunk("fonts", import("../../../export/fonts.js"));
    onRules((await rulesFor(fonts)).join("\n"));
  }
  const update = (): void => void send().catch(console.warn);
  document.fonts.addEventListener("loadingdone", update, { signal });
  // The page may have no text of its own in that font.
  document.fonts.load(`1em ${look().body["font-family"]}`).then(update, update);
}
