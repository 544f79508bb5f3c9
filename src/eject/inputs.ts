import type { Node, Syntax } from "../analysis/syntax.js";
import type { Cell } from "./cells.js";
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
