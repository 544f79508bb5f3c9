// The table of what the page's `require` will be asked for, by cells and by the standard library.

import { isHosted } from "../../formats/address.js";
import { SOURCES } from "../../formats/definition.js";
import { parseSpecifier } from "../../library/npm/specifier.js";
import { type NotebookFile, codeOf, hasSourceLibrary } from "../../analysis/model.js";
import type { Request } from "../../analysis/requests.js";
import { Uses } from "../../analysis/uses.js";
import { canWait } from "../../store/lock.js";
import type { Asset } from "../assets/asset.js";
import { EXTENSIONS_URL, extensionsIn } from "./duckdb-extensions.js";
import { missingAt } from "../problems/failing-code.js";
import { type FullShipment, shipmentFor, shipmentsForReaders } from "../builtins.js";
import { DOCUMENT, type Feature, ownModule } from "../own-modules.js";
import type { Library, Want } from "./libraries.js";
import { isBundledByHost, npmSpecifierOf } from "../../library/npm/cdn-urls.js";
import type { Build } from "../link/build.js";
import { UrlImports } from "../link/output.js";
import { type Asker, throwing } from "../problems/problems.js";

/** Returns the error for the page, if doing without the library is no problem. */
type Excuse = (specifier: string, error: Error) => Error | undefined;

const LEFT_OUT = "It was left out of this build.";

export class RequireTable {
  /** The features of nb-embed that the libraries need. */
  readonly features = new Set<Feature>();

  readonly #build: Build;
  /** By specifier. For one that the page has to do without, the reason. */
  readonly #bundled = new Map<string, Library | Error>();
  /** So that npm is asked once for what it lacks, however many cells want that. */
  readonly #failed = new Map<string, Error>();

  constructor(build: Build) {
    this.#build = build;
  }

  async meet(request: Request & { kind: "require" }, asker: Asker): Promise<void> {
    const { file } = asker;
    const { members } = new Uses(this.#build.needs).promisedBy(request.variable, request.node);
    const { specifiers, aliased, node } = request;
    const how = specifiers.some(isBundledByHost) ? "import" : "require";
    const access = file.syntax.accessOf(node);
    const isCaught = access && file.syntax.keyOf(access) === "catch";
    await this.#require(specifiers, asker, { members, aliased, how }, (specifier, error) => {
      if (!isCaught || !canWait(error)) return undefined;
      this.#build.warnings.notes.push(
        `${specifier} could not be had, which the cell catches. ${error.message}`,
      );
      return new Error(LEFT_OUT);
    });
  }

  /** The file that `require.resolve` leads to, or why there is none. */
  async resolve(specifier: string, asker: Asker): Promise<Asset | Error | undefined> {
    await this.#require([specifier], asker, { how: "url" });
    const library = this.#bundled.get(specifier);
    return library instanceof Error ? library : library?.asset;
  }

  async addBuiltins(files: Iterable<NotebookFile>): Promise<void> {
    for (const [{ file }, names] of this.#build.needs.outside) {
      for (const [name, users] of names) {
        const shipment = shipmentFor(
          name,
          hasSourceLibrary(file),
          codeOf(users.map(({ variable }) => variable)),
        );
        const { members } = shipment.pruned
          ? new Uses(this.#build.needs).takenBy(users)
          : { members: undefined };
        for (const { variable } of users) await this.#addShipment(shipment, { file, variable }, members);
      }
    }
    if (this.features.has(ownModule("library/builtins/source/databases"))) this.#listExtensions();
    if ([...this.#build.needs.modules].some(({ file }) => file.dialect))
      DOCUMENT.forEach((each) => this.features.add(each));
    const code = codeOf(this.#build.needs.variables);
    for (const file of files) {
      const isUser = file.modules.some((module) =>
        ["FileAttachment", "Inputs"].some((name) => this.#build.needs.outside.get(module)?.has(name)),
      );
      if (!isUser) continue;
      const isSource = file.format === "source";
      // Cell by cell first, so that a problem can name its cell.
      for (const variable of this.#build.needs.variables)
        if (variable.module.file === file)
          for (const each of shipmentsForReaders(codeOf([variable]), isSource))
            await this.#addShipment(each, { file, variable });
      for (const each of shipmentsForReaders(code, isSource)) await this.#addShipment(each, { file });
    }
  }

  /** A query or a file can be handed from cell to cell, so they are looked for in all of the code. */
  #listExtensions(): void {
    const { needs, opened, warnings } = this.#build;
    for (const variable of needs.variables)
      for (const name of extensionsIn(codeOf([variable])))
        if (opened.replacements.forAddress(EXTENSIONS_URL) !== false)
          warnings.leaveToPage(
            { file: variable.module.file, variable },
            `DuckDB's ${name} extension, which it downloads from ${EXTENSIONS_URL} (to accept that, leave this URL to the page)`,
          );
  }

  async #addShipment(
    { pruned, whole = [], files = [], optional = [], aliased, features = [], modules = [] }: FullShipment,
    asker: Asker,
    members?: Set<string>,
  ): Promise<void> {
    for (const feature of [...features, ...modules]) this.features.add(feature);
    if (pruned) await this.#require([pruned.resolve()], asker, { members });
    for (const library of whole) await this.#require([library.resolve()], asker, { aliased });
    for (const specifier of files) await this.#require([specifier], asker, { how: "url" });
    for (const [i, specifier] of optional.entries()) {
      if (this.#bundled.has(specifier)) continue;
      if (this.#bundled.get(optional[0]!) instanceof Error) this.#bundled.set(specifier, new Error(LEFT_OUT));
      else
        await this.#require([specifier], asker, {}, () => {
          if (i === 0)
            this.#build.warnings.notes.push(
              `${parseSpecifier(specifier)!.name} could not be had, so code in Markdown is not highlighted.`,
            );
          return new Error(LEFT_OUT);
        });
    }
  }

  entryText(main: string, sources: string | undefined): string {
    const urls = new UrlImports(this.#build.output);
    const valueOf = (library: Library | Error): string => {
      if (library instanceof Error) return `async () => ${throwing(library)}`;
      if (!library.asset) return `() => import(${JSON.stringify(this.#build.output.libraryId(library))})`;
      const preload = library.asset.beside
        ? "style"
        : library.asset.name.endsWith(".js") && !/worker/.test(library.asset.name)
          ? "script"
          : undefined;
      return urls.nameOf({ ...library.asset, preload });
    };
    const entries = Array.from(
      this.#bundled,
      ([specifier, library]) => `[${JSON.stringify(specifier)}]: ${valueOf(library)}`,
    );
    for (const [specifier, library] of this.#bundled)
      if (!(library instanceof Error)) this.#build.output.ship(undefined, specifier, library);
    for (const script of this.#build.libraries.all.filter(({ asset }) => asset))
      for (const [name, dependency] of script.dependencies)
        entries.push(`[${valueOf(script)} + ${JSON.stringify(` ${name}`)}]: ${valueOf(dependency)}`);
    if (sources) entries.push(`${JSON.stringify(SOURCES)}: () => import(${JSON.stringify(sources)})`);
    const { files, main: file } = this.#build.opened;
    const hosted = file.url.startsWith("http") && isHosted(files.keyOf(file.url));
    if (hosted) this.features.add(ownModule("elements/notebook/links/hosted-links"));
    return `import notebook from ${JSON.stringify(main)};
export default Object.assign(notebook, {${hosted ? "hosted: true, " : ""}bundled: {__proto__: null,
  ${entries.join(",\n  ")}
}});${String(urls)}`;
  }

  /** Where one of several cannot be had, the others still ship, since other cells may want those. */
  async #require(specifiers: string[], asker: Asker, want: Partial<Want>, excuse?: Excuse): Promise<void> {
    const [only = "", ...more] = specifiers;
    const key = `${want.how ?? "require"} ${only}`;
    try {
      if (more.length === 0 && this.#failed.has(key)) throw this.#failed.get(key)!;
      await this.#ship(specifiers, asker, want);
    } catch (error) {
      if (more.length > 0) {
        for (const each of specifiers)
          await this.#require([each], asker, { ...want, members: undefined }, excuse);
        return;
      }
      this.#failed.set(key, error as Error);
      const failure =
        excuse?.(only, error as Error) ?? this.#build.problems.add(asker, error, missingAt(only));
      const known = this.#bundled.get(only);
      if (!known || known instanceof Error) this.#bundled.set(only, failure);
    }
  }

  async #ship(specifiers: string[], asker: Asker, want: Partial<Want>): Promise<void> {
    const by = this.#build.opened.files.keyOf(asker.file.url);
    const inNpm = specifiers.filter((text) => this.#build.opened.replacements.packageOf(text));
    const members =
      inNpm.length === specifiers.length && !this.#build.choice.wholeLibraries ? want.members : undefined;
    const wanted = {
      how: "require",
      ...want,
      by,
      members,
      specifiers: inNpm.map((text) => npmSpecifierOf(text)!),
    } as const;
    const libraries = await this.#build.libraries.add(wanted);
    // An alias may stand for any script, such as an attachment.
    if (libraries.some((library) => !library) || inNpm.length < specifiers.length || want.aliased?.length)
      this.features.add("scripts");
    libraries.forEach((library, i) => library && this.#bundled.set(inNpm[i]!, library));
    for (const text of specifiers.filter((each) => !inNpm.includes(each))) {
      const asset = await this.#build.warnings.optional(/^https?:/.test(text), asker, text, () =>
        this.#build.data.asset(text, asker.file.url),
      );
      if (asset) this.#bundled.set(text, await this.#build.libraries.addScript(asset, { ...want, by }));
    }
  }
}
