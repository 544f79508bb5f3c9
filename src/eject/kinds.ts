// Which cells can be plain constants, which must be awaited, and which change. Where it cannot be told, the safer is taken.

import { type Node, type Syntax, isFunction } from "../analysis/syntax.js";
import { type Cell, isLocal, originOf, sourceOf } from "./cells.js";
import { codeIn, functionOf, importsIn, nodesIn, ownNodes } from "./forms.js";

/**
 * From the most that can be said to the least. `data` has no promise or generator at any depth, and `plain` is neither
 * itself. `settled` is no promise, but may be a generator.
 */
const KINDS = ["node", "data", "function", "plain", "settled", "unknown"] as const;
export type Kind = (typeof KINDS)[number];

export interface Nature {
  /** Of what its code returns. */
  kind: Kind;
  /** Of what a call of that returns. */
  returns: Kind;
  /** Its value changes, or may be long in coming, so it cannot be a constant. */
  isLive: boolean;
  /** Whether a generator may come out of it. */
  hasGenerators: boolean;
}

const LIBRARIES = /^(?:d3|Plot|Inputs|topojson|DOM|Math|JSON|Object|Array|Number|String|Date|Intl)$/;
const WAITING = /^(?:[ct]sv|dsv|json|text|xml|html|svg|image|blob|buffer|fromAsync|require)$/;
const GIVES_ANYTHING =
  /^(?:then|catch|finally|end|get|at|find|reduce|pop|shift|assign|freeze|datum|property)$/;
const PLAIN_METHODS =
  /^(?:map|filter|slice|sort|concat|join|flat|flatMap|reverse|split|trim|replace|replaceAll|includes|indexOf|every|some|keys|values|entries|to[A-Z]\w+|get(?:UTC)?(?:Time|FullYear|Month|Date|Day))$/;

export class Kinds {
  readonly #natures = new Map<Cell, Nature>();

  /** Each cell is after its inputs. */
  constructor(cells: Cell[]) {
    for (const cell of cells) this.#natures.set(cell, this.#find(cell));
  }

  of(cell: Cell): Nature {
    return this.#natures.get(cell)!;
  }

  #find(cell: Cell): Nature {
    const { form, builtin, unit } = cell;
    const plain: Nature = { kind: "plain", returns: "unknown", isLive: false, hasGenerators: false };
    const inputs = [...cell.inputs.values()].map((input) => this.of(input));
    if (form.type === "import") return inputs[0]!;
    if (builtin)
      return {
        ...plain,
        isLive: "isLive" in builtin,
        hasGenerators: /^(?:Generators|Mutable)$/.test(cell.name!),
      };
    if (form.type === "failure" || form.type === "file") return plain;
    if (form.type === "view" || form.type === "external" || form.type === "mutable")
      return { ...plain, isLive: true };
    if (form.type === "holder" || form.type === "notebook")
      return { ...plain, isLive: inputs.some((input) => input.isLive) };

    const isImport = (node: Node): boolean =>
      importsIn(unit.module.file.syntax, node).some(({ names }) => names.has(cell.name!));
    if (form.type === "member" && codeIn(sourceOf(cell).form).some(isImport))
      return { ...plain, isLive: inputs[0]!.isLive };

    const owner = form.type === "member" ? sourceOf(cell) : cell;
    const reader = new Reader(owner, this);
    const value =
      form.type === "member"
        ? declarationOf(owner, cell.name!)
        : form.type === "expression"
          ? form.node
          : undefined;
    const fn = functionOf(form);
    const kind = value
      ? reader.kindOf(value)
      : form.type === "block"
        ? reader.returnedBy(form.fn.body)
        : form.type === "statements"
          ? "plain"
          : "unknown";
    const hasGenerators =
      inputs.some((input) => input.hasGenerators) ||
      (isLocal(cell, "view") && cell.reads.has("view")) ||
      [...nodesIn(form), ...outerNodesOf(cell)].some(
        (node) =>
          (isFunction(node) && node.generator) ||
          /^(?:return|generator)$/.test(unit.module.file.syntax.keyOf(node) ?? ""),
      );
    const generates = Boolean(fn?.generator) || (hasGenerators && (kind === "settled" || kind === "unknown"));
    return {
      kind,
      returns:
        isFunction(value) && !value.async && !value.generator ? reader.returnedBy(value.body) : "unknown",
      isLive: generates || inputs.some((input) => input.isLive) || mayLinger(cell),
      hasGenerators:
        hasGenerators &&
        kind !== "node" &&
        kind !== "data" &&
        !(generates && owner !== cell && isControl(owner, value)),
    };
  }
}

/** The code outside its file's cells, if the cell uses any of that. */
function outerNodesOf({ form, unit }: Cell): Node[] {
  const outer = unit.cells.flatMap((each) => (each.form.type === "file" ? nodesIn(each.form) : []));
  const isOuter = (node: Node): boolean =>
    outer.includes(unit.module.file.syntax.bindingOf(node)?.declaration ?? node);
  return outer.length > 0 && nodesIn(form).some(isOuter) ? outer : [];
}

/** Whether it is a call of `view`, `Mutable` or `Generators.input`, whose values are taken to be no generators. */
const isControl = (cell: Cell, node: Node | undefined): boolean =>
  node?.type === "CallExpression" &&
  /^(?:view|Mutable|Generators\.input)$/.test(cell.unit.module.file.syntax.textOf(node.callee));

/** A cell that waits for a person or a clock must not hold up those after it. */
function mayLinger(cell: Cell): boolean {
  const { syntax } = cell.unit.module.file;
  const own = codeIn(cell.form).flatMap((node) => ownNodes(node, false));
  const isEndless = (node: Node): boolean =>
    /^(?:While|DoWhile)Statement$/.test(node.type) ||
    (node.type === "ForStatement" && !node.test) ||
    (node.type === "ForOfStatement" && node.await);
  return (
    ["visibility", "Promises"].some((name) => cell.reads.get(name)?.some((read) => own.includes(read))) ||
    own.some((node) => node.type === "NewExpression" && syntax.textOf(node.callee) === "Promise") ||
    own.some((node) => isEndless(node) && /\bawait\b/.test(syntax.textOf(node)))
  );
}

/** What a source cell's statements give a name, if they do so once and by itself. */
export function declarationOf({ form }: Cell, name: string): Node | undefined {
  for (const node of form.type === "statements" ? form.nodes : []) {
    if ((node.type === "FunctionDeclaration" || node.type === "ClassDeclaration") && node.id?.name === name)
      return node;
    const declarators = node.type === "VariableDeclaration" && node.kind === "const" ? node.declarations : [];
    const found = declarators.find(({ id }) => id.type === "Identifier" && id.name === name);
    if (found) return found.init!;
  }
  return undefined;
}

function join(kinds: Kind[]): Kind {
  const least = KINDS[Math.max(0, ...kinds.map((kind) => KINDS.indexOf(kind)))]!;
  return kinds.length > 0 && kinds.every((kind) => kind === least)
    ? least
    : KINDS[Math.max(KINDS.indexOf(least), KINDS.indexOf("plain"))]!;
}

class Reader {
  readonly #kinds: Kinds;
  readonly #syntax: Syntax;
  /** The cell that an identifier reads. */
  readonly #inputs = new Map<Node, Cell>();
  readonly #isShadowed: (node: Node) => boolean;
  readonly #open = new Set<Node>();

  constructor(cell: Cell, kinds: Kinds) {
    this.#kinds = kinds;
    this.#syntax = cell.unit.module.file.syntax;
    for (const [name, input] of cell.inputs)
      for (const read of cell.reads.get(name) ?? []) this.#inputs.set(read, input);
    const reads = new Set([...cell.reads.values()].flat());
    this.#isShadowed = (node) => Boolean(this.#syntax.bindingOf(node)) && !reads.has(node);
  }

  returnedBy(body: Node): Kind {
    if (body.type !== "BlockStatement") return this.kindOf(body);
    const exits = ownNodes(body, false).filter((node) => node.type === "ReturnStatement");
    const kinds = exits.map(({ argument }) => (argument ? this.kindOf(argument) : "data"));
    return join(body.body.at(-1)?.type === "ReturnStatement" ? kinds : [...kinds, "data"]);
  }

  kindOf(node: Node): Kind {
    if (this.#open.has(node)) return "unknown";
    this.#open.add(node);
    const kind = this.#read(node);
    this.#open.delete(node);
    return kind;
  }

  #read(node: Node): Kind {
    const syntax = this.#syntax;
    const holding = (items: (Node | null)[]): Kind =>
      items.every((item) => item && this.kindOf(item) === "data") ? "data" : "plain";
    if (isFunction(node) || /^Class/.test(node.type)) return "function";
    switch (node.type) {
      case "Literal":
      case "TemplateLiteral":
      case "BinaryExpression":
      case "UnaryExpression":
      case "UpdateExpression":
        return "data";
      case "ArrayExpression":
        return holding(node.elements);
      case "ObjectExpression":
        if (node.properties.some((each) => /^(?:then|return)$/.test(syntax.keyOf(each) ?? "")))
          return "unknown";
        return holding(node.properties.map((each) => (each.type === "Property" ? each.value : null)));
      case "NewExpression":
        return /Promise/.test(syntax.textOf(node.callee)) ? "unknown" : "settled";
      case "AwaitExpression": {
        const kind = this.kindOf(node.argument);
        return kind === "unknown" ? "settled" : kind;
      }
      case "ConditionalExpression":
        return join([this.kindOf(node.consequent), this.kindOf(node.alternate)]);
      case "LogicalExpression":
        return join([this.kindOf(node.left), this.kindOf(node.right)]);
      case "ChainExpression":
        return this.kindOf(node.expression);
      case "TaggedTemplateExpression":
        return /^(?:html|svg|md|tex|dot|htl)$/.test(this.#rootOf(node.tag) ?? "") ? "node" : "unknown";
      case "MemberExpression":
        if (/^(?:length|size|columns)$/.test(syntax.keyOf(node) ?? "")) return "plain";
        if (LIBRARIES.test(this.#rootOf(node) ?? "")) return "plain";
        return this.kindOf(node.object) === "data" ? "data" : "unknown";
      case "CallExpression":
        return this.#call(node.callee, node.arguments);
      case "Identifier": {
        const input = this.#inputs.get(node);
        // Another cell's value has been waited for, and its node may have a place already.
        if (input) return this.#kinds.of(input).kind === "data" ? "data" : "plain";
        const value = syntax.valueOf(node);
        const isOwn =
          syntax.bindingOf(node)?.declaration.type === "VariableDeclarator" ||
          syntax.parentOf(value ?? node)?.type === "BlockStatement";
        return /^(?:undefined|NaN|Infinity)$/.test(node.name)
          ? "data"
          : value && value !== node && isOwn
            ? this.kindOf(value)
            : "unknown";
      }
      default:
        return "unknown";
    }
  }

  #call(callee: Node, args: Node[]): Kind {
    const [method, root] = [this.#syntax.keyOf(callee) ?? "", this.#rootOf(callee) ?? ""];
    const input = this.#inputs.get(callee);
    if (input) return this.#kinds.of(input).returns;
    if (this.#syntax.textOf(callee) === "Object.assign" && args[0]) return this.kindOf(args[0]);
    if (
      (method === "node" && args.length === 0) ||
      (root === "Plot" && method === "plot") ||
      (root === "Inputs" && !/^(?:input|bind|disposal|format\w*|searchFilter)$/.test(method))
    )
      return "node";
    if (PLAIN_METHODS.test(method)) return "plain";
    const first = /^[\w$]+\s*\.\s*(\w+)/.exec(this.#syntax.textOf(callee))?.[1] ?? "";
    const isWaiting = GIVES_ANYTHING.test(method) || (WAITING.test(first) && root !== "DOM");
    return LIBRARIES.test(root) && !isWaiting ? "plain" : "unknown";
  }

  /** The library or global that a chain of calls and members starts with. */
  #rootOf(node: Node): string | undefined {
    if (node.type === "MemberExpression" || node.type === "CallExpression")
      return this.#rootOf("object" in node ? node.object : node.callee);
    if (node.type !== "Identifier" || this.#isShadowed(node)) return undefined;
    const input = this.#inputs.get(node);
    const origin = input && originOf(input);
    return !origin
      ? node.name
      : origin.builtin || origin.reads.has("require")
        ? (origin.name ?? undefined)
        : undefined;
  }
}
