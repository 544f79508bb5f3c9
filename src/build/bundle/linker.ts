// Meets each request of the needed code, and writes the modules that result.

import { type Edit, applyEdits } from "../../data/edits.js";
import { NotebookError } from "../../data/error.js";
import { parseSpecifier } from "../../library/specifier.js";
import type { Choice } from "../options.js";
import { type Module, type NotebookFile, type Variable, labelOf } from "../read/model.js";
import type { Needs } from "../read/needs.js";
import { type Place, type Request, findRequests } from "../read/requests.js";
import { SOURCE_RUNTIME, sourceArguments } from "../read/source.js";
import { type Node, Syntax } from "../read/syntax.js";
import { Uses } from "../read/uses.js";
import { canWait } from "../store/lock.js";
import type { Store } from "../store/store.js";
import type { Asset } from "./assets.js";
import { Data } from "./data.js";
import { deferConstantWrites } from "./fidelity.js";
import { type Implicit, implicitOf, readersIn } from "./implicit.js";
import { Libraries, type Library, type Want } from "./libraries.js";
import { isBundledByHost, npmSpecifierOf } from "./npm-urls.js";
import { Output, UrlImports } from "./output.js";
import type { Opened } from "./plan.js";
import { type Pruning, moduleNameIn, prune, removeNode } from "./prune.js";
import { Shelf } from "./shelf.js";

/** Something that the built page may still fetch from elsewhere. */
export interface Unresolved {
  notebook: string;
  cell: string;
  what: string;
}

export interface Linked {
  /** The id of the module whose default export is the notebook. */
  entry: string;
  output: Output;
  /** The files on disk that its modules may import. */
  libraryFiles: Set<string | undefined>;
  unresolved: Unresolved[];
  notes: string[];
  /** The optional parts of nb-embed that the cells need. Absent if that cannot be told. */
  parts: Set<string> | undefined;
}

/** One file as it is being rewritten. */
interface Draft extends Pruning {
  file: NotebookFile;
  urls: UrlImports;
  /** For a source notebook: an expression for each attachment's URL. */
  attached: Map<string, string>;
}

type Asker = Pick<Draft, "file"> & { variable?: Variable | undefined };

export class Linker {
  readonly #opened: Opened;
  readonly #needs: Needs;
  readonly #choice: Choice;
  readonly #output: Output;
  readonly #shelf: Shelf;
  readonly #data: Data;
  readonly #libraries: Libraries;
  /** By the specifier that the page will ask `require` for. For one that it has to do without, the reason. */
  readonly #bundled = new Map<string, Library | Error>();
  readonly #unresolved: Unresolved[] = [];
  readonly #notes: string[] = [];
  readonly #parts = new Set<string>();
  /** The files to rewrite: notebooks, and then the modules that they turn out to import. */
  readonly #files: Set<NotebookFile>;
  readonly #plainModules = new Map<string, NotebookFile>();

  constructor(store: Store, opened: Opened, needs: Needs, choice: Choice, prefix: string) {
    this.#opened = opened;
    this.#needs = needs;
    this.#choice = choice;
    this.#output = new Output(prefix);
    this.#shelf = new Shelf(store.packages, choice.libraries);
    this.#data = new Data(opened.files, this.#shelf, choice.urls);
    this.#libraries = new Libraries(
      store.packages,
      this.#shelf,
      Array.from(needs.modules, ({ file }) => (file.opaque ? file.syntax.text : "")).join() +
        codeOf(needs.variables),
    );
    this.#files = new Set(Array.from(needs.modules, ({ file }) => file));
  }

  async link(): Promise<Linked> {
    const entry = this.#output.idOf("entry", "notebook");
    const isOpaque = [...this.#files].some(({ opaque }) => opaque);
    for (const file of this.#files) await this.#rewrite(file);
    await this.#addBuiltins();
    this.#output.modules.set(entry, this.#entryText());

    const missing = this.#libraries.missing.map((what) => ({
      notebook: this.#opened.name,
      cell: "a library",
      what,
    }));
    const parts = isOpaque || this.#choice.wholeLibraries ? undefined : this.#parts;
    const formats = new Set(Array.from(this.#files, ({ format }) => format));
    if (formats.has("version-1")) parts?.add("formats/version-1");
    if (formats.has("source")) parts?.add("generators");
    if (this.#unresolved.length > 0 || this.#libraries.all.some(({ asset }) => asset)) parts?.add("scripts");
    const [unresolved, notes] = [
      [...this.#unresolved, ...missing],
      [...this.#shelf.notes, ...this.#notes],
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
    draft.edits.push(...deferConstantWrites(syntax, draft.removed));
    if (opaque && modules.length > 0)
      this.#leave(
        { file },
        `code at line ${syntax.lineOf(opaque)} that defines cells in a way that cannot be followed, so the libraries of those cells are not known`,
      );

    const handled = new Set<Node>(modules.flatMap(({ attachments }) => attachments.map(({ node }) => node)));
    for (const link of modules.flatMap(({ links }) => links)) {
      const id = link.target && this.#needs.links.has(link) && this.#idOf(link.target.file);
      const user = syntax.parentOf(link.source!)!;
      // A source cell that stays for its other names keeps an import that nothing will call.
      if (id) draft.edits.push(replacing(link.source!, JSON.stringify(id)));
      else if (file.format === "source")
        draft.edits.push(replacing(user, throwing(this.#needs.failures?.get(link))));
      handled.add(user);
    }
    for (const variable of file.format === "compiled" ? modules.flatMap(({ variables }) => variables) : []) {
      const failure = variable.imported && this.#needs.failures?.get(variable.imported.link);
      if (failure && this.#needs.variables.has(variable))
        draft.edits.push(
          replacing(
            variable.node,
            `${moduleNameIn(variable)}.define(${JSON.stringify(variable.name)}, () => ${throwing(failure)});`,
          ),
        );
    }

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
      await this.#blaming({ file, variable: request.variable }, () => this.#meet(request, draft)).catch(
        (error: Error) => {
          this.#putOff(error);
          if (
            "place" in request &&
            request.place &&
            !/Declaration$/.test("node" in request ? request.node.type : "")
          )
            draft.edits.push(replacing(request.place, throwing(error)));
        },
      );
    }
    for (const module of modules) await this.#attach(module, requests, draft);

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
        return this.#leave(asker, request.what);
      case "require": {
        const { members } = new Uses(this.#needs).promisedBy(request.variable, request.node);
        const { specifiers, aliased, node } = request;
        const how = specifiers.some(isBundledByHost) ? "import" : "require";
        return this.#require(specifiers, asker, { members, aliased, how }).catch((error: Error) => {
          const access = file.syntax.accessOf(node);
          if (!access || file.syntax.keyOf(access) !== "catch" || !canWait(error)) throw error;
          this.#notes.push(
            `${specifiers.join(", ")} could not be had, which the cell catches. ${error.message}`,
          );
          for (const specifier of specifiers)
            if (!this.#bundled.has(specifier))
              this.#bundled.set(specifier, new Error("It was left out of this build."));
        });
      }
      case "resolve": {
        await this.#require([request.specifier], asker, { how: "url" });
        const { asset } = (this.#bundled.get(request.specifier) ?? {}) as Partial<Library>;
        return asset && request.place && put(request.place, urls.nameOf(asset));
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
        const isSure = !optional && (asUrl || /^(?:https?:)?\/\//.test(address));
        const asset = await this.#lenient(isSure, asker, address, () =>
          this.#data.asset(address.replace(/^\/(?!\/)/, asUrl ? "/" : "./"), file.url),
        );
        const url = asset && urls.nameOf({ ...asset, preload: optional || asUrl ? undefined : "fetch" });
        return void (url && put(request.place, asUrl ? `new URL(${url}, document.baseURI)` : url));
      }
      case "beside":
      case "attachment": {
        const [isImage, path] = request.kind === "beside" ? [true, request.path] : [false, request.name];
        if (file.format !== "source") return;
        if (path === undefined) return this.#leave(asker, "FileAttachment, with a name that is computed");
        const asset = await this.#lenient(!isImage, asker, path, () => this.#data.asset(path, file.url));
        if (asset)
          draft.attached.set(path, urls.nameOf({ ...asset, preload: isImage ? undefined : "fetch" }));
      }
    }
  }

  /** A compiled notebook lists its attachments. Those that no needed cell names are left out. */
  async #attach(module: Module, requests: Request[], draft: Draft): Promise<void> {
    const { file } = module;
    const asked = new Map(
      requests.flatMap((request) =>
        request.kind === "attachment" ? [[request.name, request.variable] as const] : [],
      ),
    );
    for (const { name, address, type, node, source } of module.attachments) {
      const isNamed = asked.has(name);
      if (!isNamed && !asked.has(undefined) && !file.opaque) {
        removeNode(file, draft, node);
        continue;
      }
      const asker = { file, variable: asked.get(isNamed ? name : undefined) };
      const asset = await this.#blaming(
        asker,
        () => this.#data.asset(address, file.url, name, type),
        `the attachment "${name}"`,
      ).catch((error: Error) => this.#putOff(error));
      if (asset)
        draft.edits.push(
          replacing(source, draft.urls.nameOf({ ...asset, preload: isNamed ? "fetch" : undefined })),
        );
    }
  }

  async #require(specifiers: string[], asker: Asker, want: Partial<Want>): Promise<void> {
    const by = this.#opened.files.keyOf(asker.file.url);
    const inNpm = specifiers.filter((text) => !this.#data.isDiverted(text) && npmSpecifierOf(text));
    const members =
      inNpm.length === specifiers.length && !this.#choice.wholeLibraries ? want.members : undefined;
    const wanted = {
      how: "require",
      ...want,
      by,
      members,
      specifiers: inNpm.map((text) => npmSpecifierOf(text)!),
    } as const;
    const libraries = await this.#libraries.add(wanted).catch((error: Error) => {
      this.#putOff(error);
      return inNpm.map(() => error);
    });
    if (libraries.some((library) => !library) || inNpm.length < specifiers.length) this.#parts.add("scripts");
    libraries.forEach((library, i) => library && this.#bundled.set(inNpm[i]!, library));
    for (const text of specifiers.filter((each) => !inNpm.includes(each))) {
      const asset = await this.#lenient(/^https?:/.test(text), asker, text, () =>
        this.#data.asset(text, asker.file.url),
      );
      if (asset) this.#bundled.set(text, await this.#libraries.addScript(asset, { ...want, by }));
    }
  }

  /** The id to import in its place. */
  async #import(
    { specifier, variable, node }: Request & { kind: "import" },
    { file }: Asker,
  ): Promise<string | undefined> {
    const { files } = this.#opened;
    const inNpm = !this.#data.isDiverted(specifier) && npmSpecifierOf(specifier);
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
      if (/\bruntime\.module\(/.test(text))
        this.#leave({ file, variable }, `the libraries of ${label}, a notebook that its code imports`);
    }
    return this.#idOf(module);
  }

  async #addBuiltins(): Promise<void> {
    for (const [{ file }, names] of this.#needs.outside) {
      for (const [name, users] of names) {
        const asker = { file, variable: users[0]!.variable };
        const implicit = implicitOf(
          name,
          file.format === "source",
          codeOf(users.map(({ variable }) => variable)),
        );
        const { members } = implicit.plain ? new Uses(this.#needs).takenBy(users) : { members: undefined };
        await this.#blaming(asker, () => this.#addImplicit(implicit, asker, members), name);
      }
    }
    const code = codeOf(this.#needs.variables);
    for (const file of this.#files) {
      const isUser = file.modules.some((module) =>
        ["FileAttachment", "Inputs"].some((name) => this.#needs.outside.get(module)?.has(name)),
      );
      if (isUser)
        await this.#blaming({ file }, () =>
          this.#addImplicit(readersIn(code, file.format === "source"), { file }),
        );
    }
  }

  async #addImplicit(
    { plain, whole = [], files = [], optional = [], aliased, parts = [] }: Implicit,
    asker: Asker,
    members?: Set<string>,
  ): Promise<void> {
    for (const part of parts) this.#parts.add(part);
    if (plain) await this.#require([plain], asker, { members });
    for (const specifier of whole) await this.#require([specifier], asker, { aliased });
    for (const specifier of files) await this.#require([specifier], asker, { how: "url" });
    for (const [i, specifier] of optional.entries()) {
      const isWorthTrying = i === 0 || !(this.#bundled.get(optional[0]!) instanceof Error);
      if (!this.#bundled.has(specifier))
        this.#bundled.set(specifier, new Error("It was left out of this build."));
      if (!isWorthTrying) continue;
      await this.#require([specifier], asker, {}).catch(() => {
        if (i === 0)
          this.#notes.push(
            `${parseSpecifier(specifier)!.name} could not be had, so code in Markdown is not highlighted.`,
          );
      });
    }
  }

  #entryText(): string {
    const urls = new UrlImports(this.#output);
    const valueOf = (library: Library | Error): string => {
      if (library instanceof Error) return `async () => ${throwing(library)}`;
      if (!library.asset) return `() => import(${JSON.stringify(this.#output.libraryId(library))})`;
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
    for (const script of this.#libraries.all.filter(({ asset }) => asset))
      for (const [name, dependency] of script.dependencies)
        entries.push(`[${valueOf(script)} + ${JSON.stringify(` ${name}`)}]: ${valueOf(dependency)}`);
    return `import notebook from ${JSON.stringify(this.#idOf(this.#opened.main))};
export default Object.assign(notebook, {bundled: {__proto__: null,
  ${entries.join(",\n  ")}
}});${String(urls)}`;
  }

  #idOf(file: NotebookFile): string {
    return this.#output.idOf(file, decodeURIComponent(file.url));
  }

  #leave({ file, variable }: Asker, what: string): void {
    const item = {
      notebook: this.#opened.files.labelOf(file.url),
      cell: variable ? labelOf(variable) : "its own code",
      what,
    };
    if (!this.#unresolved.some((other) => JSON.stringify(other) === JSON.stringify(item)))
      this.#unresolved.push(item);
  }

  /** Throws, unless this build leaves failures for the page to meet. */
  #putOff(error: Error): void {
    if (!this.#needs.failures || !canWait(error)) throw error;
  }

  /** Where the page may do without a file, failing to get it is listed and does not end the build. */
  async #lenient(
    isNeeded: boolean,
    asker: Asker,
    address: string,
    get: () => Promise<Asset | undefined>,
  ): Promise<Asset | undefined> {
    try {
      return await get();
    } catch (error) {
      if (isNeeded || !canWait(error)) throw error;
      this.#leave(asker, `${address} (${(error as Error).message.replace(/\. [^]*|\.$/, "")})`);
      return undefined;
    }
  }

  /** Adds to an error which cell it was for, and how to get round it. */
  async #blaming<T>({ file, variable }: Asker, work: () => Promise<T>, what?: string): Promise<T> {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof NotebookError)) throw error;
      const where = `${variable ? `${labelOf(variable)} of ` : ""}${this.#opened.files.labelOf(file.url)}`;
      const option = /^npm |cannot be bundled|has no file/.test(error.message)
        ? "--library"
        : error.message.startsWith("Could not download") && "--url";
      const advice = option
        ? ` Replace it with ${option}, or leave it to the page with --external. In code, the option is \`${option === "--url" ? "urls" : "libraries"}\`.`
        : "";
      throw new NotebookError(
        error.code,
        `For ${what ? `${what} in ` : ""}${where}: ${error.message}${advice}`,
        { cell: variable?.name ?? undefined, cause: error },
      );
    }
  }
}

const replacing = ({ start, end }: Place, text: string): Edit => [start, end, text];

const throwing = (error?: Error): string =>
  `(() => { throw new Error(${JSON.stringify(error?.message)}); })()`;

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

function codeOf(variables: Iterable<Variable>): string {
  return Array.from(variables, ({ code, module }) => (code ? module.file.syntax.textOf(code.fn) : "")).join(
    "\n",
  );
}
