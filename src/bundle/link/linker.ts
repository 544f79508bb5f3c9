// Meets each request of the needed code, and writes the modules that result.

import { unescape } from "node:querystring";
import { type Edit, applyEdits } from "../../shared/edits.js";
import { isRemote } from "../../shared/url.js";
import type { Choice } from "../../store/options.js";
import type { Module, NotebookFile, Variable } from "../../analysis/model.js";
import type { Needs } from "../../analysis/needs.js";
import type { Opened } from "../../analysis/open.js";
import { type Place, type Request, findRequests } from "../../analysis/requests.js";
import { SOURCE_RUNTIME, sourceArguments } from "../../analysis/source.js";
import { type Node, Syntax } from "../../analysis/syntax.js";
import { Uses } from "../../analysis/uses.js";
import type { Store } from "../../store/store.js";
import { shipAttachments } from "../assets/attachments.js";
import { Data } from "../assets/data.js";
import { failImports, failRequest, failingUrl, missingFor } from "../problems/failing-code.js";
import { Warnings, type Unresolved } from "../problems/warnings.js";
import { Libraries } from "../libraries/libraries.js";
import { Output, UrlImports } from "./output.js";
import { type Asker, type Problems, throwing } from "../problems/problems.js";
import { type Pruning, prune, replacing } from "./prune.js";
import { RequireTable, codeOf } from "../libraries/require-table.js";
import { PackageFinder } from "../libraries/package-finder.js";
import { deferConstantWrites, seeOwnOverrides } from "./as-in-page.js";
import { type Part, ownModule } from "../own-modules.js";

export interface Linked {
  /** The id of the module whose default export is the notebook. */
  entry: string;
  output: Output;
  /** The files on disk that its modules may import. */
  libraryFiles: Set<string | undefined>;
  unresolved: Unresolved[];
  notes: string[];
  /** The optional parts of nb-embed that the cells need. Absent if that cannot be told. */
  parts: Set<Part> | undefined;
}

/** One file as it is being rewritten. */
interface Draft extends Pruning {
  file: NotebookFile;
  urls: UrlImports;
  /** For a source notebook: an expression for each attachment's URL. */
  attached: Map<string, string>;
}

export class Linker {
  readonly #opened: Opened;
  readonly #needs: Needs;
  readonly #choice: Choice;
  readonly #output: Output;
  readonly #finder: PackageFinder;
  readonly #data: Data;
  readonly #libraries: Libraries;
  readonly #warnings: Warnings;
  readonly #problems: Problems;
  readonly #requireTable: RequireTable;
  /** The files to rewrite: notebooks, and then the modules that they turn out to import. */
  readonly #files: Set<NotebookFile>;
  readonly #plainModules = new Map<string, NotebookFile>();
  /** The first cell to import each of those. */
  readonly #importers = new Map<NotebookFile, Asker>();

  constructor(
    store: Store,
    opened: Opened,
    needs: Needs,
    choice: Choice,
    problems: Problems,
    prefix: string,
  ) {
    this.#opened = opened;
    this.#needs = needs;
    this.#choice = choice;
    this.#output = new Output(prefix);
    this.#finder = new PackageFinder(store.packages, opened.replacements);
    this.#data = new Data(opened, this.#finder);
    this.#libraries = new Libraries(
      store.packages,
      this.#finder,
      Array.from(needs.modules, ({ file }) => (file.opaque ? file.syntax.text : "")).join() +
        codeOf(needs.variables),
    );
    this.#warnings = new Warnings(opened);
    this.#problems = problems;
    this.#requireTable = new RequireTable({
      opened,
      needs,
      choice,
      output: this.#output,
      data: this.#data,
      libraries: this.#libraries,
      warnings: this.#warnings,
      problems,
    });
    this.#files = new Set(Array.from(needs.modules, ({ file }) => file));
  }

  async link(): Promise<Linked> {
    const entry = this.#output.idOf("entry", "notebook");
    const isOpaque = [...this.#files].some(({ opaque }) => opaque);
    for (const file of this.#files) await this.#rewrite(file);
    await this.#requireTable.addBuiltins(this.#files);
    this.#output.modules.set(entry, this.#requireTable.entryText(this.#idOf(this.#opened.main)));

    const missing = this.#libraries.missing.map((what) => ({
      notebook: this.#opened.name,
      cell: "a library",
      what,
    }));
    const parts = isOpaque || this.#choice.wholeLibraries ? undefined : this.#requireTable.parts;
    const formats = new Set(Array.from(this.#files, ({ format }) => format));
    if (formats.has("version-1")) parts?.add(ownModule("formats/version-1/index"));
    if (formats.has("source")) parts?.add("generators");
    if (this.#warnings.unresolved.length > 0 || this.#libraries.all.some(({ asset }) => asset))
      parts?.add("scripts");
    const [unresolved, notes] = [
      [...this.#warnings.unresolved, ...missing],
      [...this.#finder.notes, ...this.#warnings.notes],
    ];
    return {
      entry,
      output: this.#output,
      libraryFiles: new Set(
        this.#libraries.all.flatMap(({ file, origins }) => [file, ...(origins?.values() ?? [])]),
      ),
      unresolved,
      notes,
      parts,
    };
  }

  async #rewrite(file: NotebookFile): Promise<void> {
    const draft: Draft = {
      file,
      ...prune(file, this.#needs, file === this.#opened.main),
      urls: new UrlImports(this.#output),
      attached: new Map(),
    };
    const { syntax, modules, opaque } = file;
    draft.edits.push(...deferConstantWrites(syntax, draft.removed), ...seeOwnOverrides(file));
    if (opaque && modules.length > 0)
      this.#warnings.leaveToPage(
        { file },
        `code at line ${syntax.lineOf(opaque)} that defines cells in a way that cannot be followed, so the libraries of those cells are not known`,
      );

    const handled = new Set<Node>(modules.flatMap(({ attachments }) => attachments.map(({ node }) => node)));
    for (const link of modules.flatMap(({ links }) => links).filter(({ source }) => source)) {
      const id = this.#needs.links.has(link) && (link.url ?? this.#idOf(link.target!.file));
      if (id) draft.edits.push(replacing(link.source!, JSON.stringify(id)));
      handled.add(syntax.parentOf(link.source!)!);
    }
    draft.edits.push(...failImports(file, this.#needs, draft.removed, this.#output));

    const kept = new Set(
      modules.flatMap(({ variables }) => variables).filter((variable) => this.#needs.variables.has(variable)),
    );
    // Only the needed part of a source cell runs, but all its code is in one function.
    const requests = findRequests(
      file,
      [...kept],
      new Set([...draft.removed, ...handled, ...unneededCode(modules, kept)]),
    );
    for (const request of requests) {
      await this.#meet(request, draft).catch((error: unknown) => {
        const importer = this.#importers.get(file);
        const asker = importer ? { ...importer, through: file } : { file, variable: request.variable };
        const failure = this.#problems.add(asker, error, missingFor(request));
        if (request.kind === "attachment") draft.attached.set(request.name!, failingUrl(failure));
        else draft.edits.push(...failRequest(file, request, failure, this.#output));
      });
    }
    for (const module of modules)
      await shipAttachments(module, requests, draft, { data: this.#data, problems: this.#problems });

    if (file.format === "source") {
      const entries = Array.from(draft.attached, ([path, url]) => `[${JSON.stringify(path)}]: ${url}`);
      draft.edits.push(replacing(sourceArguments(syntax)[2]!, `{${entries.join(", ")}}`));
    }
    this.#output.modules.set(
      this.#idOf(file),
      applyEdits(syntax.text, uniqueEdits(draft.edits)) + String(draft.urls),
    );
  }

  async #meet(request: Request, draft: Draft): Promise<void> {
    const { file, urls } = draft;
    const asker = { file, variable: request.variable };
    const put = (place: Place, code: string): void =>
      void draft.edits.push(replacing(place, place.inTemplate ? `\${${code}}` : code));
    switch (request.kind) {
      case "unresolved":
        return this.#warnings.leaveToPage(asker, request.what);
      case "require":
        return this.#requireTable.meet(request, asker);
      case "resolve": {
        const asset = await this.#requireTable.resolve(request.specifier, asker);
        if (!asset || !request.place) return;
        return put(request.place, asset instanceof Error ? throwing(asset) : urls.nameOf(asset));
      }
      case "import": {
        const id = request.specifier === SOURCE_RUNTIME ? undefined : await this.#import(request, asker);
        return void (
          id && put(request.place, request.isCall ? `import(${JSON.stringify(id)})` : JSON.stringify(id))
        );
      }
      case "data": {
        const { address, optional, asUrl } = request;
        // A relative address is the page's, but as a rule the page lies beside the notebook.
        const isSure = !optional && (asUrl || isRemote(address));
        const asset = await this.#warnings.optional(isSure, asker, address, () =>
          this.#data.asset(address.replace(/^\/(?!\/)/, asUrl ? "/" : "./"), file.url),
        );
        const url = asset && urls.nameOf({ ...asset, preload: optional || asUrl ? undefined : "fetch" });
        return void (url && put(request.place, asUrl ? `new URL(${url}, document.baseURI)` : url));
      }
      case "beside":
      case "attachment": {
        const [isImage, path] = request.kind === "beside" ? [true, request.path] : [false, request.name];
        if (file.format !== "source") return;
        if (path === undefined)
          return this.#warnings.leaveToPage(asker, "FileAttachment, with a name that is computed");
        const asset = await this.#warnings.optional(!isImage, asker, path, () =>
          this.#data.asset(path, file.url),
        );
        const isAwaited = !isImage && !/\bhref\b/.test(file.syntax.text);
        if (asset)
          draft.attached.set(
            path,
            urls.nameOf({ ...asset, preload: isImage ? undefined : "fetch", isAwaited }),
          );
      }
    }
  }

  /** The id to import in its place. */
  async #import(
    { specifier, variable, node }: Request & { kind: "import" },
    { file }: Asker,
  ): Promise<string | undefined> {
    const { files, replacements } = this.#opened;
    const inNpm = replacements.packageOf(specifier);
    if (inNpm) {
      const members = this.#choice.wholeLibraries
        ? undefined
        : new Uses(this.#needs).promisedBy(variable, node).members;
      const [library] = await this.#libraries.add({
        how: "import",
        specifiers: [inNpm],
        members,
        by: files.keyOf(file.url),
      });
      // A static import has to name the file itself.
      return library && (node.type.endsWith("Declaration") ? library.file : this.#output.libraryId(library));
    }
    if (specifier.startsWith("data:")) return undefined;
    const read = await this.#data.read(
      /^\/(?:@|d\/)/.test(specifier) ? files.notebookUrl(specifier, file.url) : specifier,
      file.url,
    );
    if (!read) return undefined;
    let module = this.#plainModules.get(read.url);
    if (!module) {
      const [text, label] = [
        Buffer.from(read.bytes)
          .toString()
          .replace(/^\uFEFF/, ""),
        files.labelOf(read.url),
      ];
      const isJson = /\.json(?:\?|$)/i.test(read.url) || read.type === "application/json";
      const syntax = new Syntax(isJson ? `export default JSON.parse(${JSON.stringify(text)});` : text, label);
      module = { url: read.url, format: "compiled", syntax, modules: [], opaque: syntax.program };
      this.#plainModules.set(read.url, module);
      this.#files.add(module);
      this.#importers.set(module, this.#importers.get(file) ?? { file, variable });
      if (/\bruntime\.module\(/.test(text))
        this.#warnings.leaveToPage(
          { file, variable },
          `the libraries of ${label}, a notebook that its code imports`,
        );
    }
    return this.#idOf(module);
  }

  #idOf(file: NotebookFile): string {
    return this.#output.idOf(file, unescape(file.url));
  }
}

/** Two imports of one notebook share its specifier. */
const uniqueEdits = (edits: Edit[]): Edit[] => [
  ...new Map(edits.map((edit) => [String(edit), edit])).values(),
];

const unneededCode = (modules: Module[], kept: Set<Variable>): Node[] =>
  modules.flatMap(({ variables, file }) =>
    file.format === "source"
      ? variables.flatMap((each) => (each.code && !kept.has(each) ? [each.code.fn] : []))
      : [],
  );
