import { DEFAULT_CDN } from "../library/locate.js";
import type { Cell } from "./cells.js";
import type { Ejection } from "./ejection.js";
import { HELPERS, membersOfHelper } from "./helpers.js";
import type { Scope } from "./scope.js";

const json = JSON.stringify;

/** Gives a module a built-in. Returns its statement, which is empty if an import is enough. */
export async function writeBuiltin(cell: Cell, ejection: Ejection, scope: Scope): Promise<string> {
  const [builtin, { syntax }] = [cell.builtin!, cell.unit.module.file];
  const helper = (name: string): string => scope.import({ from: HELPERS, name });
  if ("special" in builtin) {
    const importer = cell.users.find(({ form }) => form.type === "import");
    if (importer)
      throw ejection.refuse(importer, `it is the built-in ${builtin.special} of another notebook`);
    return "";
  }
  const name = scope.nameOf(cell);
  if ("sample" in builtin) {
    const path = await ejection.copy(cell, DEFAULT_CDN + builtin.sample, cell.unit.module.file.url);
    const reader = builtin.sample.endsWith(".json") ? "json()" : "csv({typed: true})";
    return `const ${name} = await ${helper("FileAttachment")}(${json(path ?? DEFAULT_CDN + builtin.sample)}).${reader};`;
  }
  if ("scripts" in builtin) {
    for (const text of builtin.scripts) await ejection.script(cell, text, "require");
    const require = await ejection.requireIn(scope);
    return `const ${name} = ${builtin.combine(builtin.scripts.map((text) => `await ${require}(${json(text)})`))};`;
  }

  const keys = cell.users.flatMap((user) =>
    user.form.type === "import"
      ? [undefined]
      : (user.reads.get(cell.name!) ?? []).map((read) => syntax.keyOf(syntax.accessOf(read) ?? read)),
  );
  const used = keys.filter((key) => key !== undefined);
  const refuseMember = (key: string): Error =>
    ejection.refuse(
      cell.users.find((user) =>
        user.reads.get(cell.name!)?.some((read) => syntax.keyOf(syntax.accessOf(read) ?? read) === key),
      )!,
      `it uses ${cell.name}.${key}, which has no plain form`,
    );
  if ("helper" in builtin) {
    const [all, { members }] = [membersOfHelper(builtin.helper), ejection];
    const lacking = all.size > 0 && used.find((key) => !all.has(key));
    if (lacking) throw refuseMember(lacking);
    const isWhole = keys.includes(undefined) || (members.has(builtin.helper) && !members.get(builtin.helper));
    members.set(
      builtin.helper,
      isWhole ? undefined : new Set([...(members.get(builtin.helper) ?? []), ...used]),
    );
    scope.imports.set(name, { from: HELPERS, name: builtin.helper });
    return "";
  }
  // The library's own gives a File, with none of an attachment's readers.
  if (cell.name === "Inputs" && used.includes("file") && cell.unit.module.file.format !== "source")
    throw refuseMember("file");
  const imported = {
    from: await ejection.importMap.package(builtin, builtin.name === "*" ? used : [builtin.name]),
    name: builtin.name,
  };
  if (builtin.name === "*" && ejection.isExtended(cell.name!))
    return `const ${name} = ${helper("merge")}(${scope.import(imported, cell.name!)});`;
  scope.imports.set(name, imported);
  return "";
}
