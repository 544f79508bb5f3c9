// Gives a module its built-ins.

import type { Edit } from "../shared/edits.js";
import { DEFAULT_CDN } from "../library/npm/locate.js";
import { missingAt } from "../bundle/problems/failing-code.js";
import { Failure } from "../bundle/problems/problems.js";
import { append } from "../analysis/needs.js";
import type { Bindings } from "./bindings.js";
import { type Cell, readsOfBuiltin } from "./cells.js";
import { importing, renaming, replacing } from "./edits.js";
import { PLAIN_LIBRARY, membersOfDeclaration } from "./plain-declarations.js";

const json = JSON.stringify;

/** The signs that a data table cell may be given what only DuckDB reads. */
const COLUMNAR = /\.(?:parquet|arrow)["'`]|\b(?:aq|arquero|Arrow)\./;

/** Returns its statement, which is empty if an import is enough. Throws a `Failure` if it cannot be had. */
export async function writeBuiltin(cell: Cell, bindings: Bindings): Promise<string> {
  const [builtin, { syntax, url }] = [cell.builtin!, cell.unit.module.file];
  const [{ scope }, { ejection, isolation }] = [bindings, bindings.page];
  async function get<T>(name: string, work: () => Promise<T>): Promise<T> {
    const result = await ejection.attempt(cell, missingAt(name), work);
    if (result instanceof Failure) throw result;
    return result;
  }
  if ("special" in builtin) return "";
  if ("loader" in builtin) return bindings.promised(cell, `${bindings.plain(builtin.loader, cell)}()`);
  if ("sample" in builtin) {
    const address = DEFAULT_CDN + builtin.sample;
    const path = await get(builtin.sample, () => ejection.copy(cell, address, url));
    const reader = address.endsWith(".json") ? "json()" : "csv({typed: true})";
    return bindings.promised(
      cell,
      `${bindings.plain("FileAttachment", cell)}(${json(path ?? address)}).${reader}`,
    );
  }
  if ("scripts" in builtin) {
    const { combine = String } = builtin;
    const scripts = builtin.scripts.map((script) => script.resolve());
    const results = await Promise.allSettled(
      scripts.map((text) => get(text, () => ejection.script(cell, text, "require"))),
    );
    for (const result of results) if (result.status === "rejected") throw result.reason;
    const require = bindings.plain("require", cell);
    const code = combine(scripts.map((text) => `await ${require}(${json(text)})`));
    return isolation.isConstant(cell)
      ? bindings.bind(cell, code)
      : bindings.computed(cell, `async () => ${code}`);
  }

  const keys = cell.users.flatMap((user) =>
    user.form.type === "import" || user.form.type === "function"
      ? [undefined]
      : (user.reads.get(cell.name!) ?? []).map((read) => syntax.keyOf(syntax.accessOf(read) ?? read)),
  );
  const used = keys.filter((key) => key !== undefined);
  if ("declaration" in builtin) {
    const [{ declaration }, { members, declarationUsers }] = [builtin, ejection];
    const isWhole =
      !membersOfDeclaration(declaration) ||
      keys.includes(undefined) ||
      (members.has(declaration) && !members.get(declaration));
    members.set(declaration, isWhole ? undefined : new Set([...(members.get(declaration) ?? []), ...used]));
    append(declarationUsers, declaration, cell);
    scope.imports.set(scope.nameOf(cell), { from: PLAIN_LIBRARY, name: declaration });
    return "";
  }
  const { library, name } = builtin;
  const from = await get(library, () => ejection.importMap.package(builtin, name === "*" ? used : [name]));
  if (name !== "*" || !ejection.isExtended(cell.name!)) return bindings.imported(cell, { from, name });
  const merge = bindings.plain("merge");
  return isolation.isConstant(cell)
    ? bindings.bind(cell, `${merge}(${scope.import({ from, name }, cell.name!)})`)
    : bindings.promised(cell, `${importing({ from, name })}.then(${merge})`);
}

/** For a cell's uses of the engine of table cells, and of members that a built-in does not have here. */
export function builtinEdits(cell: Cell, bindings: Bindings): Edit[] {
  const [{ syntax, format }, { ejection }] = [cell.unit.module.file, bindings.page];
  const edits = readsOfBuiltin(cell, "__query").map((read) => {
    const access = syntax.accessOf(read);
    if (access && syntax.keyOf(access) === "sql") return replacing(access, bindings.plain("querySql", cell));
    return renaming(
      syntax,
      read,
      bindings.plain(COLUMNAR.test(ejection.code) ? "queryAnyTable" : "queryTable", cell),
    );
  });
  for (const [name, { builtin }] of cell.inputs) {
    const members =
      builtin && "declaration" in builtin ? membersOfDeclaration(builtin.declaration) : undefined;
    // The library's own gives a File, with none of an attachment's readers.
    const lacks = (key: string): boolean =>
      members ? !members.has(key) : name === "Inputs" && key === "file" && format !== "source";
    for (const access of readsOfBuiltin(cell, name).flatMap((read) => syntax.accessOf(read) ?? [])) {
      const key = syntax.keyOf(access);
      if (key === undefined || !lacks(key)) continue;
      const failure = ejection.refuse(
        cell,
        `it uses ${name}.${key}, which has no plain form. Write that out, or use build`,
      );
      edits.push(replacing(access, bindings.fail(failure)));
    }
  }
  return edits;
}
