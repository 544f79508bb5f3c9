// Where an ejected page gets its libraries: from a CDN, or from copies beside it.

import { readFile } from "node:fs/promises";
import { NotebookError, messageOf } from "../shared/error.js";
import { DEFAULT_CDN } from "../library/npm/locate.js";
import { once } from "../shared/once.js";
import { type Specifier, isMainScript, parseSpecifier } from "../library/npm/specifier.js";
import type { Asset } from "../bundle/assets/asset.js";
import { Libraries, type Library } from "../bundle/libraries/libraries.js";
import { BROWSER, npmPlugin, plain } from "../bundle/bundler/npm-plugin.js";
import { type Probe, probe } from "../bundle/bundler/probe.js";
import { type Found, type PackageFinder, assetOf } from "../bundle/libraries/package-finder.js";
import { importBundler } from "../bundle/peers.js";
import type { Packages } from "../store/packages.js";
import type { Replacements } from "../store/replacements.js";
import type { Package } from "./builtins.js";
import { type Folder, encodePath } from "./folder.js";

const LIB = "lib";

interface Copy {
  probed: Probe;
  /** For CommonJS, whose exports cannot be listed: those that are imported. */
  members: Set<string>;
}

export interface Setting {
  packages: Packages;
  finder: PackageFinder;
  folder: Folder;
  replacements: Replacements;
  offline: boolean;
  /** The lock's name for the notebook. */
  by: string;
}

/** The same for every spelling of a package's main module. */
const pathOf = (wanted: Specifier): string =>
  isMainScript(wanted) && !/\b(?:esm?|module|mjs)\b/.test(wanted.path?.replace("+esm", "") ?? "")
    ? ""
    : `/${wanted.path!.replace(/\/\+esm$/, "")}`;

const textOf = ({ name, version }: Specifier): string => (version ? `${name}@${version}` : name);

export class ImportMap {
  readonly imports = new Map<string, string>();
  readonly stylesheets = new Set<string>();

  readonly #setting: Setting;
  readonly #scripts: Libraries;
  /** By package, version and path. */
  readonly #keys = new Map<string, Promise<string>>();
  readonly #probes = new Map<string, Promise<Probe>>();
  readonly #copies = new Map<string, Copy>();

  constructor(setting: Setting) {
    this.#setting = setting;
    this.#scripts = new Libraries(setting.packages, setting.finder, "");
  }

  /** Returns what to import it by. `url` is its address, if the notebook gave one. */
  async module(
    wanted: Specifier,
    { url, members = [] }: { url?: string | undefined; members?: Iterable<string> | undefined } = {},
  ): Promise<string> {
    const path = pathOf(wanted);
    const key = await once(this.#keys, textOf(wanted) + path, async () => {
      const free = this.imports.has(wanted.name + path)
        ? `${wanted.name}@${wanted.version ?? "latest"}${path}`
        : wanted.name + path;
      const found = await this.#find(wanted, !url && !wanted.version);
      const { name = "", version } = found?.package.manifest ?? {};
      if (found && this.#isCopied(found, wanted))
        this.#copies.set(free, { probed: await this.#probe(found, Boolean(path)), members: new Set() });
      this.imports.set(
        free,
        found
          ? `${DEFAULT_CDN}${name}@${version}${path}/+esm`
          : (url ?? `${DEFAULT_CDN}${textOf(wanted)}${path}/+esm`),
      );
      return free;
    });
    for (const member of members) this.#copies.get(key)?.members.add(member);
    return key;
  }

  /** With its stylesheet. */
  async package({ library, style }: Package, members?: Iterable<string>): Promise<string> {
    const wanted = parseSpecifier(library)!;
    if (style) this.stylesheets.add(await this.#addressOf({ ...wanted, path: style }));
    return this.module(wanted, { members });
  }

  /** Lets `import.meta.resolve` find one file of a package, by what this returns. */
  async locate(wanted: Specifier): Promise<string> {
    const [key, address] = [`${wanted.name}/${wanted.path}`, await this.#addressOf(wanted)];
    this.imports.set(key, address.startsWith(LIB) ? `./${address}` : address);
    return key;
  }

  /** For what only something else on the network needs: it is not copied, unless the CDN does not have it. */
  async remote(wanted: Specifier): Promise<string> {
    if (this.#setting.replacements.forLibrary(wanted)) return this.module(wanted);
    this.imports.set(wanted.name, `${DEFAULT_CDN}${textOf(wanted)}/+esm`);
    return wanted.name;
  }

  /** Copies one file of a package, and returns its address. Nothing, if the user leaves it to the page. */
  async file(wanted: Specifier): Promise<string | undefined> {
    const found = await this.#find(wanted);
    return found && this.#copy(await assetOf(found));
  }

  /** The export of a package's ES module that is what `require` gives. Nothing, if none is sure to be. */
  async exportFor(wanted: Specifier, members: Set<string> | undefined): Promise<"*" | "default" | undefined> {
    if (wanted.name === "d3" && isMainScript(wanted))
      return /^\D?[1-3](?:\.|$)/.test(wanted.version ?? "") ? undefined : "*";
    // Its script brings its styles along.
    if (wanted.name === "@observablehq/inputs") return undefined;
    const fail = (error: unknown): undefined => {
      if (!(error instanceof NotebookError) || /^(?:lock|setup)$/.test(error.code)) throw error;
    };
    const found = await this.#setting.finder.find(wanted, this.#setting.by).catch(fail);
    const probed =
      found && (found.isMain || found.isModule)
        ? await this.#probe(found, found.isModule).catch(fail)
        : undefined;
    if (!probed || probed.hasStyles) return undefined;
    const { names, file } = probed;
    if (found!.isModule) return "*";
    if (!names) {
      const text = await readFile(file, "utf8");
      // AMD alone exports nothing, and bundlers differ on the default export of what was compiled from an ES module.
      return /\bexports\b/.test(text) && !text.includes("__esModule") ? "default" : undefined;
    }
    if (names.size === 1 && names.has("default")) return "default";
    const isCovered = members?.size
      ? [...members].every((name) => name !== "default" && names.has(name))
      : !names.has("default");
    return isCovered ? "*" : undefined;
  }

  /** Copies a classic script and those that it asks for, where the `require` in plain-library/ looks. */
  async script(text: string, wanted: Specifier, how: "require" | "url", aliased?: string[]): Promise<void> {
    const [library] = await this.#scripts.add({ specifiers: [wanted], how, aliased, by: this.#setting.by });
    if (!library)
      this.imports.set(
        `script:${text}`,
        `${DEFAULT_CDN}${textOf(wanted)}${wanted.path ? `/${wanted.path}` : ""}`,
      );
    else this.#addScript(text, library);
  }

  /** The same for one that is not from npm. */
  async scriptAt(text: string, asset: Asset, aliased?: string[]): Promise<void> {
    this.#addScript(text, await this.#scripts.addScript(asset, { by: this.#setting.by, aliased }));
  }

  /** Bundles the modules that are copied, together, so that they share what they have in common. */
  async finish(): Promise<void> {
    if (this.#copies.size === 0) return;
    const { folder, packages } = this.#setting;
    const entries = new Map(
      Array.from(this.#copies, ([key, { probed, members }]) => {
        const [file, names] = [
          JSON.stringify(probed.file),
          [...members].filter((name) => name !== "default"),
        ];
        const code = probed.names
          ? `export * from ${file};${probed.names.has("default") ? `export {default} from ${file};` : ""}`
          : `import * as own from ${file}; const all = own.default; export default all; export const {${names.join()}} = all ?? {};`;
        return [`\0${key}`, code];
      }),
    );
    const pathFor = (key: string): string =>
      folder.reserve(`${LIB}/${key.replace(/^@|\.m?js$/g, "").replace(/[^\w.@-]+/g, "-")}.js`);
    const paths = new Map(Array.from(this.#copies.keys(), (key) => [pathFor(key), key]));
    const { rolldown } = await importBundler();
    const build = await rolldown({
      ...BROWSER,
      input: Object.fromEntries(Array.from(paths, ([path, key]) => [path, `\0${key}`])),
      plugins: [
        { name: "entries", resolveId: (id) => (entries.has(id) ? id : null), load: (id) => entries.get(id) },
        npmPlugin(() => packages),
      ],
      moduleTypes: { ".css": "empty" },
    });
    const { output } = await build
      .generate({
        entryFileNames: "[name]",
        chunkFileNames: `${LIB}/shared-[hash].js`,
        minify: true,
        keepNames: true,
        sanitizeFileName: false,
      })
      .catch((cause: unknown) => {
        const problem = `The libraries cannot be copied: ${plain(messageOf(cause))}`;
        throw new NotebookError("load", `${problem}. Leave that one to the page with --external.`, { cause });
      })
      .finally(() => build.close());
    for (const file of output)
      folder.files.set(file.fileName, file.type === "chunk" ? file.code : file.source);
    for (const [path, key] of paths) this.imports.set(key, `./${path}`);
  }

  async #addressOf(wanted: Specifier): Promise<string> {
    const found = await this.#find(wanted);
    if (found && this.#isCopied(found, wanted)) return this.#copy(await assetOf(found));
    return `${DEFAULT_CDN}${textOf(found?.package.manifest ?? wanted)}/${wanted.path}`;
  }

  #addScript(text: string, { asset, dependencies, label }: Library): void {
    if (!asset)
      throw new NotebookError(
        "load",
        `${label} is an ES module, which this use of require cannot load. Use import().`,
      );
    const [key, url] = [`script:${text}`, `./${this.#copy(asset)}`];
    if (this.imports.has(key)) return;
    this.imports.set(key, url);
    for (const [name, dependency] of dependencies) this.#addScript(name, dependency);
  }

  #copy(asset: Asset): string {
    const [path] = [asset, ...(asset.beside ?? [])].map(({ name, bytes }) =>
      this.#setting.folder.add(`${LIB}/${name}`, bytes),
    );
    return encodePath(path!);
  }

  /** A page that uses the CDN needs no more than the notebook has said, unless the user has replaced the library. */
  async #find(wanted: Specifier, isNeeded = false): Promise<Found | undefined> {
    const { offline, finder, replacements, by } = this.#setting;
    return offline || isNeeded || replacements.forLibrary(wanted) ? finder.find(wanted, by) : undefined;
  }

  /** The CDN does not have a script or a package of the user's own. */
  #isCopied({ package: { key, manifest } }: Found, { name }: Specifier): boolean {
    return this.#setting.offline || (!key && (manifest.name !== name || !manifest.version));
  }

  #probe({ package: found, path, isMain }: Found, isPart: boolean): Promise<Probe> {
    const own = isPart || !isMain ? path : undefined;
    return once(this.#probes, `${found.folder}/${own}`, () => probe(this.#setting.packages, found, own));
  }
}
