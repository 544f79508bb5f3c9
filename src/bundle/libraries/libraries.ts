// Decides how each library ships: as the members that are used, as a whole module, or as its own script.

import { parse } from "acorn";
import { posix as paths } from "node:path";
import { NotebookError } from "../../shared/error.js";
import { once } from "../../shared/once.js";
import type { Specifier } from "../../library/npm/specifier.js";
import { type Node, within } from "../../analysis/syntax.js";
import type { Packages } from "../../store/packages.js";
import type { Asset } from "../assets/asset.js";
import { type Probe, probe } from "../bundler/probe.js";
import { npmSpecifierOf } from "../../library/npm/cdn-urls.js";
import { type Found, type PackageFinder, assetOf, labelOf, scriptOf } from "./package-finder.js";

/** One library, however many specifiers lead to it. */
export interface Library {
  label: string;
  /** Set if it ships as a classic script, or as a plain file. */
  asset?: Asset | undefined;
  /** For a script: what it asks `require` for. */
  dependencies: Map<string, Library>;
  /** Set if it ships as an ES module. */
  file?: string | undefined;
  /** Of that module, all that is kept. */
  members?: Set<string> | undefined;
  /** For d3, whose entry only gathers other packages: the file to take each member from. */
  origins?: Map<string, string> | undefined;
}

export interface Want {
  /** Several are merged, so each has only some of the members. */
  specifiers: Specifier[];
  how: "require" | "import" | "url";
  /** Absent if all may be used. */
  members?: Set<string> | undefined;
  /** The dependencies that the caller supplies. */
  aliased?: string[] | undefined;
  /** The lock's name for the notebook that asks. */
  by: string;
}

/** Their scripts bring a stylesheet along, and their modules do not. */
const ONLY_WHOLE = new Set(["@observablehq/inputs"]);

const probes = new WeakMap<Packages, Map<string, Promise<Probe>>>();

export class Libraries {
  /** A script's dependencies that could not be had. It may never ask for them. */
  readonly missing: string[] = [];

  readonly #packages: Packages;
  readonly #finder: PackageFinder;
  readonly #all = new Map<string, Library>();
  readonly #mayTransition: boolean;

  /** `code` is all that will run. */
  constructor(packages: Packages, finder: PackageFinder, code: string) {
    this.#mayTransition = /transition|interrupt/.test(code);
    this.#packages = packages;
    this.#finder = finder;
  }

  get all(): Library[] {
    return [...this.#all.values()];
  }

  /** A library for each specifier, or nothing for one that is left to the page. A later want may make it ship more. */
  async add(want: Want): Promise<(Library | undefined)[]> {
    const found = await Promise.all(
      want.specifiers.map((specifier) => this.#finder.find(specifier, want.by)),
    );
    const modules = want.members?.size && want.how !== "url" && (await this.#modulesWith(found, want));
    const libraries: (Library | undefined)[] = [];
    for (const [i, each] of found.entries()) {
      const library = each && this.#libraryFor(each, want.how);
      libraries.push(library);
      if (!library) continue;
      if (!modules) await this.#shipWhole(library, each, want);
      else if (library.members || (!library.asset && !library.file)) {
        const { file, names, origins } = modules[i]!;
        const members = [...want.members!].filter((name) => names!.has(name));
        const isD3 = each.package.manifest.name === "d3";
        // Importing it is what gives selections their `transition` and `interrupt`.
        if (isD3 && this.#mayTransition) members.push("transition");
        Object.assign(library, {
          file,
          members: new Set([...(library.members ?? []), ...members]),
          origins: isD3 ? origins : undefined,
        });
      }
    }
    return libraries;
  }

  /** A script that is not from npm. */
  async addScript(asset: Asset, want: Pick<Want, "by" | "aliased">): Promise<Library> {
    const library = this.#all.get(asset.name) ?? { label: asset.label, asset, dependencies: new Map() };
    this.#all.set(asset.name, library);
    await this.#addDependencies(library, dependenciesOf(asset) ?? [], undefined, want);
    return library;
  }

  #libraryFor(found: Found, how: Want["how"]): Library {
    const isModule = how === "import" || (found.isModule && how !== "url");
    const key = `${isModule ? "module" : "file"} ${found.package.folder}/${isModule ? (found.path ?? "") : scriptOf(found)}`;
    return (
      this.#all.get(key) ?? this.#all.set(key, { label: labelOf(found), dependencies: new Map() }).get(key)!
    );
  }

  /** The ES modules that between them export every member, if there are such. */
  async #modulesWith(found: (Found | undefined)[], { members, how }: Want): Promise<Probe[] | undefined> {
    const modules: Probe[] = [];
    for (const each of found) {
      const isModule = how === "import" || each?.isModule;
      const { name, module, exports, type } = each?.package.manifest ?? {};
      if (
        !each ||
        (!isModule && (!each.isMain || ONLY_WHOLE.has(name!) || !(module || exports || type === "module")))
      )
        return undefined;
      const probed = await this.#probe(each, isModule ? each.path : undefined).catch(
        (error: NotebookError) => {
          // Its script may do, though its source needs something that cannot be had.
          if (isModule || error.code === "setup") throw error;
        },
      );
      if (!probed?.names || probed.hasStyles) return undefined;
      modules.push(probed);
    }
    const isExported = (name: string): boolean =>
      (how === "import" || name !== "default") && modules.some(({ names }) => names!.has(name));
    return [...members!].every(isExported) ? modules : undefined;
  }

  async #shipWhole(
    library: Library,
    found: Found,
    want: Pick<Want, "how" | "by" | "aliased">,
  ): Promise<void> {
    if (library.asset || (library.file && !library.members)) return;
    const asset =
      want.how === "import" || (found.isModule && want.how !== "url") ? undefined : await assetOf(found);
    const dependencies = asset?.name.endsWith(".js") ? dependenciesOf(asset) : [];
    if (asset && (dependencies || want.how === "url")) {
      Object.assign(library, { asset, file: undefined, members: undefined });
      if (want.how !== "url") await this.#addDependencies(library, dependencies ?? [], found, want);
    } else {
      Object.assign(library, {
        file: (await this.#probe(found, asset ? scriptOf(found) : found.path)).file,
        members: undefined,
      });
    }
  }

  async #addDependencies(
    library: Library,
    names: string[],
    asker: Found | undefined,
    { by, aliased }: Pick<Want, "by" | "aliased">,
  ): Promise<void> {
    for (const name of names.filter((each) => !["exports", "module", ...(aliased ?? [])].includes(each))) {
      try {
        const found = await this.#findDependency(name, asker, asker ? labelOf(asker) : by);
        if (!found) continue;
        const dependency = this.#libraryFor(found, "require");
        library.dependencies.set(name, dependency);
        await this.#shipWhole(dependency, found, { how: "require", by, aliased });
      } catch (error) {
        if (!(error instanceof NotebookError) || error.code === "setup") throw error;
        library.dependencies.delete(name);
        this.missing.push(`${library.label} asks for "${name}": ${error.message}`);
      }
    }
  }

  async #findDependency(name: string, asker: Found | undefined, by: string): Promise<Found | undefined> {
    const path = asker && /^\.\.?\//.test(name) && paths.join(paths.dirname(scriptOf(asker)), name);
    if (path) return { ...asker, path, isMain: false };
    const specifier = npmSpecifierOf(name);
    if (!specifier) throw new NotebookError("load", "It is not a package.");
    const { dependencies, peerDependencies } = asker?.package.manifest ?? {};
    const version = specifier.version ?? dependencies?.[specifier.name] ?? peerDependencies?.[specifier.name];
    return this.#finder.find({ ...specifier, version }, by);
  }

  #probe({ package: found }: Found, path: string | undefined): Promise<Probe> {
    const known = probes.get(this.#packages) ?? probes.set(this.#packages, new Map()).get(this.#packages)!;
    return once(known, `${found.folder}/${path ?? ""}`, () => probe(this.#packages, found, path));
  }
}

/** What a classic script passes to `define`. Nothing, if it is an ES module. */
export function dependenciesOf({ bytes }: Asset): string[] | undefined {
  let program: Node;
  try {
    program = parse(Buffer.from(bytes).toString(), {
      ecmaVersion: "latest",
      allowReturnOutsideFunction: true,
    });
  } catch {
    return undefined;
  }
  for (const node of within(program)) {
    if (node.type !== "CallExpression" || node.callee.type !== "Identifier" || node.callee.name !== "define")
      continue;
    const list = node.arguments.find((arg) => arg.type === "ArrayExpression");
    return list?.elements.flatMap((item) => (item?.type === "Literal" ? String(item.value) : [])) ?? [];
  }
  return [];
}
