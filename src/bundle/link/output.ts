// The modules that a build makes up, by id.

import type { NotebookFile } from "../../analysis/model.js";
import { type Asset } from "../assets/asset.js";
import type { Library } from "../libraries/libraries.js";

/** A string is the id of a module. */
export type Shipped = string | Asset | Library;

export class Output {
  /** JavaScript by id. */
  readonly modules = new Map<string, string>();
  /** By the id of the module that exports its URL. */
  readonly assets = new Map<string, Asset>();
  /** The libraries that ship as modules, by id. */
  readonly libraries = new Map<string, Library>();

  readonly #prefix: string;
  readonly #ids = new Map<unknown, string>();
  readonly #shipped = new Map<string, Shipped>();
  readonly #taken = new Set<string>();

  constructor(prefix: string) {
    this.#prefix = prefix;
  }

  /** The same id for the same thing. It ends in `.js`, or a bundler's other plugins would take it for what it was. */
  idOf(thing: unknown, label: string): string {
    if (this.#ids.has(thing)) return this.#ids.get(thing)!;
    const stem =
      label
        .replace(/[?#].*/, "")
        .replace(/^.*\/(?=.)|\.\w+$/g, "")
        .replace(/[^\w@-]+/g, "_") || "module";
    let name = stem;
    for (let n = 2; this.#taken.has(name); n++) name = `${stem}-${n}`;
    this.#taken.add(name);
    return this.#ids.set(thing, `${this.#prefix}${name}.js`).get(thing)!;
  }

  /** The id of a module whose default export is the asset's URL. */
  assetId(asset: Asset): string {
    const id = this.idOf(`asset ${asset.name}`, `${asset.name.replaceAll(".", "_")}.js`);
    const earlier = this.assets.get(id);
    const isAwaited = Boolean(asset.isAwaited) && (earlier?.isAwaited ?? true);
    this.assets.set(id, { ...asset, preload: asset.preload ?? earlier?.preload, isAwaited });
    return id;
  }

  /** Records what stands for an address or a specifier in a file or, without a file, for one that `require` is given. */
  ship(file: NotebookFile | undefined, text: string, thing: Shipped | undefined): void {
    if (thing) this.#shipped.set(`${file?.url} ${text}`, thing);
  }

  shippedFor(file: NotebookFile | undefined, text: string): Shipped | undefined {
    return this.#shipped.get(`${file?.url} ${text}`);
  }

  libraryId(library: Library): string {
    const id = this.idOf(library, `${library.label.replace(/(?<=.)@.*/, "")}.js`);
    this.libraries.set(id, library);
    return id;
  }
}

/** Gathers a module's imports of URLs. They go at its end, where they move no line. */
export class UrlImports {
  readonly #output: Output;
  readonly #names = new Map<string, string>();

  constructor(output: Output) {
    this.#output = output;
  }

  /** An expression for the asset's URL. */
  nameOf(asset: Asset): string {
    const id = this.#output.assetId(asset);
    return this.#names.get(id) ?? this.#names.set(id, `$nb_url${this.#names.size}`).get(id)!;
  }

  toString(): string {
    return Array.from(this.#names, ([id, name]) => `\nimport ${name} from ${JSON.stringify(id)};`).join("");
  }
}
