// Puts the page's web fonts into an SVG whose text is set in them.

import { split, unquote, urlOf } from "./css-values.js";
import { create } from "./markup.js";
import { dataUrlOf } from "./references.js";
import type { Warnings } from "./warnings.js";

/** Only those that the page has had a use for, which spares the other weights and scripts of a family. */
export const loadedFonts = (): FontFace[] => [...document.fonts].filter(({ status }) => status === "loaded");

const familyOf = (name: string): string => unquote(name).toLowerCase();

/** What tells one face from another, spelled the same for a rule and for the font that the browser made of it. */
function keyOf([family = "", weight, style, range]: string[]): string {
  const WEIGHTS: Record<string, string> = { "": "400", auto: "400", normal: "400", bold: "700" };
  const codes = (range || "U+0-10FFFF").match(/[\da-f]+/gi)!.map((code) => parseInt(code, 16));
  return [
    familyOf(family),
    WEIGHTS[weight!] ?? weight,
    /^(?:|auto)$/.test(style!) ? "normal" : style,
    codes,
  ].join();
}

export async function includeFonts(svg: SVGSVGElement, { lose }: Warnings): Promise<void> {
  const loaded = loadedFonts();
  if (loaded.length === 0) return;
  const families = new Set(
    [svg, ...svg.querySelectorAll<SVGElement>("[font-family], [style*=font]")].flatMap((element) =>
      split(
        `${element.getAttribute("font-family") ?? ""},${element.style.fontFamily}`.replaceAll("'", '"'),
        ",",
      ).map(familyOf),
    ),
  );
  const used = loaded.filter(({ family }) => families.has(familyOf(family)));
  if (used.length === 0 || !svg.querySelector("text, foreignObject")) return;

  const rules = await rulesFor(used);
  for (const { family } of used.filter((_, i) => !rules[i]))
    lose(`does not hold the font "${unquote(family)}", which no readable stylesheet and file give`);
  if (rules.some(Boolean)) svg.prepend(create("style", {}, [...new Set(rules)].join("\n")));
}

/** For each font, a rule that has its file in it. Empty, if that cannot be had. */
export async function rulesFor(fonts: FontFace[]): Promise<string[]> {
  const found = await Promise.all(
    [...document.styleSheets, ...document.adoptedStyleSheets].map((sheet) => facesIn(sheet, sheet.href)),
  );
  const declared = new Map(found.flat().map((face) => [face.key, face]));
  return Promise.all(
    fonts.map(async (font) => {
      const face = declared.get(keyOf([font.family, font.weight, font.style, font.unicodeRange]));
      return (face && (await embedded(face))) ?? "";
    }),
  );
}

interface Face {
  key: string;
  style: CSSStyleDeclaration;
  /** What its addresses are relative to. */
  base: string;
}

async function facesIn(parent: CSSStyleSheet | CSSGroupingRule, href: string | null): Promise<Face[]> {
  const base = href ?? document.baseURI;
  const found = Array.from(await rulesIn(parent, base), async (rule): Promise<Face[]> => {
    if (rule instanceof CSSImportRule)
      return rule.styleSheet ? facesIn(rule.styleSheet, rule.styleSheet.href) : [];
    if (rule instanceof CSSGroupingRule) return facesIn(rule, base);
    if (!(rule instanceof CSSFontFaceRule)) return [];
    const { style } = rule;
    const names = ["font-family", "font-weight", "font-style", "unicode-range"];
    return [{ key: keyOf(names.map((name) => style.getPropertyValue(name))), style, base }];
  });
  return (await Promise.all(found)).flat();
}

/** A stylesheet from another origin keeps its rules to itself, though its server may let us fetch them. */
async function rulesIn(parent: CSSStyleSheet | CSSGroupingRule, href: string): Promise<Iterable<CSSRule>> {
  try {
    return parent.cssRules;
  } catch {
    const text = await fetch(href)
      .then((response) => response.text())
      .catch(() => "");
    return (await new CSSStyleSheet().replace(text)).cssRules;
  }
}

async function embedded({ style, base }: Face): Promise<string | undefined> {
  const sources = split(style.getPropertyValue("src"), ",");
  for (const source of sources) {
    const url = /format\("?(?:embedded-opentype|svg)/.test(source) ? undefined : urlOf(source);
    const content = url && (url.startsWith("data:") ? url : await dataUrlOf(new URL(url, base).href));
    if (!content) continue;
    const others = [...style].filter((name) => name !== "src" && name !== "font-display");
    const descriptors = others.map((name) => `${name}: ${style.getPropertyValue(name)};`);
    return `@font-face { ${descriptors.join(" ")} src: url("${content}"); }`;
  }
  return undefined;
}
