// The type of a notebook's cells, as far as it can be told without running them.

import type { Variable } from "../analysis/model.js";
import { definersOf } from "../analysis/needs.js";
import type { Opened } from "../analysis/open.js";
import { type Node, within } from "../analysis/syntax.js";
import { literalOf } from "../formats/source/compiler/declarations.js";
import { initialName, isViewName, namesFor, stemOf } from "../shared/cell-names.js";

const LITERALS = { text: "string", boolean: "boolean", date: "Date" };

/** An object type from each name to its value's type. `among` limits it to those variables. */
export function cellsType({ outline }: Opened, among?: Set<Variable>): string[] {
  const names = new Set(
    outline.rows.flatMap(
      ({ name, id }) =>
        [name, id].filter((each) => each && namesFor(stemOf(each)).includes(each)) as string[],
    ),
  );
  return [...names].flatMap((name) => {
    const variable = outline.find(name);
    if (!variable || (among && !among.has(variable))) return [];
    return `${/^[a-z_$][\w$]*$/i.test(name) ? name : JSON.stringify(name)}: ${typeOf(variable)};`;
  });
}

function typeOf(variable: Variable): string {
  const { name, module, code, constant, sourceInfo } = variable;
  if (isViewName(name)) return "EventTarget & { value: unknown }";
  const [initial] = name ? definersOf(module, initialName(name)) : [];
  if (initial) return typeOf(initial);
  if (sourceInfo?.role !== "declaration") return literalType(code ? returnedBy(code.fn.body) : constant);

  const { syntax } = module.file;
  const declarators = [...within(variable.node)].filter((node) => node.type === "VariableDeclarator");
  const body = module.variables.find(({ node, code }) => node === variable.node && code)?.code!.fn;
  return literalType(
    declarators.find((node) => syntax.textOf(node.id) === name && syntax.functionOf(node) === body)?.init ??
      undefined,
  );
}

function returnedBy(body: Node): Node | undefined {
  if (body.type !== "BlockStatement") return body;
  const [only, ...more] = body.body;
  return only?.type === "ReturnStatement" && more.length === 0 ? (only.argument ?? undefined) : undefined;
}

function literalType(node: Node | undefined): string {
  const bare = node?.type === "UnaryExpression" && node.operator === "-" ? node.argument : node;
  if (bare?.type === "Literal" && typeof bare.value === "number") return "number";
  const literal = node && literalOf(node);
  return literal ? LITERALS[literal] : "unknown";
}
