// A document's addresses, made relative to the document itself. A cell's `FileAttachment` knows no other base.

import { once } from "../../shared/once.js";
import type { Surroundings } from "../source/format.js";
import { rootsAbove } from "./roots.js";

const IN_CODE =
  /(\b(?:FileAttachment|import\.meta\.resolve)\(\s*(["'`]))((?![a-z][\w+.-]*:|\/\/)[^"'`$\\\n]+)(?=\2)/gi;
const IN_MARKUP = /(\s(?:src|poster)=(["'])|<link\b[^<>]*?\shref=(?=["']).)(\/(?!\/)[^"'<>\s]+)/gi;

export const isLocal = (specifier: string): boolean => /^\.{0,2}\/(?!\/)/.test(specifier);

/** The way from a file to another, as `./x` or `../x`. */
export function wayTo(url: string, from: string): string {
  const [target, base] = [new URL(url), new URL("./", from)];
  const [to, here] = [target.pathname.split("/"), base.pathname.split("/").slice(0, -1)];
  const shared = here.findIndex((part, i) => part !== to[i] || i === to.length - 1);
  const common = shared < 0 ? here.length : shared;
  return ("../".repeat(here.length - common) || "./") + to.slice(common).join("/") + target.search;
}

export class Addresses {
  readonly #around: Surroundings;
  readonly #found = new Map<string, Promise<string>>();
  #root: string | undefined;

  constructor(around: Surroundings) {
    this.#around = around;
  }

  /** `/x` is in the project's root, which a URL does not tell, so each folder that it may be is tried. */
  async urlOf(path: string, from = this.#around.url): Promise<string> {
    return path.startsWith("/")
      ? once(this.#found, path, () => this.#search(`.${path}`))
      : new URL(path, from).href;
  }

  /** Returns the function that mends the attachments in any part of this code. `from` is the file that it is in. */
  async forCode(text: string, from = this.#around.url): Promise<(part: string) => string> {
    const paths = Array.from(text.matchAll(IN_CODE), (match) => match[3]!);
    const ways = await this.#ways(
      paths.filter((path) => path.startsWith("/") || from !== this.#around.url),
      from,
    );
    return (part) =>
      part.replace(IN_CODE, (_, start: string, _quote, path: string) => start + (ways.get(path) ?? path));
  }

  async inMarkup(html: string): Promise<string> {
    const ways = await this.#ways(
      Array.from(html.matchAll(IN_MARKUP), (match) => match[3]!),
      this.#around.url,
    );
    return html.replace(IN_MARKUP, (_, start: string, _quote, path: string) => start + ways.get(path)!);
  }

  async #ways(paths: string[], from: string): Promise<Map<string, string>> {
    const ways = new Map<string, string>();
    for (const path of paths) ways.set(path, wayTo(await this.urlOf(path, from), this.#around.url));
    return ways;
  }

  async #search(path: string): Promise<string> {
    if (this.#root) return new URL(path, this.#root).href;
    const roots = rootsAbove(this.#around.url);
    for (const root of roots)
      if (await this.#around.has(new URL(path, root).href)) return new URL(path, (this.#root = root)).href;
    // It may be a data loader's, or missing. Whoever reads it will say.
    return new URL(path, roots[0]).href;
  }
}
