import type { Node, Syntax } from "../analysis/syntax.js";
import type { Cell } from "./cells.js";
import { ownNodes } from "./forms.js";

/** A longer literal is data, which would crowd out the inputs. */
const LONGEST_INPUT = 400;

/** Whether a cell is a short literal, which a person may want to change. */
export function isInput(syntax: Syntax, { name, form, reads }: Cell): boolean {
  const isWritten = (node: Node): boolean =>
    /^(?:Literal|TemplateElement|TemplateLiteral|ArrayExpression|ObjectExpression|Property|UnaryExpression|BinaryExpression)$/.test(
      node.type,
    ) ||
    (node.type === "NewExpression" && syntax.textOf(node.callee) === "Date" && node.arguments.length > 0) ||
    (node.type === "Identifier" &&
      !syntax.bindingOf(node) &&
      (node.name === "Date" || syntax.keyOf(syntax.parentOf(node)!) === node.name));
  return (
    Boolean(name) &&
    form.type === "expression" &&
    reads.size === 0 &&
    form.node.end - form.node.start <= LONGEST_INPUT &&
    ownNodes(form.node).every(isWritten)
  );
}
