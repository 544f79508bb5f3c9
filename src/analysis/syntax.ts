// A module's syntax tree, with what is needed to follow a value through it.

import { type AnyNode, type Function as FunctionNode, type Program, getLineInfo, parse } from "acorn";
import { type Scope, analyze } from "eslint-scope";
import { NotebookError, messageOf } from "../shared/error.js";

export type Node = AnyNode;
export type Fn = FunctionNode & Node;

/** A declared name. */
export interface Binding {
  /** The node that declares it: a declarator, a function, an import specifier. */
  declaration: Node;
  /** The identifiers that read it. */
  reads: Node[];
  isReassigned: boolean;
}

export class Syntax {
  readonly text: string;
  readonly program: Program;
  /** Every node, each before its children. */
  readonly nodes: Node[] = [];
  /** The identifiers by which a `const` is assigned to. */
  readonly constantWrites: Node[] = [];

  readonly #parents = new Map<Node, Node>();
  readonly #bindings = new Map<Node, Binding>();

  /** `label` is what an error calls the file. */
  constructor(text: string, label: string) {
    this.text = text;
    try {
      this.program = parse(text, { ecmaVersion: "latest", sourceType: "module", ranges: true });
    } catch (cause) {
      const problem = /^\s*</.test(text)
        ? "is HTML, not JavaScript"
        : `has a syntax error (${messageOf(cause)})`;
      throw new NotebookError("format", `${label} ${problem}. Check the address, or mend the file.`, {
        cause,
      });
    }
    for (const stack: Node[] = [this.program]; stack.length > 0;) {
      const node = stack.pop()!;
      this.nodes.push(node);
      for (const child of childrenOf(node).reverse()) {
        this.#parents.set(child, node);
        stack.push(child);
      }
    }
    const options = { ecmaVersion: 2025, sourceType: "module", optimistic: true } as const;
    for (const scope of analyze(this.program as never, options).scopes) this.#bind(scope);
  }

  parentOf(node: Node): Node | undefined {
    return this.#parents.get(node);
  }

  *ancestorsOf(node: Node): Generator<Node> {
    for (let at = this.parentOf(node); at; at = this.parentOf(at)) yield at;
  }

  /** The innermost function around a node. */
  functionOf(node: Node): Fn | undefined {
    for (const ancestor of this.ancestorsOf(node)) if (isFunction(ancestor)) return ancestor;
    return undefined;
  }

  /** For an identifier that declares, reads or writes a name. Nothing for a global. */
  bindingOf(node: Node | null | undefined): Binding | undefined {
    return node ? this.#bindings.get(node) : undefined;
  }

  /** What an expression stands for, looking through names that are never reassigned. */
  valueOf(node: Node | null | undefined): Node | undefined {
    const seen = new Set<Binding>();
    for (let binding; (binding = this.bindingOf(node)) && !binding.isReassigned && !seen.has(binding);) {
      seen.add(binding);
      const { declaration } = binding;
      if (declaration.type === "VariableDeclarator" && declaration.id.type === "Identifier")
        node = declaration.init;
      else if (declaration.type === "FunctionDeclaration" && this.bindingOf(declaration.id) === binding)
        node = declaration;
    }
    return node ?? undefined;
  }

  /** The text of a string that is written out in full. */
  stringOf(node: Node | null | undefined): string | undefined {
    const value = this.valueOf(node);
    if (value?.type === "TemplateLiteral" && value.expressions.length === 0)
      return value.quasis[0]!.value.cooked ?? undefined;
    return value?.type === "Literal" && typeof value.value === "string" ? value.value : undefined;
  }

  /** The name in `object.name` or `object["name"]`, or in a property. */
  keyOf(node: Node): string | undefined {
    if (node.type !== "MemberExpression" && node.type !== "Property") return undefined;
    const key = node.type === "Property" ? node.key : node.property;
    return !node.computed && key.type === "Identifier" ? key.name : this.stringOf(key);
  }

  /** The value that an object literal gives a key. */
  propertyOf(object: Node | null | undefined, key: string): Node | undefined {
    const value = this.valueOf(object);
    const found =
      value?.type === "ObjectExpression" && value.properties.find((each) => this.keyOf(each) === key);
    return found && found.type === "Property" ? found.value : undefined;
  }

  /** The items of an array literal. */
  itemsOf(array: Node | null | undefined): Node[] | undefined {
    const value = this.valueOf(array);
    return value?.type === "ArrayExpression" ? value.elements.filter((item) => item !== null) : undefined;
  }

  /** Takes `object.method(…args)` apart. */
  methodCall(node: Node | null | undefined): { object: Node; method?: string; args: Node[] } | undefined {
    if (node?.type === "ChainExpression") return this.methodCall(node.expression);
    if (node?.type !== "CallExpression" || node.callee.type !== "MemberExpression") return undefined;
    return { object: node.callee.object, method: this.keyOf(node.callee), args: node.arguments };
  }

  /** The call of which this node is the callee. */
  callOf(callee: Node): (Node & { arguments: Node[] }) | undefined {
    const parent = this.parentOf(callee);
    return parent?.type === "CallExpression" && parent.callee === callee ? parent : undefined;
  }

  /** The member access of which this node is the object. */
  accessOf(object: Node): Node | undefined {
    const parent = this.parentOf(object);
    return parent?.type === "MemberExpression" && parent.object === object ? parent : undefined;
  }

  textOf({ start, end }: Node): string {
    return this.text.slice(start, end);
  }

  lineOf({ start }: Node): number {
    return getLineInfo(this.text, start).line;
  }

  #bind(scope: Scope): void {
    for (const { defs, identifiers, references } of scope.variables) {
      if (defs.length === 0) continue;
      if ((defs[0]!.parent as { kind?: string } | null)?.kind === "const") {
        const writes = references.filter(
          (each) => each.isWrite() && !identifiers.includes(each.identifier as never),
        );
        this.constantWrites.push(...new Set(writes.map(({ identifier }) => identifier as Node)));
      }
      const binding = {
        declaration: defs[0]!.node as Node,
        reads: references.filter((each) => each.isRead()).map(({ identifier }) => identifier as Node),
        isReassigned: defs.length > 1 || references.some((each) => each.isWrite() && !each.init),
      };
      for (const node of [...identifiers, ...references.map(({ identifier }) => identifier)])
        this.#bindings.set(node as Node, binding);
    }
  }
}

export const isFunction = (node: Node | undefined): node is Fn =>
  /^(?:Arrow)?Function/.test(node?.type ?? "");

export const isImportMetaUrl = (syntax: Syntax, node: Node | undefined): boolean =>
  node?.type === "MemberExpression" && node.object.type === "MetaProperty" && syntax.keyOf(node) === "url";

export function childrenOf(node: Node): Node[] {
  const isNode = (value: unknown): value is Node => typeof (value as Node | null)?.type === "string";
  // A shorthand's key is a twin of its value, which is the one that a scope knows.
  const members =
    node.type === "Property" && node.shorthand ? [node.value] : (Object.values(node) as unknown[]);
  return members.flat().filter(isNode);
}

/** A node and all beneath it. */
export function* within(root: Node): Generator<Node> {
  for (const stack = [root]; stack.length > 0;) {
    const node = stack.pop()!;
    yield node;
    for (const child of childrenOf(node).reverse()) stack.push(child);
  }
}
