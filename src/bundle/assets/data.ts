// Attachments, and data at an address, as assets.

import { isRemote } from "../../shared/url.js";
import type { Opened } from "../../analysis/open.js";
import type { Files } from "../../store/files.js";
import type { Replacements } from "../../store/replacements.js";
import type { Read } from "../../store/remote.js";
import { type Asset, createAsset } from "./asset.js";
import { type PackageFinder, assetOf } from "../libraries/package-finder.js";

export class Data {
  readonly #files: Files;
  readonly #finder: PackageFinder;
  readonly #replacements: Replacements;

  constructor({ files, replacements }: Opened, finder: PackageFinder) {
    this.#files = files;
    this.#finder = finder;
    this.#replacements = replacements;
  }

  /** Nothing, for an address that the user leaves to the page. `from` is the URL of the file that has it. */
  async read(address: string, from: string): Promise<Read | undefined> {
    const base = address.startsWith("//") ? "https://host/" : from;
    const diverted = this.#replacements.forAddress(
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
    const inNpm = isRemote(address) && this.#replacements.packageOf(address);
    if (inNpm) {
      const found = await this.#finder.find(inNpm, this.#files.keyOf(from));
      return found && assetOf(found);
    }
    const read = await this.read(address, from);
    return read && createAsset(name ?? address, read.bytes, type ?? read.type);
  }
}
