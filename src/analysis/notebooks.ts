// Finds notebooks and tells their formats. Each is read once, and only when something asks for it.

import { NotebookError } from "../shared/error.js";
import { decode } from "../data/read/decode.js";
import { once } from "../shared/once.js";
import { sourceExtensionOf } from "../formats/extensions.js";
import { FORMAT_NAMES, sourceFormatOf } from "../formats/source/formats.js";
import type { Surroundings } from "../formats/source/format.js";
import type { Files } from "../store/files.js";
import type { Replacements } from "../store/replacements.js";
import { readCompiled } from "./compiled.js";
import { type Link, type Module, type NotebookFile, createModule } from "./model.js";
import { readSource } from "./source.js";
import { type Node, Syntax, isFunction } from "./syntax.js";
import { readVersion1 } from "./version-1.js";

const MAX_FORWARDS = 10;

export class Notebooks {
  readonly #replacements: Replacements;
  readonly #files: Files;
  readonly #read = new Map<string, Promise<NotebookFile>>();
  readonly #modules = new Map<string, Promise<{ syntax: Syntax; url: string } | NotebookFile>>();

  /** The `replacements` apply to the notebooks that are imported. */
  constructor(files: Files, replacements: Replacements) {
    this.#replacements = replacements;
    this.#files = files;
  }

  /** `by` is the URL of the notebook that imports it, if one does. `diverted` is where the user has it read from. */
  async at(url: string, by?: string, diverted?: string): Promise<NotebookFile> {
    // A download's index.js only passes on the file beside it.
    for (let forwards = 0; forwards < MAX_FORWARDS; forwards++) {
      this.#files.note("notebooks", diverted ?? url, by);
      const found = await once(this.#modules, url, () => this.#parse(url, diverted));
      if ("modules" in found) return found;
      const forward = forwardOf(found.syntax);
      if (forward === undefined)
        return once(this.#read, url, async () => this.#interpret(found.url, found.syntax));
      [url, by] = [this.#files.notebookUrl(forward, found.url), by && url];
      diverted = (by && this.#replacements.forAddress(forward, url)) || undefined;
    }
    throw this.#notANotebook(url, "its exports go round in a circle");
  }

  /** Nothing, for one that the user leaves to the page. The link then has its `url`. */
  async target(link: Link, from: Module): Promise<Module | undefined> {
    if (link.target) return link.target;
    const url = this.#files.notebookUrl(link.specifier!, from.file.url);
    const diverted = this.#divert(link.specifier!, url);
    if (diverted !== false) return (link.target = (await this.at(url, from.file.url, diverted)).modules[0]!);
    if (sourceExtensionOf(url))
      throw new NotebookError(
        "bad-input",
        `${link.specifier} is source, which a built page cannot compile, so it cannot be left to the page.`,
      );
    link.url = url.startsWith("http") ? url : link.specifier;
    return undefined;
  }

  /** A hosted notebook goes by its id too, and any by its URL without the query. */
  #divert(specifier: string, url: string): string | false | undefined {
    const key = this.#files.keyOf(url);
    const ids = url.startsWith("http") && key !== url ? [key, key.replace(/(?<=.)@\d+$/, "")] : [];
    return [specifier, specifier.replace(/\?.*/, ""), ...ids].reduce<string | false | undefined>(
      (found, each) => found ?? this.#replacements.forAddress(each, url),
      undefined,
    );
  }

  /** A notebook that is read from elsewhere keeps its own URL, which its addresses are relative to. */
  async #parse(given: string, diverted?: string): Promise<{ syntax: Syntax; url: string } | NotebookFile> {
    const read = await this.#files.read("notebooks", diverted ?? given, Boolean(diverted));
    const { bytes, url } = diverted ? { ...read, url: given } : read;
    const label = this.#files.labelOf(given);
    const text = decode(bytes, { subject: label, warn: console.warn });
    const format = sourceFormatOf(url, text);
    return format
      ? readSource(format, text, label, this.#around(url))
      : { syntax: new Syntax(text, label), url };
  }

  #around(url: string): Surroundings {
    const files = this.#files;
    const read = async (address: string): Promise<string> => {
      const { bytes } = await files.read("data", files.resolve(address, url));
      files.note("data", address, url);
      return decode(bytes, { subject: files.labelOf(address), warn: console.warn });
    };
    return { url, read, has: (address) => files.has(address) };
  }

  #interpret(url: string, syntax: Syntax): NotebookFile {
    const exported = defaultExport(syntax);
    const value = syntax.valueOf(exported);
    if (
      !value ||
      /Literal$|^Array/.test(value.type) ||
      (value.type === "ObjectExpression" && !syntax.propertyOf(value, "modules"))
    )
      throw this.#notANotebook(url, "it exports neither a define function nor a version-1 notebook");

    const format = value.type === "ObjectExpression" ? "version-1" : "compiled";
    const file: NotebookFile = { url, format, syntax, title: titleOf(syntax.text), modules: [] };
    if (format === "version-1") readVersion1(file, value);
    else if (isFunction(value)) readCompiled(file, value);
    else file.opaque = (createModule(file), value);
    return file;
  }

  #notANotebook(url: string, reason: string): NotebookError {
    const advice = `Use the index.js that Observable's "Download code" gives, or a ${FORMAT_NAMES}`;
    return new NotebookError(
      "format",
      `${this.#files.labelOf(url)} is not a notebook: ${reason}. ${advice}.`,
    );
  }
}

function defaultExport(syntax: Syntax): Node | undefined {
  for (const node of syntax.program.body) {
    if (node.type === "ExportDefaultDeclaration") return node.declaration;
    const specifiers = node.type === "ExportNamedDeclaration" ? node.specifiers : [];
    const found = specifiers.find(
      ({ exported }) => exported.type === "Identifier" && exported.name === "default",
    );
    if (found) return found.local;
  }
  return undefined;
}

/** The specifier of the module whose default export this one passes on. */
function forwardOf(syntax: Syntax): string | undefined {
  const exported = syntax.valueOf(defaultExport(syntax));
  const specifier = syntax.bindingOf(exported)?.declaration ?? (exported && syntax.parentOf(exported));
  const isDefault =
    specifier?.type === "ImportDefaultSpecifier" ||
    (specifier?.type === "ExportSpecifier" && syntax.textOf(specifier.local) === "default");
  const declaration = isDefault ? syntax.parentOf(specifier) : undefined;
  return declaration && "source" in declaration ? syntax.stringOf(declaration.source) : undefined;
}

/** The first heading in a Markdown cell. */
function titleOf(text: string): string | undefined {
  return /\bmd\s*`\s*# +((?:[^`\\\n$]|\\.|\$(?!\{))+)/.exec(text)?.[1]!.replace(/\\(.)/g, "$1").trim();
}
