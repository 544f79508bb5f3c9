// For `--module`: a file that is inside a JavaScript module, which every bundler and every server can carry. This runs in the page.

import { type Script, runScript } from "../../library/npm/amd.js";
import { readDataUrl } from "../../library/download.js";
import type { PackedFile } from "../../library/options.js";

type Load<T> = () => Promise<{ default: T }>;

export function packedFile(name: string, load?: Load<string>): PackedFile {
  const url = async (): Promise<string> => {
    if (load) return (await load()).default;
    throw new Error(`This build can run ${name}, and has no URL for it. Write require.resolve in the cell.`);
  };
  return { toString: () => name, then: (resolve, reject) => url().then(resolve, reject) };
}

export function packedScript(name: string, script: Load<Script>, load?: Load<string>): PackedFile {
  return Object.assign(packedFile(name, load), {
    run: async () => runScript((await script()).default, name),
  });
}

/** Makes the variables at the top of a script into globals, as they would be had it run by itself. */
export function shareGlobals(variables: Record<string, unknown>): void {
  for (const [name, accessors] of Object.entries(Object.getOwnPropertyDescriptors(variables))) {
    variables[name] ??= Reflect.get(globalThis, name);
    Reflect.defineProperty(globalThis, name, accessors);
  }
}

/** A content security policy would refuse `data:` for the stylesheet and its fonts, so neither is loaded by URL. */
export function packedStylesheet(name: string, load: Load<string>): PackedFile {
  const file = packedFile(name, load);
  async function run(): Promise<undefined> {
    if (!document.adoptedStyleSheets) return;
    const sheet = new CSSStyleSheet();
    sheet.replaceSync(new TextDecoder().decode(readDataUrl(await file)!.bytes));
    for (const [index, rule] of [...[...sheet.cssRules].entries()].reverse())
      if (rule instanceof CSSFontFaceRule && addFont(rule.style)) sheet.deleteRule(index);
    document.adoptedStyleSheets = [...document.adoptedStyleSheets, sheet];
  }
  return Object.assign(file, { run });
}

function addFont(rule: CSSStyleDeclaration): boolean {
  const [source, family, style, weight, stretch, unicodeRange] = [
    "src",
    "font-family",
    "font-style",
    "font-weight",
    "font-stretch",
    "unicode-range",
  ].map((descriptor) => rule.getPropertyValue(descriptor) || undefined);
  const font = readDataUrl(/data:[^")]+/.exec(source ?? "")?.[0] ?? "");
  if (!font || !family) return false;
  const descriptors = { style, weight, stretch, unicodeRange };
  document.fonts.add(new FontFace(family.replace(/^"|"$/g, ""), font.bytes, descriptors));
  return true;
}
