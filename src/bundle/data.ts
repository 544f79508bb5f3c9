// Attachments, and data at an address, as assets.

import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Choice } from "../store/options.js";
import type { Files } from "../store/files.js";
import type { Read } from "../store/remote.js";
import { type Asset, createAsset } from "./assets.js";
import { npmSpecifierOf } from "./npm-urls.js";
import { type Shelf, assetOf } from "./shelf.js";

export class Data {
  readonly #files: Files;
  readonly #shelf: Shelf;
  readonly #urls: [string, string | false][];

  constructor(files: Files, shelf: Shelf, urls: Choice["urls"] = {}) {
    this.#files = files;
    this.#shelf = shelf;
    this.#urls = Object.entries(urls).sort(([a], [b]) => b.length - a.length);
  }

  /** Whether the user has mapped or excluded it. */
  isDiverted(address: string): boolean {
    return this.#divert(address) !== undefined;
  }

  /** Nothing, for an address that the user leaves to the page. `from` is the URL of the file that has it. */
  async read(address: string, from: string): Promise<Read | undefined> {
    const diverted = this.#divert(address);
    if (diverted === false) return undefined;
    const url = diverted ?? this.#files.resolve(address, address.startsWith("//") ? "https://host/" : from);
    const read = await this.#files.read("data", url, Boolean(diverted));
    this.#files.note("data", url, from);
    return read;
  }

  /** `name` and `type` are an attachment's own. */
  async asset(address: string, from: string, name?: string, type?: string): Promise<Asset | undefined> {
    const inNpm = /^(?:https?:)?\/\//.test(address) && !this.isDiverted(address) && npmSpecifierOf(address);
    if (inNpm) {
      const found = await this.#shelf.find(inNpm, this.#files.keyOf(from));
      return found && assetOf(found);
    }
    const read = await this.read(address, from);
    return read && createAsset(name ?? address, read.bytes, type ?? read.type);
  }

  #divert(address: string): string | false | undefined {
    const matches = (key: string): boolean =>
      key === address || (/[/*]$/.test(key) && address.startsWith(key.replace(/\*$/, "")));
    const [key, to] = this.#urls.find(([each]) => matches(each)) ?? [];
    if (!to) return to === false ? false : undefined;
    const rest = key === address ? "" : address.slice(key!.replace(/\*$/, "").length);
    if (/^https?:/.test(to)) return to + rest;
    // The rest is the notebook's to write, and must not lead out of the user's folder.
    return pathToFileURL(rest ? join(to, join("/", decodeURIComponent(rest.replace(/[?#].*/, "")))) : to)
      .href;
  }
}
