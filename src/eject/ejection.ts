// What the modules of one ejected page share: its folder, its import map, and the files that go into those.

import { posix as paths } from "node:path";
import { lookup } from "mrmime";
import { type Edit, applyEdits } from "../shared/edits.js";
import { NotebookError } from "../shared/error.js";
import { once } from "../shared/once.js";
import { decoded, isRemote } from "../shared/url.js";
import { Data } from "../bundle/assets/data.js";
import { npmSpecifierOf } from "../library/npm/cdn-urls.js";
import { type Asker, Failure, type Missing, type Problems } from "../bundle/problems/problems.js";
import { PackageFinder } from "../bundle/libraries/package-finder.js";
import type { Choice } from "../store/options.js";
import { type NotebookFile, type Variable, codeOf, labelOf } from "../analysis/model.js";
import { type Needs, append } from "../analysis/needs.js";
import type { Opened } from "../analysis/open.js";
import { type Place, type Request, findRequests } from "../analysis/requests.js";
import { Syntax } from "../analysis/syntax.js";
import { problemOf } from "../store/error.js";
import { canWait } from "../store/lock.js";
import type { Replacements } from "../store/replacements.js";
import type { Store } from "../store/store.js";
import type { Cell } from "./cells.js";
import { Folder, encodePath } from "./folder.js";
import { bodyOf, codeIn } from "./forms.js";
import type { Members } from "./plain-declarations.js";
import { ImportMap } from "./import-map.js";

export interface EjectOptions extends Choice {
  /** Copy the libraries, and the data at URLs, beside the page. */
  offline?: boolean | undefined;
}

export class Ejection {
  readonly needs: Needs;
  readonly offline: boolean;
  readonly keepGoing: boolean;
  /** All the code that will run. */
  readonly code: string;
  readonly folder = new Folder();
  readonly importMap: ImportMap;
  readonly data: Data;
  readonly replacements: Replacements;
  readonly members: Members = new Map();
  /** By declaration, the cells that use it. */
  readonly declarationUsers = new Map<string, Cell[]>();

  readonly #opened: Opened;
  readonly #finder: PackageFinder;
  readonly #problems: Problems;
  readonly #warnings = new Set<string>();
  readonly #requests = new Map<NotebookFile, Map<Variable | undefined, Request[]>>();
  readonly #modules = new Map<string, Promise<string>>();

  constructor(
    store: Store,
    opened: Opened,
    needs: Needs,
    problems: Problems,
    { offline = false, keepGoing = false }: EjectOptions,
  ) {
    this.needs = needs;
    this.offline = offline;
    this.keepGoing = keepGoing;
    this.code = codeOf(needs.variables);
    this.replacements = opened.replacements;
    this.#opened = opened;
    this.#problems = problems;
    const finder = (this.#finder = new PackageFinder(store.packages, opened.replacements));
    this.data = new Data(opened, finder);
    const by = opened.files.keyOf(opened.main.url);
    this.importMap = new ImportMap({
      packages: store.packages,
      finder,
      folder: this.folder,
      replacements: opened.replacements,
      offline,
      by,
    });
  }

  get warnings(): string[] {
    return [...this.#finder.notes, ...this.#warnings];
  }

  note(warning: string): void {
    this.#warnings.add(warning);
  }

  warn({ variable, name, unit }: Cell, what: string): void {
    const file = this.#opened.files.labelOf(unit.module.file.url);
    this.#warnings.add(
      `In ${file}, ${variable ? labelOf(variable) : (name ?? "the code outside its cells")} ${what}.`,
    );
  }

  /** Notes that something in a cell has no plain form. The `reason` ends with its cure. */
  refuse(cell: Cell, reason: string): Failure {
    this.#blame(cell, new NotebookError("format", `It cannot be ejected, since ${reason}.`));
    const subject = cell.variable ? labelOf(cell.variable) : "this";
    return new Failure(`Could not eject ${subject}, since ${reason}.`);
  }

  /** The result of the work, or the failure that stands for it in the page. */
  attempt<T>(cell: Cell, missing: Missing, work: () => Promise<T>): Promise<T | Failure> {
    return work().catch((error: unknown) =>
      error instanceof Failure ? error : this.#blame(cell, error, missing),
    );
  }

  /** A built-in's problem is that of each cell that uses it. */
  #blame(cell: Cell, error: unknown, missing?: Missing): Failure {
    const cells = cell.variable || cell.users.length === 0 ? [cell] : cell.users;
    const askers = cells.map(({ unit, variable }): Asker => ({ file: unit.module.file, variable }));
    return askers.map((asker) => this.#problems.add(asker, error, missing))[0]!;
  }

  /** What a cell's own code asks for. */
  requestsOf({ variable, form, unit }: Cell): Request[] {
    const { file } = unit.module;
    if (!this.#requests.has(file)) {
      const byVariable = new Map<Variable | undefined, Request[]>();
      const all = file.modules.flatMap(({ variables }) => variables);
      for (const request of findRequests(file, all, new Set())) append(byVariable, request.variable, request);
      this.#requests.set(file, byVariable);
    }
    const byVariable = this.#requests.get(file)!;
    if ("fn" in form && form.fn) return byVariable.get(bodyOf(variable!)) ?? [];
    const isInside = ({ start, end }: Place): boolean =>
      codeIn(form).some((node) => node.start <= start && end <= node.end);
    return [...byVariable.values()]
      .flat()
      .filter((each) => "place" in each && each.place && isInside(each.place));
  }

  /** Whether the notebook adds to a library of this name, which a module's namespace would not allow. */
  isExtended(name: string): boolean {
    const word = name.replace(/\W/g, "\\$&");
    return new RegExp(
      String.raw`(?<![\w$.])${word}(?:\.[\w$]+|\[[^\]]+\])\s*(?:\?\?|\|\|)?=(?!=)|Object\.(?:assign|defineProperty)\(\s*${word}\s*,`,
    ).test(this.code);
  }

  typeOf(name: string): string {
    return lookup(name) ?? "application/octet-stream";
  }

  /** Returns its path in the folder. Nothing, if it is left to the page. `name` is an attachment's own. */
  async copy(
    cell: Cell,
    address: string,
    from: string,
    { name, isOptional }: { name?: string | undefined; isOptional?: boolean } = {},
  ): Promise<string | undefined> {
    const asset = await this.data.asset(address, from, name).catch((error: Error) => {
      if (!isOptional || !canWait(error)) throw error;
      this.warn(cell, `loads ${address}, which could not be copied (${problemOf(error)})`);
    });
    const path = address.replace(/[?#].*/s, "");
    return asset
      ? this.folder.add(name ?? decoded(isRemote(path) ? paths.basename(path) : path), asset.bytes)
      : undefined;
  }

  /** A module that is not from npm, with those that it imports. Returns what to import it by. */
  async copyModule(cell: Cell, specifier: string, from: string): Promise<string> {
    const isLeft =
      specifier.startsWith("data:") ||
      (isRemote(specifier) && !this.offline && !this.replacements.hasAddress(specifier));
    if (/^\/(?:@|d\/)/.test(specifier))
      throw this.refuse(
        cell,
        `it loads the notebook ${specifier} by hand, which needs a runtime. Write an import cell`,
      );
    const read = isLeft ? undefined : await this.data.read(specifier, from);
    if (!read) return specifier;
    const wanted = `${read.url.startsWith("http") ? "lib" : "modules"}/${decoded(paths.basename(new URL(read.url).pathname))}`;
    if (/\.(?:json|css)$/.test(wanted)) return `./${encodePath(this.folder.add(wanted, read.bytes))}`;
    const isNew = !this.#modules.has(read.url);
    const path = await once(this.#modules, read.url, async () =>
      this.folder.reserve(wanted.replace(/(?:\.m?js)?$/, ".js")),
    );
    if (isNew) {
      const syntax = new Syntax(new TextDecoder().decode(read.bytes), this.#opened.files.labelOf(read.url));
      const edits: Edit[] = [];
      for (const request of findRequests(
        { url: read.url, format: "compiled", syntax, modules: [] },
        [],
        new Set(),
      )) {
        const up = (target: string): string => JSON.stringify(target.replace(/^\.\//, "../"));
        if (request.kind === "data" && request.asUrl) {
          const copied = await this.copy(cell, request.address, read.url);
          if (copied)
            edits.push([
              request.place.start,
              request.place.end,
              `new URL(${up(`./${encodePath(copied)}`)}, import.meta.url)`,
            ]);
        } else if (request.kind === "import") {
          const inNpm = npmSpecifierOf(request.specifier);
          const target = await (inNpm
            ? this.importMap.module(inNpm)
            : this.copyModule(cell, request.specifier, read.url));
          const { start, end } = "source" in request.node ? request.node.source! : request.place;
          edits.push([start, end, up(target)]);
        }
      }
      this.folder.files.set(path, applyEdits(syntax.text, edits));
    }
    return `./${encodePath(path)}`;
  }

  /** Sees to it that the `require` in plain-library/ can load it. */
  async script(cell: Cell, text: string, how: "require" | "url", aliased?: string[]): Promise<void> {
    const { url } = cell.unit.module.file;
    const wanted = this.replacements.packageOf(text);
    const isLeft = wanted
      ? !this.replacements.forLibrary(wanted)
      : isRemote(text) && !this.replacements.hasAddress(text);
    if (!this.offline && isLeft) return;
    if (wanted) return this.importMap.script(text, wanted, how, aliased);
    const asset = await this.data.asset(text, url);
    if (asset) await this.importMap.scriptAt(text, asset, aliased);
    else this.importMap.imports.set(`script:${text}`, text);
  }
}
