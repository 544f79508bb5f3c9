// Lets a cell's statements see an override of a name that they declare: `const n = 3` becomes `const {n = 3} = given`.
// It is the last edit to a cell's code, in a page and in a build, so whatever reads the code sees it as it was written.

import type { AnyNode, Function as Fn, Identifier, Pattern } from "acorn";
import { ancestor } from "acorn-walk";
import type { Edit } from "../../../shared/edits.js";
import { type CompiledCell, type Declaration, givenIn } from "../cell.js";

/** What a cell does with a name that it declares, beside declaring it. Nothing if it never reads it. */
export function readingOf(program: AnyNode, name: string): Declaration["reading"] {
  let [isRead, isAwaited, isAssigned] = [false, false, false];
  const isHidden = (ancestors: AnyNode[]): boolean =>
    ancestors.slice(1).some((node) => declaredBy(node).some((id) => id.name === name));
  ancestor(program, {
    Identifier(node, _, ancestors) {
      if (node.name !== name || isHidden(ancestors)) return;
      const parent = ancestors.at(-2) as AnyNode;
      isRead = true;
      isAssigned ||= parent.type === "UpdateExpression";
      isAwaited ||=
        parent.type === "MemberExpression" &&
        /^(?:then|catch|finally)$/.test((parent.property as Identifier).name);
    },
    AssignmentExpression({ left }, _, ancestors) {
      isAssigned ||= namesIn(left).some((id) => id.name === name) && !isHidden(ancestors);
    },
  });
  if (!isRead) return undefined;
  const statements = program.type === "Program" ? program.body : [];
  const canSee = statements.some(
    (node) => node.type !== "ClassDeclaration" && bindingsOf(node).some((id) => id.name === name),
  );
  return isAssigned || !canSee ? "own" : isAwaited ? "promise" : "value";
}

/** The edits to `code`, a cell's function of `Modules` in `text`, that make it take the overrides next. */
export function takingOverrides(text: string, code: Fn, cell: CompiledCell): Edit[] {
  const names = givenIn(cell).map(({ name }) => name);
  const { body } = code.body as Fn;
  if (names.length === 0 || body.type !== "BlockStatement") return [];
  let given = "given";
  while (text.slice(code.start, code.end).includes(given)) given += "$";
  const insert = (at: number, added: string): Edit => [at, at, added];
  const [modules] = code.params;
  const edits = [modules ? insert(modules.end, `, ${given}`) : insert(code.start + 1, `${given}_, ${given}`)];

  for (const node of body.body) {
    if (node.type === "FunctionDeclaration" && names.includes(node.id.name))
      edits.push(insert(body.start + 1, `({${node.id.name} = ${node.id.name}} = ${given});`));
    for (const { id, init, start, end } of node.type === "VariableDeclaration" ? node.declarations : []) {
      const taken = namesIn(id).filter(({ name }) => names.includes(name));
      if (taken.length === 0) continue;
      // As a default, the cell's own value is not even computed under an override.
      if (id.type === "Identifier") edits.push(insert(start, "{"), insert(end, `} = ${given}`));
      if (id.type === "Identifier" || !init) continue;
      for (const { name, end: at } of taken) {
        edits.push(insert(at, isShorthand(id, at) ? `: ${name}_${given}` : `_${given}`));
        edits.push(insert(end, `, {${name} = ${name}_${given}} = ${given}`));
      }
    }
    // What now ends the statement must not run on into the next line.
    if (node.type === "VariableDeclaration" && text[node.end - 1] !== ";") edits.push(insert(node.end, ";"));
  }
  return edits;
}

function namesIn(pattern: Pattern | null): Identifier[] {
  return pattern?.type === "Identifier" ? [pattern] : partsOf(pattern).flatMap(namesIn);
}

function partsOf(pattern: Pattern | null): (Pattern | null)[] {
  if (pattern?.type === "ArrayPattern") return pattern.elements;
  if (pattern?.type === "AssignmentPattern") return [pattern.left];
  if (pattern?.type === "RestElement") return [pattern.argument];
  if (pattern?.type !== "ObjectPattern") return [];
  return pattern.properties.map((each) => (each.type === "Property" ? each.value : each));
}

/** Whether the name that ends at `at` is its property's key too. */
function isShorthand(pattern: Pattern | null, at: number): boolean {
  const properties = pattern?.type === "ObjectPattern" ? pattern.properties : [];
  return (
    properties.some((each) => each.type === "Property" && each.shorthand && each.key.end === at) ||
    partsOf(pattern).some((part) => isShorthand(part, at))
  );
}

function bindingsOf(statement: AnyNode | null | undefined): Identifier[] {
  if (statement?.type === "VariableDeclaration")
    return statement.declarations.flatMap(({ id }) => namesIn(id));
  const isNamed = statement?.type === "FunctionDeclaration" || statement?.type === "ClassDeclaration";
  return isNamed && statement.id ? [statement.id] : [];
}

/** The names that mean something else inside the node. */
function declaredBy(node: AnyNode): Identifier[] {
  if ("params" in node) return node.params.flatMap(namesIn);
  if (node.type === "BlockStatement") return node.body.flatMap(bindingsOf);
  if (node.type === "ForStatement") return bindingsOf(node.init);
  return node.type === "ForOfStatement" || node.type === "ForInStatement" ? bindingsOf(node.left) : [];
}
