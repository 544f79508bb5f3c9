// The code that someone added to a compiled file, outside its cells.

import type { NotebookFile } from "../analysis/model.js";
import { type Node, childrenOf, within } from "../analysis/syntax.js";
import { reachedFrom } from "./order.js";

export class FileLevel {
  readonly #file: NotebookFile;
  /** Those of the file and of its `define` function, in the order that they run. */
  readonly #statements: Set<Node>;
  /** The nodes that hold the definition of a cell. */
  readonly #notebook: Set<Node>;

  constructor(file: NotebookFile) {
    const { syntax, modules, format } = file;
    const definitions = modules.flatMap(({ variables }) => variables.map(({ node }) => node));
    const define = definitions[0] && syntax.functionOf(definitions[0]);
    this.#file = file;
    this.#statements = new Set(
      format === "source" ? [] : [...syntax.program.body, ...(define ? childrenOf(define.body) : [])],
    );
    this.#notebook = new Set(definitions.flatMap((node) => [node, ...syntax.ancestorsOf(node)]));
  }

  /** The statements that give an identifier its meaning. Nothing, if those need the notebook's own objects. */
  behind(identifier: Node): Node[] | undefined {
    return this.#withNeeds(this.#declaring(identifier));
  }

  /** Those, with the statements that are there for what they do, in order. */
  complete(needed: Node[]): Node[] {
    const all = [...this.#statements];
    const isEffect = (node: Node): boolean =>
      node.type === "ImportDeclaration"
        ? node.specifiers.length === 0
        : !/Declaration$|^(?:Return|Empty)Statement$/.test(node.type) && !("directive" in node);
    const effects = all.filter(isEffect).flatMap((node) => this.#withNeeds(node) ?? []);
    const kept = new Set([...needed, ...effects]);
    return all.filter((node) => kept.has(node));
  }

  #withNeeds(statement: Node): Node[] | undefined {
    const { syntax } = this.#file;
    const isOwn = (node: Node): boolean => this.#notebook.has(node) || !this.#statements.has(node);
    const needs = (node: Node): Node[] =>
      isOwn(node)
        ? []
        : [...within(node)].flatMap((each) => (syntax.bindingOf(each) ? this.#declaring(each) : []));
    const reached = [...reachedFrom([statement], needs)];
    return reached.some(isOwn) ? undefined : reached;
  }

  #declaring(identifier: Node): Node {
    const { syntax } = this.#file;
    const { declaration } = syntax.bindingOf(identifier)!;
    return (
      [declaration, ...syntax.ancestorsOf(declaration)].find((node) => this.#statements.has(node)) ??
      declaration
    );
  }
}
