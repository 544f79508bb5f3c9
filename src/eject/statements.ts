// A source cell's statements, standing as they are at the top of a module.

import type { Edit } from "../shared/edits.js";
import type { Bindings } from "./bindings.js";
import type { Cell } from "./cells.js";
import { type Form, importsIn, ownNodes } from "./forms.js";
import { declarationOf } from "./kinds.js";
import type { CellLibraries } from "./libraries.js";

type Statements = Form & { type: "statements" };

/** Whether a source cell's statements mean the same at the top of a module. */
export function canStand(cell: Cell, { nodes, declared }: Statements, { page, scope }: Bindings): boolean {
  const { syntax } = cell.unit.module.file;
  const members = cell.users.filter(({ form }) => form.type === "member");
  const suits = (member: Cell): boolean => {
    const { kind } = page.kinds.of(member);
    const value = declarationOf(cell, member.name!);
    const declarator = value && syntax.parentOf(value);
    // Other cells see what a promise resolves to, and its own cell sees the promise. The one read is the `return`.
    const canWait =
      declarator?.type === "VariableDeclarator" && syntax.bindingOf(declarator.id)!.reads.length === 1;
    return (
      page.isolation.isConstant(member) &&
      scope.nameOf(member) === member.name &&
      (kind !== "unknown" || canWait)
    );
  };
  const hasVar = nodes.some((node) =>
    ownNodes(node, false).some((each) => each.type === "VariableDeclaration" && each.kind === "var"),
  );
  return !hasVar && members.length === declared.length && members.every(suits);
}

/** Awaits what the statements declare, and makes static imports of their `import()`s. */
export async function standingEdits(
  cell: Cell,
  { nodes }: Statements,
  { page: { kinds }, scope }: Bindings,
  libraries: CellLibraries,
): Promise<Edit[]> {
  const { syntax } = cell.unit.module.file;
  const edits: Edit[] = [];
  for (const member of cell.users.filter(
    (user) => user.form.type === "member" && kinds.of(user).kind === "unknown",
  )) {
    const { start, end } = declarationOf(cell, member.name!)!;
    edits.push([start, start, "await ("], [end, end, ")"]);
  }
  for (const node of nodes) {
    const imports = importsIn(syntax, node);
    const specifiers = await Promise.all(
      imports.map(({ call, names }) =>
        libraries.specifierOf(call, [...names.values()].includes("*") ? undefined : [...names.values()]),
      ),
    );
    if (
      imports.length === 0 ||
      specifiers.includes(undefined) ||
      imports.some(({ names }) => names.size === 0)
    )
      continue;
    imports.forEach(({ names }, i) =>
      names.forEach((name, local) => scope.imports.set(local, { from: specifiers[i]!, name })),
    );
    edits.push([node.start, node.end, ""]);
  }
  return edits;
}
