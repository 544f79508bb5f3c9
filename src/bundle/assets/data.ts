// Attachments, and data at an address, as assets.

import type { Choice } from "../../store/options.js";
import type { Files } from "../../store/files.js";
import { UrlPatterns, isRemote } from "../../store/replacements.js";
import type { Read } from "../../store/remote.js";
import { type Asset, createAsset } from "./asset.js";
import { npmSpecifierOf } from "../../library/npm/cdn-urls.js";
import { type PackageFinder, assetOf } from "../libraries/package-finder.js";

export class Data {
  readonly #files: Files;
  readonly #finder: PackageFinder;
  readonly #urls: UrlPatterns;

  constructor(files: Files, finder: PackageFinder, urls: Choice["urls"] = {}) {
    this.#files = files;
    this.#finder = finder;
    this.#urls = new UrlPatterns(urls);
  }

  /** The keys of `urls` and `libraries` that have matched something. */
  get matched(): string[] {
    return [...this.#urls.matched, ...this.#finder.matched];
  }

  /** Whether the user has mapped or excluded it as a URL. A package that is left to the page is the finder's to leave. */
  isDiverted(address: string): boolean {
    const diverted = this.#urls.divert(address);
    return diverted === false ? isRemote(address) : diverted !== undefined;
  }

  isLeft(url: string): boolean {
    return this.#urls.divert(url) === false;
  }

  /** Nothing, for an address that the user leaves to the page. `from` is the URL of the file that has it. */
  async read(address: string, from: string): Promise<Read | undefined> {
    const base = address.startsWith("//") ? "https://host/" : from;
    const diverted = this.#urls.divert(
      address,
      URL.canParse(address, base) ? new URL(address, base).href : address,
    );
    if (diverted === false) return undefined;
    const url = diverted ?? this.#files.resolve(address, base);
    const read = await this.#files.read("data", url, Boolean(diverted));
    this.#files.note("data", url, from);
    return read;
  }

  /** `name` and `type` are an attachment's own. */
  async asset(address: string, from: string, name?: string, type?: string): Promise<Asset | undefined> {
    const inNpm = isRemote(address) && !this.isDiverted(address) && npmSpecifierOf(address);
    if (inNpm) {
      const found = await this.#finder.find(inNpm, this.#files.keyOf(from));
      return found && assetOf(found);
    }
    const read = await this.read(address, from);
    return read && createAsset(name ?? address, read.bytes, type ?? read.type);
  }
}
