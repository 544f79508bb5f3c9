// The requests that a page's `require` makes of the CDN. The page's own code finds them, with the registry for a CDN.

import { messageOf } from "../shared/error.js";
import { once } from "../shared/once.js";
import { modulesAt } from "../library/npm/import.js";
import type { Library } from "../library/library.js";
import { DEFAULT_CDN, locate } from "../library/npm/locate.js";
import type { Manifest } from "../library/npm/manifest.js";
import { npmSpecifierOf } from "../library/npm/cdn-urls.js";
import { parseSpecifier } from "../library/npm/specifier.js";
import type { Opened } from "../analysis/open.js";
import type { Store } from "../store/store.js";
import { dependenciesOf } from "../bundle/libraries/libraries.js";
import { type Found, PackageFinder, assetOf } from "../bundle/libraries/package-finder.js";
import type { Wanted } from "./fetches.js";
import type { Preload } from "./markup.js";

/** Stands for the page's own `cdn`, which may be relative to an address that is not known. */
const OWN_CDN = "https://cdn.invalid/";

/** A preload, or the words for what has none. */
export type Finding = Preload | string;

export class CdnLibraries {
  readonly #cdn: string | undefined;
  readonly #options: Library["options"];
  readonly #finder: PackageFinder;
  readonly #by: string;
  readonly #dependencies = new Map<string, Promise<string[]>>();
  /** The range that led to each version, so that the registry is not asked for that again. */
  readonly #ranges = new Map<string, string>();

  constructor(store: Store, { replacements, name }: Opened, cdn: string | undefined) {
    this.#cdn = cdn?.replace(/\/?$/, "/");
    this.#options = { cdn: cdn && OWN_CDN };
    this.#finder = new PackageFinder(store.packages, replacements);
    this.#by = name;
  }

  /** A script, those that it asks for, and the manifests on the way to them. */
  async required({
    specifier,
    aliased = [],
    dependencies,
  }: Wanted & { kind: "library" }): Promise<Finding[]> {
    const seen = new Set<string>();
    const visit = async (text: string, asker?: string): Promise<Finding[]> => {
      const found: Finding[] = [];
      let lacking = text;
      try {
        const url = await this.#locate(text, asker, found);
        if (seen.size === seen.add(url).size) return found;
        if (/(?:\.mjs|\/\+esm)$/.test(url)) return [...found, ...moduleAt(this.#onPage(url), text)];
        found.push({ href: this.#onPage(url), kind: "script" });
        lacking = `the scripts that ${text} may ask for`;
        const names =
          dependencies ?? (await once(this.#dependencies, url, () => this.#readDependencies(url)));
        const asked = names.filter((name) => !["exports", "module", ...aliased].includes(name));
        return [...found, ...(await Promise.all(asked.map((name) => visit(name, url)))).flat()];
      } catch (error) {
        return [...found, `${lacking} (${messageOf(error).replace(/\.$/, "")})`];
      }
    };
    return visit(specifier);
  }

  /** A stylesheet or data, of a package that is pinned. */
  async file(specifier: string): Promise<Finding[]> {
    const href = this.#onPage(await this.#locate(specifier, undefined, []));
    return [{ href, kind: specifier.endsWith(".css") ? "style" : "fetch" }];
  }

  /** Where a source cell's import of a package or a URL leads. */
  imported(specifier: string): string {
    return this.#onPage(modulesAt({ options: this.#options } as Library).meta.resolve(specifier));
  }

  async #locate(specifier: string, asker: string | undefined, found: Finding[]): Promise<string> {
    if (!asker && /^\.{0,2}\//.test(specifier)) return specifier;
    const read = async (folder: string): Promise<Manifest> => {
      found.push({ href: this.#onPage(`${folder}package.json`), kind: "fetch" });
      return (await this.#find(folder)).package.manifest;
    };
    return (await locate(this.#options, specifier, asker, read)).url!;
  }

  async #readDependencies(url: string): Promise<string[]> {
    return dependenciesOf(await assetOf(await this.#find(url))) ?? [];
  }

  async #find(url: string): Promise<Found> {
    const cdn = [OWN_CDN, DEFAULT_CDN].find((each) => url.startsWith(each));
    const specifier = cdn ? parseSpecifier(url.slice(cdn.length)) : npmSpecifierOf(url);
    if (!specifier) throw new Error("it is not from npm");
    const { name, version, path } = specifier;
    const range = this.#ranges.get(`${name}@${version}`) ?? version;
    const found = (await this.#finder.find({ name, version: range, path: path || undefined }, this.#by))!;
    this.#ranges.set(`${name}@${found.package.manifest.version}`, range ?? "latest");
    return found;
  }

  #onPage(url: string): string {
    return url.startsWith(OWN_CDN) ? this.#cdn! + url.slice(OWN_CDN.length) : url;
  }
}

/** A CDN makes a package's modules as it sees fit, so no registry tells what they import. */
export const moduleAt = (href: string, specifier: string): Finding[] => [
  { href, kind: "module" },
  `the modules that ${specifier} may import`,
];
