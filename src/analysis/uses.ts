// Which members of a library a notebook uses, where that can be told.

import { type Variable, readsOf } from "./model.js";
import type { Needs, User } from "./needs.js";
import { type Fn, type Node, type Syntax, isFunction } from "./syntax.js";

/** Follows a library from where it enters a notebook. It gives up at the first use that is not a plain member access. */
export class Uses {
  readonly #needs: Needs;
  readonly #members = new Set<string>();
  readonly #seen = new Set<unknown>();
  #isWhole = false;

  constructor(needs: Needs) {
    this.#needs = needs;
  }

  /** Nothing, if all of it is needed. */
  get members(): Set<string> | undefined {
    return this.#isWhole ? undefined : this.#members;
  }

  /** The library is the input that these take. */
  takenBy(users: User[]): this {
    for (const { variable, input } of users) {
      const reads = variable.imported ? [] : readsOf(variable, input);
      if (variable.imported) this.#valueOf(variable);
      if (!reads) this.#isWhole = true;
      for (const read of reads ?? []) this.#follow(variable, read, false);
    }
    return this;
  }

  /** The library is what this expression in a variable's function promises. */
  promisedBy(variable: Variable | undefined, node: Node): this {
    if (variable) this.#follow(variable, node, true);
    else this.#isWhole = true;
    return this;
  }

  #valueOf(variable: Variable): void {
    if (this.#needs.exposed.has(variable)) this.#isWhole = true;
    if (this.#isNew(variable)) this.takenBy(this.#needs.users.get(variable) ?? []);
  }

  #isNew(thing: unknown): boolean {
    return this.#seen.size < this.#seen.add(thing).size;
  }

  #follow(variable: Variable, node: Node, isPromise: boolean): void {
    if (this.#isNew(node) && !this.#step(variable, node, isPromise)) this.#isWhole = true;
  }

  /** Returns whether this use of it is one that we understand. */
  #step(variable: Variable, node: Node, isPromise: boolean): boolean {
    const { syntax } = variable.module.file;
    const parent = syntax.parentOf(node)!;
    const go = (next: Node, promised: boolean): true => (this.#follow(variable, next, promised), true);
    switch (parent.type) {
      case "AwaitExpression":
        return go(parent, false);
      case "MemberExpression":
        return (
          parent.object === node && (isPromise ? this.#then(variable, parent) : this.#member(syntax, parent))
        );
      case "VariableDeclarator":
        return this.#pattern(variable, parent.id, isPromise);
      case "BinaryExpression":
        return parent.operator === "in" && parent.right === node && this.#key(syntax.stringOf(parent.left));
      case "ArrayExpression": {
        // const [a, b] = await Promise.all([…])
        const all = syntax.parentOf(parent)!;
        const [wait, declarator] = syntax.ancestorsOf(all);
        const isAll =
          all.type === "CallExpression" &&
          syntax.textOf(all.callee) === "Promise.all" &&
          wait?.type === "AwaitExpression";
        if (!isAll || declarator?.type !== "VariableDeclarator" || declarator.id.type !== "ArrayPattern")
          return false;
        const isPlain = [...parent.elements, ...declarator.id.elements].every(
          (each) => !/^(?:Spread|Rest)Element$/.test(each?.type ?? ""),
        );
        const pattern = declarator.id.elements[parent.elements.indexOf(node as never)];
        return isPlain && (!pattern || this.#pattern(variable, pattern, false));
      }
      case "Property": {
        // A source cell ends by returning what it declares.
        const exit = syntax.parentOf(syntax.parentOf(parent)!)!;
        const siblings = variable.module.variables.filter(({ node: cell }) => cell === variable.node);
        const declared = siblings.find(
          ({ name, sourceInfo }) => sourceInfo?.role === "declaration" && name === syntax.keyOf(parent),
        );
        if (!declared || exit.type !== "ReturnStatement" || syntax.functionOf(exit) !== variable.code?.fn)
          return false;
        this.#valueOf(declared);
        return true;
      }
      default: {
        const fn =
          parent.type === "ReturnStatement"
            ? syntax.functionOf(parent)
            : isFunction(parent) && parent.body === node && parent;
        return Boolean(fn) && this.#returned(variable, fn as Fn);
      }
    }
  }

  #returned(variable: Variable, fn: Fn): boolean {
    const { syntax } = variable.module.file;
    const call = syntax.parentOf(fn)!;
    if (fn === variable.code?.fn && !fn.generator) this.#valueOf(variable);
    else if (syntax.methodCall(call)?.method === "then") this.#follow(variable, call, true);
    else return false;
    return true;
  }

  /** `promise.then((library) => …)` */
  #then(variable: Variable, access: Node): boolean {
    const { syntax } = variable.module.file;
    const [callback, ...rest] = (syntax.keyOf(access) === "then" && syntax.callOf(access)?.arguments) || [];
    return (
      isFunction(callback) &&
      rest.length === 0 &&
      Boolean(callback.params[0]) &&
      this.#pattern(variable, callback.params[0]!, false)
    );
  }

  #pattern(variable: Variable, pattern: Node, isPromise: boolean): boolean {
    const { syntax } = variable.module.file;
    if (pattern.type === "ObjectPattern")
      return !isPromise && pattern.properties.every((each) => this.#key(syntax.keyOf(each)));
    const binding = pattern.type === "Identifier" ? syntax.bindingOf(pattern) : undefined;
    for (const read of binding?.reads ?? []) this.#follow(variable, read, isPromise);
    return Boolean(binding);
  }

  #member(syntax: Syntax, access: Node): boolean {
    const use = syntax.parentOf(access)!;
    const isWritten =
      ("left" in use && use.left === access && !/^(?:Binary|Logical)/.test(use.type)) ||
      /^(?:Update|ArrayPattern|RestElement)/.test(use.type) ||
      (use.type === "UnaryExpression" && use.operator === "delete") ||
      syntax.parentOf(use)?.type === "ObjectPattern";
    return !isWritten && this.#key(syntax.keyOf(access));
  }

  #key(key: string | undefined): boolean {
    return key !== undefined && Boolean(this.#members.add(key));
  }
}
