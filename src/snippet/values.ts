// Whether a cell is sure to show a value that is no node, for which the page loads the inspector.

import { stemOf, viewName } from "../shared/cell-names.js";
import { type Variable, readsOf } from "../analysis/model.js";
import { definersOf } from "../analysis/needs.js";
import { type Node, type Syntax, within } from "../analysis/syntax.js";
import { isSure } from "./running.js";

const PLAIN =
  /^(?:(?:Template)?Literal|(?:Array|ArrowFunction|Binary|Class|Function|Import|Object|Unary)Expression)$/;
/** The methods that give data, whatever they are called on. */
const DATA = /^(?:[cdt]sv|json|filter|flatMap|map|slice|sum|extent|range|group|rollup)$/;

export function showsValue(variable: Variable): boolean {
  const { name, module, code, constant, imported, sourceInfo, source } = variable;
  const { syntax } = module.file;
  if (imported) {
    const [remote] = imported.link.target ? definersOf(imported.link.target, imported.name) : [];
    return remote !== undefined && !remote.imported && showsValue(remote);
  }
  if (name && name === stemOf(name) && definersOf(module, viewName(name)).length > 0) return true;
  if (constant) return isPlain(syntax, constant);
  if (sourceInfo?.displays || sourceInfo?.role) {
    const body = source!.variables.find((each) => each.code)!;
    const calls = (readsOf(body, "display") ?? []).flatMap((read) => syntax.callOf(read) ?? []);
    if (body.sourceInfo!.displays)
      return calls.some((call) => isSure(call, body) && isPlain(syntax, call.arguments[0]));
    return resultsOf(body).some((result) => isPlain(syntax, syntax.propertyOf(result, name!)));
  }
  const results = code && !code.fn.generator ? resultsOf(variable) : [];
  return results.length > 0 && results.every((result) => isPlain(syntax, result));
}

function resultsOf({ code, module }: Variable): (Node | undefined)[] {
  const { fn } = code!;
  if (fn.body.type !== "BlockStatement") return [fn.body];
  return [...within(fn.body)].flatMap((node) =>
    node.type === "ReturnStatement" && module.file.syntax.functionOf(node) === fn
      ? [node.argument ?? undefined]
      : [],
  );
}

function isPlain(syntax: Syntax, node: Node | undefined): boolean {
  const value = syntax.valueOf(node);
  if (value?.type === "AwaitExpression") return isPlain(syntax, value.argument);
  if (value?.type !== "CallExpression") return PLAIN.test(value?.type ?? "");
  return syntax.textOf(value.callee) === "require" || DATA.test(syntax.keyOf(value.callee) ?? "");
}
