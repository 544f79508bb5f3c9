// Meets each request of the needed code, and writes the modules that result.

import { unescape } from "node:querystring";
import { type Edit, applyEdits } from "../../shared/edits.js";
import { isRemote } from "../../shared/url.js";
import type { Module, NotebookFile, Variable } from "../../analysis/model.js";
import { type Place, type Request, findRequests } from "../../analysis/requests.js";
import { SOURCE_RUNTIME, sourceArguments } from "../../analysis/source.js";
import { type Node, Syntax } from "../../analysis/syntax.js";
import { Uses } from "../../analysis/uses.js";
import { shipAttachments } from "../assets/attachments.js";
import { failImports, failRequest, failingUrl, missingFor } from "../problems/failing-code.js";
import type { Unresolved } from "../problems/warnings.js";
import { Output, UrlImports } from "./output.js";
import { type Asker, throwing } from "../problems/problems.js";
import { type Pruning, prune, replacing } from "./prune.js";
import { RequireTable } from "../libraries/require-table.js";
import { deferConstantWrites, seeOwnOverrides } from "./as-in-page.js";
import { type Feature, ownModule } from "../own-modules.js";
import { sourcesModule, textEdits } from "./sources.js";
import type { Build } from "./build.js";

export interface Linked {
  /** The id of the module whose default export is the notebook. */
  entry: string;
  /** The id of the lazy module, if there is one, that `show-source` reads. */
  sources: string;
  output: Output;
  /** The files on disk that its modules may import. */
  libraryFiles: Set<string | undefined>;
  unresolved: Unresolved[];
  notes: string[];
  /** The features of nb-embed that the cells need. Absent if that cannot be told. */
  features: Set<Feature> | undefined;
}

/** One file as it is being rewritten. */
interface Draft extends Pruning {
  file: NotebookFile;
  urls: UrlImports;
  /** For a source notebook: an expression for each attachment's URL. */
  attached: Map<string, string>;
}

export class Linker {
  readonly #build: Build;
  readonly #requireTable: RequireTable;
  /** The files to rewrite: notebooks, and then the modules that they turn out to import. */
  readonly #files: Set<NotebookFile>;
  readonly #plainModules = new Map<string, NotebookFile>();
  /** The first cell to import each of those. */
  readonly #importers = new Map<NotebookFile, Asker>();

  constructor(build: Build) {
    this.#build = build;
    this.#requireTable = new RequireTable(build);
    this.#files = new Set(Array.from(build.needs.modules, ({ file }) => file));
  }

  async link(): Promise<Linked> {
    const { opened, needs, choice, output, finder, libraries, warnings } = this.#build;
    const entry = output.idOf("entry", "notebook");
    const isOpaque = [...this.#files].some(({ opaque }) => opaque);
    for (const file of this.#files) await this.#rewrite(file);
    await this.#requireTable.addBuiltins(this.#files);
    const sources = output.idOf("sources", "sources");
    const bodies = sourcesModule(opened, needs, (file) => output.modules.get(this.#idOf(file)) ?? "");
    if (bodies) output.modules.set(sources, bodies);
    output.modules.set(entry, this.#requireTable.entryText(this.#idOf(opened.main), bodies && sources));

    const missing = libraries.missing.map((what) => ({ notebook: opened.name, cell: "a library", what }));
    const features = isOpaque || choice.wholeLibraries ? undefined : this.#requireTable.features;
    const formats = new Set(Array.from(this.#files, ({ format }) => format));
    if (formats.has("version-1")) features?.add(ownModule("formats/version-1/index"));
    if (formats.has("source")) features?.add("generators");
    if (warnings.unresolved.length > 0 || libraries.all.some(({ asset }) => asset)) features?.add("scripts");
    return {
      entry,
      sources,
      output,
      libraryFiles: new Set(
        libraries.all.flatMap(({ file, origins }) => [file, ...(origins?.values() ?? [])]),
      ),
      unresolved: [...warnings.unresolved, ...missing],
      notes: [...finder.notes, ...warnings.notes],
      features,
    };
  }

  async #rewrite(file: NotebookFile): Promise<void> {
    const { opened, needs, output, warnings, problems } = this.#build;
    const draft: Draft = {
      file,
      ...prune(file, needs, file === opened.main),
      urls: new UrlImports(output),
      attached: new Map(),
    };
    const { syntax, modules, opaque } = file;
    draft.edits.push(...deferConstantWrites(syntax, draft.removed), ...seeOwnOverrides(file));
    if (opaque && modules.length > 0)
      warnings.leaveToPage(
        { file },
        `code at line ${syntax.lineOf(opaque)} that defines cells in a way that cannot be followed, so the libraries of those cells are not known`,
      );

    const handled = new Set<Node>(modules.flatMap(({ attachments }) => attachments.map(({ node }) => node)));
    for (const link of modules.flatMap(({ links }) => links).filter(({ source }) => source)) {
      const id = needs.links.has(link) && (link.url ?? this.#idOf(link.target!.file));
      if (id) draft.edits.push(replacing(link.source!, JSON.stringify(id)));
      if (id) output.ship(file, link.specifier!, id);
      handled.add(syntax.parentOf(link.source!)!);
    }
    draft.edits.push(...failImports(file, needs, draft.removed, output));

    const kept = new Set(
      modules.flatMap(({ variables }) => variables).filter((variable) => needs.variables.has(variable)),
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
        const failure = problems.add(asker, error, missingFor(request));
        if (request.kind === "attachment") draft.attached.set(request.name!, failingUrl(failure));
        else draft.edits.push(...failRequest(file, request, failure, output));
      });
    }
    for (const module of modules) await shipAttachments(module, requests, draft, this.#build);

    if (file.format === "source") {
      const entries = Array.from(draft.attached, ([path, url]) => `[${JSON.stringify(path)}]: ${url}`);
      draft.edits.push(replacing(sourceArguments(syntax)[2]!, `{${entries.join(", ")}}`));
      draft.edits.push(...textEdits(file, { ...draft, edits: uniqueEdits(draft.edits) }));
    }
    output.modules.set(
      this.#idOf(file),
      applyEdits(syntax.text, uniqueEdits(draft.edits)) + String(draft.urls),
    );
  }

  async #meet(request: Request, draft: Draft): Promise<void> {
    const { data, output, warnings } = this.#build;
    const { file, urls } = draft;
    const asker = { file, variable: request.variable };
    const put = (place: Place, code: string): void =>
      void draft.edits.push(replacing(place, place.inTemplate ? `\${${code}}` : code));
    switch (request.kind) {
      case "unresolved":
        return warnings.leaveToPage(asker, request.what);
      case "require":
        return this.#requireTable.meet(request, asker);
      case "resolve": {
        const asset = await this.#requireTable.resolve(request.specifier, asker);
        if (!asset || !request.place) return;
        return put(request.place, asset instanceof Error ? throwing(asset) : urls.nameOf(asset));
      }
      case "import": {
        const id = request.specifier === SOURCE_RUNTIME ? undefined : await this.#import(request, asker);
        output.ship(file, request.specifier, id);
        return void (
          id && put(request.place, request.isCall ? `import(${JSON.stringify(id)})` : JSON.stringify(id))
        );
      }
      case "data": {
        const { address, optional, asUrl } = request;
        // A relative address is the page's, but as a rule the page lies beside the notebook.
        const isSure = !optional && (asUrl || isRemote(address));
        const asset = await warnings.optional(isSure, asker, address, () =>
          data.asset(address.replace(/^\/(?!\/)/, asUrl ? "/" : "./"), file.url),
        );
        output.ship(file, address, asset);
        const url = asset && urls.nameOf({ ...asset, preload: optional || asUrl ? undefined : "fetch" });
        return void (url && put(request.place, asUrl ? `new URL(${url}, document.baseURI)` : url));
      }
      case "beside":
      case "attachment": {
        const [isImage, path] = request.kind === "beside" ? [true, request.path] : [false, request.name];
        if (file.format !== "source") return;
        if (path === undefined)
          return warnings.leaveToPage(asker, "FileAttachment, with a name that is computed");
        const asset = await warnings.optional(!isImage, asker, path, () => data.asset(path, file.url));
        output.ship(file, path, asset);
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
    const { opened, needs, choice, output, data, libraries, warnings } = this.#build;
    const { files, replacements } = opened;
    const inNpm = replacements.packageOf(specifier);
    if (inNpm) {
      const members = choice.wholeLibraries ? undefined : new Uses(needs).promisedBy(variable, node).members;
      const [library] = await libraries.add({
        how: "import",
        specifiers: [inNpm],
        members,
        by: files.keyOf(file.url),
      });
      // A static import has to name the file itself.
      return library && (node.type.endsWith("Declaration") ? library.file : output.libraryId(library));
    }
    if (specifier.startsWith("data:")) return undefined;
    const read = await data.read(
      /^\/(?:@|d\/)/.test(specifier) ? files.notebookUrl(specifier, file.url) : specifier,
      file.url,
    );
    if (!read) return undefined;
    let module = this.#plainModules.get(read.url);
    if (!module) {
      const [text, label] = [new TextDecoder().decode(read.bytes), files.labelOf(read.url)];
      const isJson = /\.json(?:\?|$)/i.test(read.url) || read.type === "application/json";
      const syntax = new Syntax(isJson ? `export default JSON.parse(${JSON.stringify(text)});` : text, label);
      module = { url: read.url, format: "compiled", syntax, modules: [], opaque: syntax.program };
      this.#plainModules.set(read.url, module);
      this.#files.add(module);
      this.#importers.set(module, this.#importers.get(file) ?? { file, variable });
      if (/\bruntime\.module\(/.test(text))
        warnings.leaveToPage(
          { file, variable },
          `the libraries of ${label}, a notebook that its code imports`,
        );
    }
    return this.#idOf(module);
  }

  #idOf(file: NotebookFile): string {
    return this.#build.output.idOf(file, unescape(file.url));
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
