// What a notebook's code asks of the outside world.

import { type Module, type NotebookFile, type Variable, readsOf } from "./model.js";
import { definersOf } from "./needs.js";
import { type Fn, type Node, type Syntax, childrenOf, isImportMetaUrl } from "./syntax.js";

/** A range of the file that an expression can replace. In a template's text, that has to be interpolated. */
export interface Place {
  start: number;
  end: number;
  inTemplate?: boolean;
}

export type Request = { variable: Variable | undefined } & (
  | { kind: "require"; specifiers: string[]; node: Node; aliased: string[] }
  /** `require.resolve`, or with a place the `resolve` that cannot wait. */
  | { kind: "resolve"; specifier: string; place?: Place }
  /** `node` is the promise of the module, and `place` has the specifier, or the whole call if that is not `import()`. */
  | { kind: "import"; specifier: string; node: Node; place: Place; isCall: boolean }
  /** Optional where the page does without it, as for an image. */
  | { kind: "data"; address: string; place: Place; optional?: boolean; asUrl?: boolean }
  /** Without a name, any of them. `node` is the call that gives it. */
  | { kind: "attachment"; name: string | undefined; node: Node | undefined }
  /** A relative address in a source notebook's markup. */
  | { kind: "beside"; path: string }
  | { kind: "unresolved"; what: string }
);

const FETCH = /^(?:(?:window|self|globalThis)\.)?fetch$/;
const LOADERS = /^(?:csv|tsv|dsv|json|text|xml|html|svg|image|blob|buffer|load(?:CSV|JSON|Arrow|Fixed)?)$/;
export const EMBEDDED =
  /<(?:img|link|script|source|video|audio)\b[^<>]*?\s(?:src|href|poster)=["']?([^\s"'<>`\\]+)(?=[\s"'>])|!\[[^\]]*\]\(([^\s)`\\]+)(?=[\s)])|<a\b(?=[^<>]*\sdownload)[^<>]*?\shref=["']([^\s"'<>`\\]+)(?=["'])/dgi;

/** Reads the whole file but for the `skipped` nodes. A request belongs to the variable whose function it is in, if any. */
export function findRequests(file: NotebookFile, variables: Variable[], skipped: Set<Node>): Request[] {
  const { syntax } = file;
  const owners = new Map<Node | undefined, Variable>(
    variables.map((variable) => [variable.code?.fn, variable]),
  );
  const requests = variables.flatMap((variable) => throughBuiltins(syntax, variable));
  for (const stack: [Node, Variable | undefined][] = [[syntax.program, undefined]]; stack.length > 0;) {
    const [node, around] = stack.pop()!;
    if (skipped.has(node)) continue;
    const variable = owners.get(node) ?? around;
    requests.push(...inNode(file, node, variable));
    for (const child of childrenOf(node).reverse()) stack.push([child, variable]);
  }
  return requests;
}

function throughBuiltins(syntax: Syntax, variable: Variable): Request[] {
  const unresolved = (node: Node): Request => ({ variable, kind: "unresolved", what: quote(syntax, node) });
  const reads = (name: string): Node[] | undefined =>
    isBuiltin(variable.module, name) ? readsOf(variable, name) : [];
  const firstString = (call: Node | undefined): string | undefined =>
    syntax.stringOf(call && "arguments" in call ? call.arguments[0] : undefined);

  function required(callee: Node, aliases: Map<string, string | undefined>): Request[] {
    const [call, access, parent] = [syntax.callOf(callee), syntax.accessOf(callee), syntax.parentOf(callee)!];
    if (call) {
      const written = call.arguments.map((arg) => syntax.stringOf(arg));
      const specifiers = written.flatMap((each) =>
        each === undefined ? [] : aliases.has(each) ? (aliases.get(each) ?? []) : each,
      );
      const request: Request = {
        variable,
        kind: "require",
        specifiers,
        node: call,
        aliased: [...aliases.keys()],
      };
      return written.includes(undefined) ? [request, unresolved(call)] : [request];
    }
    if (parent.type === "VariableDeclarator" && parent.id.type === "Identifier")
      return syntax.bindingOf(parent.id)!.reads.flatMap((read) => required(read, aliases));
    const [method, inner] = access ? [syntax.keyOf(access), syntax.callOf(access)] : [];
    const [specifier, object] = [firstString(inner), syntax.valueOf(inner?.arguments[0])];
    if (method === "resolve" && specifier !== undefined) return [{ variable, kind: "resolve", specifier }];
    if (method !== "alias" || object?.type !== "ObjectExpression") return [unresolved(inner ?? parent)];

    const more = object.properties.map(
      (each) =>
        [syntax.keyOf(each)!, each.type === "Property" ? syntax.stringOf(each.value) : undefined] as const,
    );
    // What an alias stands for may be asked for by a library, which takes all of it.
    const whole = more.flatMap(([, target]): Request[] =>
      target ? [{ variable, kind: "require", specifiers: [target], node: object, aliased: [] }] : [],
    );
    return [...whole, ...required(inner!, new Map([...aliases, ...more]))];
  }

  const [requires, resolves, files] = [reads("require"), reads("resolve"), reads("FileAttachment")];
  const isAsked = (read: Node): boolean => syntax.parentOf(read)!.type !== "BinaryExpression";
  return [
    ...(requires?.flatMap((read) => required(read, new Map())) ?? [
      { variable, kind: "unresolved", what: "require" } as const,
    ]),
    ...(resolves ?? []).map((read): Request => {
      const [call, specifier] = [syntax.callOf(read), firstString(syntax.callOf(read))];
      return specifier === undefined
        ? unresolved(syntax.parentOf(read)!)
        : { variable, kind: "resolve", specifier, place: call! };
    }),
    ...(files?.filter(isAsked) ?? [undefined]).map((read): Request => ({
      variable,
      kind: "attachment",
      name: read && firstString(syntax.callOf(read)),
      node: read && syntax.callOf(read),
    })),
  ];
}

function inNode({ syntax, format }: NotebookFile, node: Node, variable: Variable | undefined): Request[] {
  const unresolved: Request[] = [{ variable, kind: "unresolved", what: "" }];
  const giveUp = (): Request[] => unresolved.map((request) => ({ ...request, what: quote(syntax, node) }));
  const imported = (source: Node | undefined, isCall: boolean): Request[] => {
    const specifier = syntax.stringOf(source);
    return specifier === undefined
      ? giveUp()
      : [{ variable, kind: "import", specifier, node, place: isCall ? node : source!, isCall }];
  };

  if (node.type === "ImportExpression")
    return imported(node.source, node.options !== null && node.options !== undefined);
  if (/^(?:Import|Export\w+)Declaration$/.test(node.type) && "source" in node && node.source)
    return imported(node.source, false);
  if (node.type === "TaggedTemplateExpression") return embedded(syntax, node, format === "source", variable);

  if (node.type === "NewExpression" && syntax.textOf(node.callee) === "URL") {
    const [first, base] = node.arguments;
    const isOwn =
      isImportMetaUrl(syntax, base) ||
      (base?.type === "MemberExpression" && isModules(syntax, base.object, "meta", variable));
    const address = syntax.stringOf(first);
    return !isOwn
      ? []
      : address === undefined
        ? giveUp()
        : [{ variable, kind: "data", address, place: node, asUrl: true }];
  }
  if (node.type !== "CallExpression") return [];
  const { callee } = node;
  if (isModules(syntax, callee, "import", variable)) return imported(node.arguments[0], true);
  if (callee.type === "MemberExpression" && isModules(syntax, callee.object, "meta", variable))
    return giveUp();

  const source = addressLoadedBy(syntax, node);
  const isFetch = FETCH.test(syntax.textOf(callee));
  if (!source || (isFetch && !isGlobal(syntax, callee, variable))) return [];
  const address = syntax.stringOf(source);
  // An attachment's or a library's own URL.
  if (address === undefined)
    return /\.(?:url\(\)|href\b)|\bresolve\(|import\.meta|\.meta\.url/.test(
      syntax.textOf(syntax.valueOf(source) ?? source),
    )
      ? []
      : giveUp();
  if (/^(?:data|blob):/.test(address)) return [];
  // With a method or a body it is a question to a server, and not a file.
  const options = isFetch ? syntax.valueOf(node.arguments[1]) : undefined;
  const isPlain =
    !options ||
    (options.type === "ObjectExpression" &&
      options.properties.every(
        (each) => !/^(?:method|body|headers|undefined)$/.test(String(syntax.keyOf(each))),
      ));
  return isPlain ? [{ variable, kind: "data", address, place: source }] : giveUp();
}

/** The argument that has the address, in a call of `fetch` or of a loader such as `d3.csv`. */
export function addressLoadedBy(syntax: Syntax, call: Node & { type: "CallExpression" }): Node | undefined {
  const { callee } = call;
  const method = syntax.keyOf(callee);
  const isLoader =
    callee.type === "MemberExpression" &&
    LOADERS.test(method ?? "") &&
    /^(?:d3\w*|aq)$/.test(syntax.textOf(callee.object));
  return isLoader || FETCH.test(syntax.textOf(callee)) ? call.arguments[method === "dsv" ? 1 : 0] : undefined;
}

/** The images and stylesheets in an `html` or `md` template. */
function embedded(
  syntax: Syntax,
  { tag, quasi }: Node & { type: "TaggedTemplateExpression" },
  isSource: boolean,
  variable: Variable | undefined,
): Request[] {
  if (!/\b(?:html|md|svg)$/.test(syntax.textOf(tag))) return [];
  return quasi.quasis.flatMap((element) => {
    // Code in Markdown shows markup, and loads nothing.
    const text = syntax
      .textOf(element)
      .replace(/((?:\\`)+|~~~)[^]*?\1/g, (code) =>
        /md$/.test(syntax.textOf(tag)) ? " ".repeat(code.length) : code,
      );
    return [...text.matchAll(EMBEDDED)].flatMap((match): Request[] => {
      const [from, to] = match.indices!.slice(1).find(Boolean)!;
      const address = text.slice(from, to).replaceAll("&amp;", "&");
      const place = { start: element.start + from, end: element.start + to, inTemplate: true };
      if (/^https?:\/\//.test(address)) return [{ variable, kind: "data", address, place, optional: true }];
      return isSource && !/^(?:\w+:|[#/])/.test(address) ? [{ variable, kind: "beside", path: address }] : [];
    });
  });
}

const isBuiltin = (module: Module, name: string): boolean => definersOf(module, name).length === 0;

/** A compiled cell may list a global among its inputs. */
function isGlobal(syntax: Syntax, node: Node, variable: Variable | undefined): boolean {
  const binding = syntax.bindingOf(node);
  return (
    !binding ||
    (binding.declaration === variable?.code?.fn && isBuiltin(variable.module, syntax.textOf(node)))
  );
}

/** Whether the node is a member of a source cell's `Modules`. */
function isModules(syntax: Syntax, node: Node, member: string, variable: Variable | undefined): boolean {
  const outer = variable?.sourceInfo && variable.code && (syntax.parentOf(variable.code.fn) as Fn);
  if (!outer || node.type !== "MemberExpression" || syntax.keyOf(node) !== member) return false;
  return syntax.bindingOf(node.object)?.declaration === outer;
}

function quote(syntax: Syntax, node: Node): string {
  const text = syntax
    .textOf(node)
    .replace(/^modules\$*\.(meta)?/, (_, meta) => (meta ? "import.meta" : ""))
    .replace(/\s+/g, " ");
  return text.length > 100 ? `${text.slice(0, 99)}…` : text;
}
