// Reads a `define` function: v3, v4, or the hosted import form.

import type { Binding } from "../formats/source/cell.js";
import { isAnonymousName, isModuleName } from "../shared/cell-names.js";
import {
  type Attachment,
  type Link,
  type Module,
  type NotebookFile,
  type Variable,
  createModule,
} from "./model.js";
import { type Fn, type Node, type Syntax, isFunction, isImportMetaUrl, within } from "./syntax.js";

export function readCompiled(file: NotebookFile, define: Fn): void {
  new DefineReader(createModule(file), define).read();
}

/** A variable's function or constant. */
export function definitionOf(
  syntax: Syntax,
  node: Node | undefined,
  inputs: string[],
): Pick<Variable, "code" | "constant"> {
  const value = syntax.valueOf(node);
  return isFunction(value) ? { code: { fn: value, inputs } } : { constant: node };
}

export function stringsOf(syntax: Syntax, array: Node | undefined): string[] | undefined {
  const strings = syntax.itemsOf(array)?.map((item) => syntax.stringOf(item));
  return strings?.every((each) => each !== undefined) ? strings : undefined;
}

class DefineReader {
  readonly #module: Module;
  readonly #syntax: Syntax;
  readonly #define: Fn;
  /** By the expression that gives an imported module, or by the name of the variable that loads one. */
  readonly #links = new Map<Node | string, Link>();
  /** For a hosted loader: the name there of each name here. */
  readonly #remotes = new Map<Link, Map<string, string>>();
  /** The statements and loaders that have been understood, less the cells' own code. */
  readonly #understood = new Set<Node>();

  constructor(module: Module, define: Fn) {
    this.#module = module;
    this.#syntax = module.file.syntax;
    this.#define = define;
  }

  read(): void {
    const { body } = this.#define;
    for (const statement of body.type === "BlockStatement" ? body.body : [body]) {
      if (this.#statement(statement)) this.#understood.add(statement);
    }
    this.#bindLazyImports();
    this.#module.attachments = [...within(body)].flatMap((node) => this.#attachment(node) ?? []);
    this.#module.file.opaque = this.#findOpaque();
  }

  #statement(node: Node): boolean {
    if (node.type === "ReturnStatement") return this.#isMain(node.argument);
    if (node.type === "VariableDeclaration")
      return node.declarations.every(
        ({ init }) =>
          this.#isMain(init) || this.#link(init, node.declarations.length === 1 ? node : undefined),
      );
    const call = this.#syntax.methodCall(node.type === "ExpressionStatement" ? node.expression : node);
    if (!call) return false;
    const inner = this.#syntax.methodCall(call.object);
    const isVariable = inner?.method === "variable" && this.#isMain(inner.object);
    if (!isVariable && !this.#isMain(call.object)) return false;

    const observer = isVariable ? inner.args[0] : undefined;
    const offered = observer?.type === "CallExpression" && this.#isParameter(observer.callee, 1);
    const common = { module: this.#module, node, offered };
    if (call.method === "define") return this.#defineCall(call.args, common);
    if (call.method === "import") return this.#importCall(call.args, common);
    return call.method === "builtin";
  }

  /** `define(name?, inputs?, definition)` */
  #defineCall(args: Node[], common: Pick<Variable, "module" | "node" | "offered">): boolean {
    const syntax = this.#syntax;
    const [first, second] = args.slice(0, -1);
    const list = second ?? (syntax.itemsOf(first) && first);
    const name = !first || first === list || syntax.textOf(first) === "null" ? null : syntax.stringOf(first);
    const inputs = list ? stringsOf(syntax, list) : [];
    if (name === undefined || !inputs || args.some(({ type }) => type === "SpreadElement")) return false;

    const variable = { ...common, name, inputs, ...definitionOf(syntax, args.at(-1), inputs) };
    const isLoader = isModuleName(name) || (isAnonymousName(name) && inputs[0] === "@variable");
    if (isLoader) return Boolean(variable.code) && this.#loader(name!, variable.code!.fn, common.node);
    this.#module.variables.push(variable);
    return true;
  }

  /** `import(remote, name?, module)` */
  #importCall(args: Node[], common: Pick<Variable, "module" | "node" | "offered">): boolean {
    const [remote, name = remote] = args.slice(0, -1).map((arg) => this.#syntax.stringOf(arg) ?? null);
    const link = this.#link(this.#syntax.valueOf(args.at(-1)));
    if (!remote || !name || !link) return false;
    this.#module.variables.push({ ...common, name, inputs: [], imported: { link, name: remote } });
    return true;
  }

  /** `runtime.module(define1)`, perhaps with `.derive([…], main)`. */
  #link(expression: Node | null | undefined, node?: Node): Link | undefined {
    if (!expression || this.#links.has(expression)) return this.#links.get(expression!);
    const syntax = this.#syntax;
    const outer = syntax.methodCall(expression);
    const injections = outer?.method === "derive" ? this.#injections(outer.args[0]) : [];
    const call = outer?.method === "derive" ? syntax.methodCall(outer.object) : outer;
    const specifier = call?.method === "module" ? syntax.bindingOf(call.args[0])?.declaration : undefined;
    const declaration = specifier?.type === "ImportDefaultSpecifier" ? syntax.parentOf(specifier) : undefined;
    if (!injections || declaration?.type !== "ImportDeclaration") return undefined;
    return this.#addLink(expression, { injections, node, source: declaration.source });
  }

  #loader(name: string, fn: Fn, node: Node): boolean {
    const syntax = this.#syntax;
    const nodes = [...within(fn)];
    const [source, ...more] = nodes.flatMap((each) =>
      each.type === "ImportExpression" ? [each.source] : [],
    );
    const calls = nodes.flatMap((each) => syntax.methodCall(each) ?? []);
    const derive = calls.find(({ method }) => method === "derive");
    const injections = derive ? this.#injections(derive.args[0]) : [];
    if (syntax.stringOf(source) === undefined || more.length > 0 || !injections) return false;
    this.#remotes.set(this.#addLink(name, { injections, node, source }), this.#importsIn(fn));
    this.#understood.add(fn);
    return true;
  }

  /** The `variable.import(remote, name?, module)` calls in a function. */
  #importsIn(fn: Fn): Map<string, string> {
    const calls = [...within(fn)].flatMap((each) => this.#syntax.methodCall(each) ?? []);
    const pairs = calls
      .filter(({ method }) => method === "import")
      .map(({ args }) => args.slice(0, -1).map((arg) => this.#syntax.stringOf(arg)));
    return new Map(
      pairs.flatMap(([remote, name = remote]) => (remote && name ? [[name, remote] as const] : [])),
    );
  }

  #addLink(key: Node | string, link: Link): Link {
    link.specifier = this.#syntax.stringOf(link.source);
    this.#module.links.push(link);
    this.#links.set(key, link);
    return link;
  }

  #bindLazyImports(): void {
    for (const variable of this.#module.variables) {
      const link = this.#links.get(variable.inputs[0]!);
      if (!link || !variable.name) continue;
      const own = variable.code && this.#importsIn(variable.code.fn).get(variable.name);
      const name = own ?? this.#remotes.get(link)!.get(variable.name) ?? variable.name.replace("$", " ");
      Object.assign(variable, { inputs: [], code: undefined, imported: { link, name } });
    }
  }

  #injections(list: Node | undefined): Binding[] | undefined {
    const syntax = this.#syntax;
    const injections = syntax.itemsOf(list)?.map((item) => {
      const name = syntax.stringOf(item) ?? syntax.stringOf(syntax.propertyOf(item, "name"));
      return { name, alias: syntax.stringOf(syntax.propertyOf(item, "alias")) ?? name };
    });
    return injections?.every(({ name }) => name) ? (injections as Binding[]) : undefined;
  }

  /** `[name, address]`, `[name, {url, mimeType}]` or `{name, href, mimeType}`, in a list outside any cell. */
  #attachment(node: Node): Attachment | undefined {
    if (node.type !== "ArrayExpression" && node.type !== "ObjectExpression") return undefined;
    const syntax = this.#syntax;
    if (syntax.parentOf(node)?.type !== "ArrayExpression" || syntax.functionOf(node) !== this.#define)
      return undefined;
    const [key, entry] =
      node.type === "ArrayExpression" ? syntax.itemsOf(node)! : [syntax.propertyOf(node, "name"), node];
    const source = syntax.propertyOf(entry, "url") ?? syntax.propertyOf(entry, "href") ?? entry;
    const isUrl = source?.type === "NewExpression" && isImportMetaUrl(syntax, source.arguments[1]);
    const [name, address] = [syntax.stringOf(key), syntax.stringOf(isUrl ? source.arguments[0] : source)];
    if (name === undefined || address === undefined) return undefined;
    return {
      name,
      address,
      type: syntax.stringOf(syntax.propertyOf(entry, "mimeType")),
      node,
      source: source,
    };
  }

  /** A use of the runtime or of the module that is not part of a statement that we know. */
  #findOpaque(): Node | undefined {
    const syntax = this.#syntax;
    const cells = new Set<Node | undefined>(this.#module.variables.map(({ code }) => code?.fn));
    const isKnown = (node: Node): boolean => {
      const around = [...syntax.ancestorsOf(node)].find(
        (each) => cells.has(each) || this.#understood.has(each),
      );
      return this.#understood.has(around!);
    };
    const isHandle = (node: Node): boolean =>
      node.type === "Identifier" && (this.#isParameter(node, 0) || this.#isMain(node));
    const stray = [...within(this.#define.body)].find((node) => isHandle(node) && !isKnown(node));
    const isDefined = this.#module.variables.length > 0 || this.#understood.size > 0;
    return stray ?? (isDefined ? undefined : this.#define);
  }

  #isMain(node: Node | null | undefined): boolean {
    const call = this.#syntax.methodCall(this.#syntax.valueOf(node));
    return call?.method === "module" && call.args.length === 0 && this.#isParameter(call.object, 0);
  }

  #isParameter(node: Node, at: number): boolean {
    const binding = this.#syntax.bindingOf(node);
    return Boolean(binding) && binding === this.#syntax.bindingOf(this.#define.params[at]);
  }
}
