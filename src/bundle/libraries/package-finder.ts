// Finds the package, and the file in it, that a specifier means. The user's replacements come first.

import { existsSync } from "node:fs";
import { readFile, stat } from "node:fs/promises";
import { basename, dirname, join, posix as paths } from "node:path";
import { NotebookError } from "../../shared/error.js";
import { fileOf } from "../../library/npm/manifest.js";
import { withoutEsm } from "../../library/npm/patterns.js";
import { type Specifier, isMainScript, parseSpecifier } from "../../library/npm/specifier.js";
import { isPath } from "../../store/options.js";
import { type Package, type Packages, packageAt } from "../../store/packages.js";
import { type Replacements, notAPackage } from "../../store/replacements.js";
import { type Asset, createAsset, stylesheetAsset } from "../assets/asset.js";
import { STAND_INS } from "../builtins.js";

export interface Found {
  package: Package;
  /** Within the package. Absent for its main module. */
  path: string | undefined;
  /** Whether it was asked for as an ES module. */
  isModule: boolean;
  /** Whether it is the package's own bundle, so that its main module has the same in it. */
  isMain: boolean;
}

export class PackageFinder {
  /** Says which stand-ins were taken. */
  readonly notes = new Set<string>();

  readonly #packages: Packages;
  readonly #replacements: Replacements;

  constructor(packages: Packages, replacements: Replacements) {
    this.#packages = packages;
    this.#replacements = replacements;
  }

  /** Nothing, for a library that the user leaves to the page. `by` is the lock's name for what asks. */
  async find(wanted: Specifier, by: string): Promise<Found | undefined> {
    const isModule = /(?:^|\/)\+esm$|\.mjs$/.test(wanted.path ?? "");
    const asked = withoutEsm(wanted);
    if (asked.path && /^\.\.|\\/.test(paths.normalize(asked.path)))
      throw new NotebookError(
        "bad-input",
        `The path "${asked.path}" leads out of the package ${asked.name}.`,
      );
    const isMain = isMainScript(asked);
    const { to, file } = this.#replacements.forLibrary(wanted) ?? {};
    if (to === false) return undefined;
    if (file) {
      const manifest = { name: asked.name, version: "" };
      const path = basename(file);
      return {
        package: { folder: dirname(file), manifest },
        path,
        isModule: path.endsWith(".mjs"),
        isMain: false,
      };
    }
    if (to && isPath(to)) {
      if (!existsSync(to))
        throw new NotebookError("load", `There is no ${to}, which is to replace ${asked.name}.`);
      return this.#inOther(await packageAt(to), asked, isModule);
    }
    const other = to ? parseSpecifier(to.replace(/^npm:/, "")) : asked;
    if (!other) throw notAPackage(String(to));
    const range = other.version ?? "latest";
    const standIn = to ? undefined : STAND_INS[`${asked.name}@${range}`];
    const path = to ? undefined : asked.path;
    const found = await this.#packages.get({ name: other.name, range, path }, by, standIn);
    const { name, version } = found.manifest;
    const isStoodIn = standIn && name === standIn.name && version === standIn.range;
    if (isStoodIn)
      this.notes.add(`The registry has no ${found.key}, so ${name}@${version} stands in for it.`);
    if (to || isStoodIn)
      return this.#inOther(
        found,
        { ...asked, path: to && other.path && isMain ? other.path : asked.path },
        isModule,
      );
    return { package: found, path: asked.path, isModule, isMain };
  }

  /** Another package may keep its bundle under another name. */
  async #inOther(found: Package, asked: Specifier, isModule: boolean): Promise<Found> {
    const isMain = isMainScript(asked);
    const isThere = asked.path && (await stat(join(found.folder, asked.path)).catch(() => {}));
    return { package: found, path: isThere || !isMain ? asked.path : undefined, isModule, isMain };
  }
}

export const labelOf = ({ package: { manifest } }: Found): string =>
  [manifest.name, manifest.version].filter(Boolean).join("@");

/** The path of the file that a CDN would serve. */
export const scriptOf = ({ package: { manifest }, path }: Found): string =>
  paths.normalize(fileOf({ name: manifest.name, path }, manifest));

export async function assetOf(found: Found): Promise<Asset> {
  const [path, label] = [scriptOf(found), labelOf(found)];
  // jsDelivr minifies any file on request.
  for (const each of path.startsWith("..")
    ? []
    : new Set([path, path.replace(/\.min(?=\.\w+$)/, ""), path.replace(/\.js$/, "/index.js")])) {
    const bytes = await readFile(join(found.package.folder, each)).catch(() => {});
    if (bytes && each.endsWith(".css")) return stylesheetAsset(found.package.folder, each, label);
    // Its source map is not shipped, and a browser's tools would ask for it.
    const content =
      bytes && each.endsWith(".js")
        ? Buffer.from(bytes.toString("latin1").replace(/\n\/\/# sourceMappingURL=\S+\s*$/, "\n"), "latin1")
        : bytes;
    if (content) return { ...createAsset(each, content), label };
  }
  throw new NotebookError("load", `${label} has no file ${path}.`);
}
