// The names in one module of an ejected page.

import { type Node, isFunction } from "../analysis/syntax.js";
import { type Cell, type Unit, isLocal } from "./cells.js";
import { codeIn, nodesIn } from "./forms.js";

/** `name` is an export, `default` or `*`. */
export interface Imported {
  from: string;
  name: string;
}

/** With the globals that our own lines use. */
const RESERVED =
  `arguments await break case catch class const continue debugger default delete do document else enum eval export
  extends false finally for function if implements import in Infinity instanceof interface let NaN new null package private
  Promise protected public return static super switch this throw true try typeof undefined URL var void while with yield`.split(
    /\s+/,
  );

/** `viewof year` is `viewofYear`. */
export function identifierOf(words: string): string {
  const joined = words.replace(/[^\p{ID_Continue}$]+(.?)/gu, (_, next: string, at: number) =>
    at > 0 ? next.toUpperCase() : next,
  );
  return /^[\p{ID_Start}$_]/u.test(joined) ? joined : `_${joined}`;
}

export class Scope {
  /** By local name. */
  readonly imports = new Map<string, Imported>();

  readonly #taken = new Set(RESERVED);
  /** What the cells' code declares for itself, which would hide a name that we put into it. */
  readonly #inner = new Map<Cell, Set<string>>();
  readonly #anyInner = new Set<string>();
  readonly #names = new Map<Cell, string>();

  constructor(unit: Unit) {
    const { syntax } = unit.module.file;
    const isReference = (node: Node): boolean => {
      const parent = syntax.parentOf(node)!;
      const isKey =
        ("property" in parent && parent.property === node) || ("key" in parent && parent.key === node);
      return !isKey || ("computed" in parent && parent.computed);
    };
    for (const cell of unit.cells) {
      const reads = new Set(cell.form.type === "function" ? [] : [...cell.reads.values()].flat());
      const inner = new Set<string>();
      for (const node of nodesIn(cell.form)) {
        if (node.type !== "Identifier" || reads.has(node)) continue;
        const { declaration } = syntax.bindingOf(node) ?? {};
        if (cell.form.type === "file" && declaration && this.#isAtTop(cell, declaration, node))
          this.#taken.add(node.name);
        else if (declaration) inner.add(node.name);
        else if (isReference(node)) this.#taken.add(node.name);
      }
      for (const name of inner) this.#anyInner.add(name);
      this.#inner.set(cell, inner);
      for (const name of cell.reads.keys())
        if (!cell.inputs.has(name) && !isLocal(cell, name)) this.#taken.add(name);
    }

    // Those that can keep their names have first call on them.
    const named = unit.cells.filter((cell) => cell.name && !(cell.builtin && "special" in cell.builtin));
    for (const cell of named)
      if (identifierOf(cell.name!) === cell.name && this.#suits(cell, cell.name)) this.#name(cell, cell.name);
    for (const cell of named) {
      const name = identifierOf(cell.name!);
      if (!this.#names.has(cell))
        this.#name(cell, this.#suits(cell, name) ? name : this.fresh(`${name} value`));
    }
  }

  nameOf(cell: Cell, otherwise = "cell"): string {
    return this.#names.get(cell) ?? this.#name(cell, this.fresh(otherwise, false));
  }

  /** A name that nothing else has. `isPutInCode` if it will be written into a cell's own code. */
  fresh(words: string, isPutInCode = true): string {
    const stem = identifierOf(words);
    let name = stem;
    for (let n = 2; this.#taken.has(name) || (isPutInCode && this.#anyInner.has(name)); n++)
      name = /\d$/.test(stem) ? `${stem}_${n}` : stem + n;
    this.#taken.add(name);
    return name;
  }

  /** The local name of an export, which is imported if it has not been. */
  import(imported: Imported, words = imported.name): string {
    const isSame = ([local, { from, name }]: [string, Imported]): boolean =>
      from === imported.from && name === imported.name && !this.#anyInner.has(local);
    const stem = identifierOf(words);
    const local =
      [...this.imports].find(isSame)?.[0] ??
      this.fresh(
        this.#taken.has(stem) || this.#anyInner.has(stem)
          ? `${words} ${imported.from.startsWith(".") ? "helper" : "module"}`
          : words,
      );
    this.imports.set(local, imported);
    return local;
  }

  /** Whether a declaration outside the cells takes its name in the whole module. */
  #isAtTop({ form, unit }: Cell, declaration: Node, identifier: Node): boolean {
    const { syntax } = unit.module.file;
    const around = syntax.functionOf(declaration);
    const isParameter =
      isFunction(declaration) && syntax.bindingOf(declaration.id) !== syntax.bindingOf(identifier);
    return !isParameter && codeIn(form).some((statement) => syntax.functionOf(statement) === around);
  }

  #name(cell: Cell, name: string): string {
    this.#taken.add(name);
    this.#names.set(cell, name);
    return name;
  }

  /** A compiled cell may know an input by another name, and have a variable of its own by the input's. */
  #suits(cell: Cell, name: string): boolean {
    const isHiddenIn = (user: Cell): boolean =>
      Boolean(this.#inner.get(user)?.has(name)) &&
      [...user.inputs].some(
        ([key, input]) =>
          input === cell && user.reads.get(key)?.some((read) => "name" in read && read.name !== name),
      );
    return !this.#taken.has(name) && !cell.users.some(isHiddenIn);
  }
}

/** Packages first. */
export function importLines(imports: Map<string, Imported>): string {
  const sources = [...new Set(Array.from(imports.values(), ({ from }) => from))];
  sources.sort((a, b) => Number(a.startsWith(".")) - Number(b.startsWith(".")));
  const lines = sources.flatMap((source) => {
    const own = [...imports].filter(([, { from }]) => from === source);
    const wholes = own.flatMap(([local, { name }]) =>
      name === "*" ? `* as ${local}` : name === "default" ? local : [],
    );
    const members = own.flatMap(([local, { name }]) =>
      /^(?:\*|default)$/.test(name) ? [] : name === local ? name : `${name} as ${local}`,
    );
    return [...wholes, ...(members.length > 0 ? [`{${members.sort().join(", ")}}`] : [])].map(
      (clause) => `import ${clause} from ${JSON.stringify(source)};`,
    );
  });
  return lines.join("\n");
}
