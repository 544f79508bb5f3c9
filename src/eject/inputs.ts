import type { Node, Syntax } from "../analysis/syntax.js";
import { type Cell, originOf } from "./cells.js";
import { ownNodes } from "./forms.js";

/** A longer literal is data, which would crowd out the inputs. */
const LONGEST_INPUT = 400;

/** Whether an expression is written out in full, and so cannot fail. */
export function isLiteral(syntax: Syntax, expression: Node): boolean {
  const isWritten = (node: Node): boolean =>
    /^(?:Literal|TemplateElement|TemplateLiteral|ArrayExpression|ObjectExpression|Property|UnaryExpression|BinaryExpression)$/.test(
      node.type,
    ) ||
    (node.type === "NewExpression" && syntax.textOf(node.callee) === "Date" && node.arguments.length > 0) ||
    (node.type === "Identifier" &&
      !syntax.bindingOf(node) &&
      (node.name === "Date" || syntax.keyOf(syntax.parentOf(node)!) === node.name));
  // These can throw, whatever they are given.
  const isRisky = (node: Node): boolean =>
    (node.type === "BinaryExpression" && /^in/.test(node.operator)) ||
    (node.type === "Literal" && "bigint" in node && node !== expression);
  return ownNodes(expression).every((node) => isWritten(node) && !isRisky(node));
}

/** Whether a cell is a short literal, which a person may want to change. */
export function isInput(syntax: Syntax, { name, form, inputs }: Cell): boolean {
  return (
    Boolean(name) &&
    form.type === "expression" &&
    inputs.size === 0 &&
    form.node.end - form.node.start <= LONGEST_INPUT &&
    isLiteral(syntax, form.node)
  );
}

/** The string that an expression in a cell gives, if it is put together from literals and from cells that are such. */
export function textIn(cell: Cell, node: Node): string | undefined {
  const { syntax } = cell.unit.module.file;
  const joined = (parts: (string | undefined)[]): string | undefined =>
    parts.includes(undefined) ? undefined : parts.join("");
  if (node.type === "BinaryExpression" && node.operator === "+")
    return joined([textIn(cell, node.left), textIn(cell, node.right)]);
  if (node.type === "TemplateLiteral") {
    const values = [...node.expressions.map((each) => textIn(cell, each)), ""];
    return joined(node.quasis.flatMap(({ value }, i) => [value.cooked!, values[i]]));
  }
  const [, input] = [...cell.inputs].find(([name]) => cell.reads.get(name)?.includes(node)) ?? [];
  const origin = input && cell.form.type !== "function" ? originOf(input) : undefined;
  return origin?.form.type === "expression" ? textIn(origin, origin.form.node) : syntax.stringOf(node);
}
