// Which cells, and which code in them, are sure to run. A build keeps all that may run, which is more.

import { type Variable, withHeld } from "../analysis/model.js";
import { type Needs, append } from "../analysis/needs.js";
import { type Node, type Syntax, isFunction, within } from "../analysis/syntax.js";

/** The `shown` variables and all that they take, short of those that are `overridden`. */
export function runningFor({ users }: Needs, shown: Variable[], overridden: Variable[] = []): Set<Variable> {
  const inputs = new Map<Variable, Variable[]>();
  for (const [input, takers] of users) for (const { variable } of takers) append(inputs, variable, input);
  const runs = (variable: Variable): boolean => !overridden.includes(variable);
  const running = new Set(withHeld(shown).filter(runs));
  for (const variable of running)
    for (const input of inputs.get(variable)?.filter(runs) ?? []) running.add(input);
  return running;
}

/** Whether each run of a variable's function gets to this node, unless it throws first. */
export function isSure(node: Node, { code, module }: Variable): boolean {
  const { syntax } = module.file;
  let child = node;
  for (const parent of syntax.ancestorsOf(node)) {
    if (parent === code?.fn) return true;
    if (maySkip(syntax, parent, child)) return false;
    child = parent;
  }
  return false;
}

function maySkip(syntax: Syntax, parent: Node, child: Node): boolean {
  switch (parent.type) {
    case "IfStatement":
    case "ConditionalExpression":
    case "WhileStatement":
      return child !== parent.test;
    case "LogicalExpression":
    case "AssignmentPattern":
      return child === parent.right;
    case "AssignmentExpression":
      return child === parent.right && /^(?:\|\||&&|\?\?)=/.test(parent.operator);
    case "ForStatement":
    case "ForInStatement":
    case "ForOfStatement":
      return child === parent.body;
    case "SwitchCase":
    case "CatchClause":
    case "ClassBody":
      return true;
    case "BlockStatement":
      return parent.body.some((earlier) => earlier.end <= child.start && mayReturn(syntax, earlier));
    default:
      return isFunction(parent) && !isCalled(syntax, parent);
  }
}

const mayReturn = (syntax: Syntax, statement: Node): boolean =>
  [...within(statement)].some(
    (node) => node.type === "ReturnStatement" && syntax.functionOf(node) === syntax.functionOf(statement),
  );

/** On the spot, or when a promise has its value. */
function isCalled(syntax: Syntax, fn: Node): boolean {
  const call = syntax.methodCall(syntax.parentOf(fn));
  return Boolean(syntax.callOf(fn)) || (call?.method === "then" && call.args[0] === fn);
}
