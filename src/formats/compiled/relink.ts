// A browser remembers a failed import for the life of the page, and a module's imports cannot be redirected from outside.
// So a notebook that missed a sibling is run from copies of its modules, which import each other. So is one in an archive.

import { messageOf } from "../../shared/error.js";
import { fetchOk } from "../../library/download.js";
import { once } from "../../shared/once.js";

export const STATIC_IMPORT =
  /(?:^|[;\n])\s*(?:import|export)\s*(?:[\w$*{},\s]+?from\s*)?["']((?:\.{0,2}\/|https?:)[^"'\n]+)["']/g;
/** Version 4's import of a notebook. */
const LAZY_IMPORT = /(\.module\(\s*\(\s*await )import\(/g;

interface Copy {
  nbEmbedLink(load: (specifier: string) => Promise<unknown>): void;
}

/** Imports a fresh copy of a module and of all that it imports. It needs `blob:` in a content security policy. */
export function importCopy(entry: string, read = fetchText): Promise<unknown> {
  const texts = new Map<string, Promise<[text: string, base: string]>>();
  const copies = new Map<string, { address: string; base: string }>();

  async function copy(url: string, importers: string[]): Promise<string> {
    if (importers.includes(url)) throw new Error(`${url} imports itself`);
    const [original, base] = await once(texts, url, () => read(url));
    let text = original;
    for (const [statement, specifier] of original.matchAll(STATIC_IMPORT)) {
      const imported = new URL(specifier!, base).href;
      // Another origin's is a library, and what cannot be fetched may be prose that shows an import.
      if (new URL(imported).origin !== new URL(base).origin) continue;
      const address = await copy(imported, [...importers, url]).catch(() => specifier!);
      text = text.replace(statement, () => statement.replace(specifier!, address));
    }
    text = text
      .replaceAll("import.meta.url", () => JSON.stringify(base))
      .replace(LAZY_IMPORT, "$1nbEmbedImport(")
      .replace(/\bimport\((["'])(\.{0,2}\/[^"']+)\1\)/g, (_, quote: string, path: string) => {
        return `import(${quote}${new URL(path, base).href}${quote})`;
      });
    text += "\n;let nbEmbedImport; export const nbEmbedLink = (load) => (nbEmbedImport = load);";
    if (!copies.has(url))
      copies.set(url, { base, address: URL.createObjectURL(new Blob([text], { type: "text/javascript" })) });
    return copies.get(url)!.address;
  }

  async function load(url: string): Promise<unknown> {
    const address = copies.get(url)?.address ?? (await copy(url, []));
    const module = await importAt(address);
    for (const { address, base } of [...copies.values()])
      (await importAt(address).catch(() => {}))?.nbEmbedLink((path) => load(new URL(path, base).href));
    return module;
  }

  return load(entry);
}

async function fetchText(url: string): Promise<[text: string, base: string]> {
  const response = await fetchOk(url).catch((cause: unknown) => {
    throw new Error(`${url}: ${messageOf(cause)}`, { cause });
  });
  return [await response.text(), response.url || url];
}

const importAt = (url: string): Promise<Copy> =>
  import(/* @vite-ignore */ /* webpackIgnore: true */ url) as Promise<Copy>;
