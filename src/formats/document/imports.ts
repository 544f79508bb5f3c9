// A document's imports. What it has built in is taken from there, and each local module becomes a cell of its own, so
// that its `npm:` imports and its attachments go the way of any cell's, in a page and in a build.

import { type AnyNode, type ImportDeclaration, type Program, parse } from "acorn";
import { simple } from "acorn-walk";
import { type Edit, applyEdits } from "../../shared/edits.js";
import { importChunk, messageOf } from "../../shared/error.js";
import { sourceExtensionOf } from "../extensions.js";
import type { Compiled } from "../source/cell.js";
import { failing } from "../source/compiler/failures.js";
import { redirectModules } from "../source/compiler/imports.js";
import type { Surroundings } from "../source/format.js";
import { type Addresses, isLocal, wayTo } from "./addresses.js";
import type { Draft } from "./draft.js";
import { exportsAsObject } from "./exports.js";

/** For a specifier: the built-in that is its namespace, or the one for each of its exports. */
export type Builtins = (specifier: string) => string | ((name: string) => string | undefined) | undefined;

/** Each input by the identifier that stands for it in the code. */
export type Aliases = Map<string, string>;

const SPECIFIER = /\b(?:from|import)\s*\(?\s*["'](\.{0,2}\/[^"'\n]+)["']/g;

/** `./x.js` may be written in any of these. */
const EXTENSIONS = [".js", ".ts", ".jsx", ".tsx"];

export class Imports {
  readonly #draft: Draft;
  readonly #around: Surroundings;
  readonly #addresses: Addresses;
  readonly #builtins: Builtins;
  /** By the file that asks and its specifier, the name of the module's cell. */
  readonly #names = new Map<string, string>();
  /** By that name. */
  readonly #modules = new Map<
    string,
    Promise<{ url: string; text: string; code: string; mend(part: string): string }>
  >();
  readonly #added = new Set<string>();

  constructor(draft: Draft, around: Surroundings, addresses: Addresses, builtins: Builtins) {
    [this.#draft, this.#around, this.#addresses, this.#builtins] = [draft, around, addresses, builtins];
  }

  /** Reads the modules that this code imports, and theirs in turn. Call before `rewrite`. */
  async load(code: string, from = this.#around.url): Promise<void> {
    const specifiers = Array.from(code.matchAll(SPECIFIER), (match) => match[1]!).filter(isModule);
    await Promise.all(
      specifiers.map(async (specifier) => {
        const url = await this.#addresses.urlOf(specifier, from);
        const name = wayTo(url, this.#around.url);
        this.#names.set(`${from} ${specifier}`, name);
        if (this.#modules.has(name)) return;
        const module = this.#read(url);
        this.#modules.set(name, module);
        await module.then(
          (read) => this.load(read.code, url),
          () => {},
        );
      }),
    );
  }

  /** The name of the cell that holds a local module's exports. */
  nameOf(specifier: string, from = this.#around.url): string | undefined {
    const name = this.#names.get(`${from} ${specifier}`);
    if (name) this.#added.add(name);
    return name;
  }

  /** Adds a cell for each module that `nameOf` or `rewrite` has been asked for. */
  async finish(): Promise<void> {
    for (const name of this.#added) {
      let [text, compiled] = ["", {} as Compiled];
      try {
        const module = await this.#modules.get(name)!;
        text = module.text;
        compiled = this.#compile(module.mend(module.code), module.url);
      } catch (error) {
        compiled = failing(`The module ${name} cannot be used (${messageOf(error)})`);
      }
      this.#draft.supply({ text, output: name, compile: () => compiled });
    }
  }

  /** Edits that turn the imports which we supply into declarations. They come first, as imports do, and add no line. */
  rewrite(program: AnyNode, text: string, aliases: Aliases, from = this.#around.url): Edit[] {
    const isInModule = from !== this.#around.url;
    const alias = (input: string, wanted = `__import${aliases.size}`): string => (
      aliases.set(wanted, input),
      wanted
    );
    const [edits, declarations] = [[] as Edit[], [] as string[]];
    const bind = (node: ImportDeclaration): string[] | undefined => {
      const specifier = String(node.source.value);
      const [local, builtin] = [this.nameOf(specifier, from), this.#builtins(specifier)];
      const members = node.specifiers.map((each) => [memberOf(each), each.local.name] as const);
      if (typeof builtin === "function")
        return members.flatMap(([member, name]) => {
          const input = builtin(member);
          if (!input)
            throw Object.assign(new SyntaxError(`nb-embed's "${specifier}" has no export "${member}"`), {
              pos: node.start,
            });
          if (isInModule || input === name) return (alias(input, name), []);
          return `const ${name} = ${alias(input)};`;
        });
      const input = local ?? (members.some(([member]) => member === "default") ? undefined : builtin);
      if (!input && !isInModule) return undefined;
      if (members.length === 1 && members[0]![0] === "*" && input && (isInModule || input === members[0]![1]))
        return (alias(input, members[0]![1]), []);
      const options = node.attributes.length > 0 ? ', {with: {type: "json"}}' : "";
      const address = isLocal(specifier) ? wayTo(new URL(specifier, from).href, this.#around.url) : specifier;
      const source = input ? alias(input) : `(await import(${JSON.stringify(address)}${options}))`;
      const check = local
        ? members.filter(([member]) => member !== "*").map(([member]) => checkOf(source, member, specifier))
        : [];
      const named = members.flatMap(([member, name]) =>
        member === "*" ? [] : `${JSON.stringify(member)}: ${name}`,
      );
      const whole = members.find(([member]) => member === "*");
      return [
        ...check,
        ...(whole ? [`const ${whole[1]} = ${source};`] : []),
        named.length > 0 ? `const {${named.join(", ")}} = ${source};` : whole ? "" : `${source};`,
      ];
    };
    for (const node of program.type === "Program" ? program.body : []) {
      const bound = node.type === "ImportDeclaration" && bind(node);
      if (!bound) continue;
      declarations.push(...bound);
      edits.push([node.start, node.end, `;${text.slice(node.start, node.end).replace(/.+/g, "")}`]);
    }
    simple(program, {
      ImportExpression: ({ source, start, end }) => {
        const name = source.type === "Literal" && this.nameOf(String(source.value), from);
        if (name) edits.push([start, end, `Promise.resolve(${alias(name)})`]);
      },
    });
    return declarations.length > 0 ? [[0, 0, declarations.join(" ")], ...edits] : edits;
  }

  async #read(url: string): Promise<{ url: string; text: string; code: string; mend(part: string): string }> {
    const candidates = url.endsWith(".js") ? EXTENSIONS.map((each) => url.replace(/\.js$/, each)) : [url];
    let failure: unknown;
    for (const candidate of candidates) {
      const text = await this.#around.read(candidate).catch((error: unknown) => void (failure ??= error));
      if (text === undefined) continue;
      const isPlain = !/\.(?:tsx?|jsx)$/.test(candidate);
      const code = isPlain
        ? text
        : (await importChunk("TypeScript", import("../source/compiler/typescript.js"))).toJavaScript(
            text,
            candidate.split(".").at(-1),
          );
      const withReact =
        /x$/.test(candidate) && !/\bimport\b[^;]*\bReact\b/.test(code)
          ? `import * as React from "npm:react";${code}`
          : code;
      return { url, text, code: withReact, mend: await this.#addresses.forCode(code, url) };
    }
    throw failure;
  }

  /** Only what it imports is an input, so no cell's name can reach into it. */
  #compile(text: string, url: string): Compiled {
    const parseModule = (code: string): Program =>
      parse(code, { ecmaVersion: "latest", sourceType: "module" });
    const aliases: Aliases = new Map();
    const { code, result } = exportsAsObject(text, parseModule(text));
    const body = applyEdits(code, this.rewrite(parseModule(code), code, aliases, url));
    const files = Array.from(text.matchAll(/\bFileAttachment\(\s*["'`]([^"'`]+)/g), (match) => match[1]!);
    const fn = `async (${[...aliases.keys()].join(", ")}) => {\n${body}\nreturn ${result};\n}`;
    return { ...redirectModules(fn), inputs: [...aliases.values()], files };
  }
}

const isModule = (specifier: string): boolean =>
  isLocal(specifier) && !sourceExtensionOf(specifier) && /\.(?:m?js|tsx?|jsx)$/.test(specifier);

function memberOf(specifier: ImportDeclaration["specifiers"][number]): string {
  if (specifier.type !== "ImportSpecifier")
    return specifier.type === "ImportDefaultSpecifier" ? "default" : "*";
  const { imported } = specifier;
  return imported.type === "Identifier" ? imported.name : String(imported.value);
}

/** A real import of a name that is not there fails, where destructuring would give `undefined`. */
export const checkOf = (module: string, member: string, specifier: string): string =>
  `if (!(${JSON.stringify(member)} in ${module})) throw new SyntaxError(${JSON.stringify(`${specifier} has no export "${member}"`)});`;
