// The files of notebooks, and of the modules beside them, with the address that each has on the page.

import { isRemote } from "../shared/url.js";
import { sourceFormatOf } from "../formats/source/formats.js";
import { Syntax } from "../analysis/syntax.js";
import type { Files } from "../store/files.js";
import { joined } from "./addresses.js";
import { type Finding, moduleAt } from "./libraries.js";

export class PageModules {
  readonly #files: Files;
  /** By the URL that we read it at. */
  readonly #addresses = new Map<string, string>();

  constructor(files: Files) {
    this.#files = files;
  }

  /** Nothing, for a file that has not been added. */
  addressOf(url: string): string | undefined {
    return this.#addresses.get(url);
  }

  /** A file and all that it imports at its top, which a browser fetches whether or not a cell needs it. */
  async add(url: string, address: string): Promise<Finding[]> {
    if (this.#addresses.has(url)) return [];
    this.#addresses.set(url, address);
    const read = await this.#files.read("notebooks", url);
    const base = read.url !== url && address === url ? read.url : address;
    this.#addresses.set(read.url, base);
    const text = new TextDecoder().decode(read.bytes);
    if (sourceFormatOf(read.url, text)) return [{ href: address, kind: "fetch" }];

    const found: Finding[] = [{ href: address, kind: "module" }];
    for (const node of new Syntax(text, this.#files.labelOf(url)).program.body) {
      const specifier = "source" in node && node.source?.value;
      if (typeof specifier !== "string") continue;
      if ("attributes" in node && node.attributes.length > 0) found.push(`${specifier}, which is no script`);
      else found.push(...(await this.imported(specifier, read.url, true)));
    }
    return found;
  }

  /** What an import in the file at `from` fetches. Another host's module is read only if it `mayBeNotebook`. */
  async imported(specifier: string, from: string, mayBeNotebook = false): Promise<Finding[]> {
    if (/^(?:data|blob):/.test(specifier)) return [];
    if (!isRemote(specifier) && !/^\.{0,2}\//.test(specifier))
      return [`${specifier}, which only the page's import map can find`];
    const address = joined(specifier, this.#addresses.get(from)!);
    if (!mayBeNotebook && !specifier.startsWith(".")) return moduleAt(address, specifier);
    try {
      return await this.add(this.#files.notebookUrl(specifier, from), address);
    } catch (error) {
      return [`${specifier} (${(error as Error).message.replace(/\.$/, "")})`];
    }
  }
}
