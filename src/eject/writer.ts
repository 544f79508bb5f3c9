// Writes one notebook as a module.

import { applyEdits } from "../data/edits.js";
import { type Syntax, isFunction } from "../analysis/syntax.js";
import { type Cell, type Unit, isLocal, sourceOf } from "./cells.js";
import type { Ejection } from "./ejection.js";
import { type Form, functionOf, ownNodes } from "./forms.js";
import { HELPERS } from "./helpers.js";
import { isInput } from "./inputs.js";
import type { Kinds } from "./kinds.js";
import { Outside, renaming } from "./outside.js";
import { Scope, importLines } from "./scope.js";
import { canStand, standingEdits } from "./statements.js";
import { writeBuiltin } from "./write-builtin.js";

const json = JSON.stringify;

export interface Page {
  ejection: Ejection;
  kinds: Kinds;
  /** The `data-cell` of each cell that is shown. */
  places: Map<Cell, string>;
  writers: Map<Unit, Writer>;
}

export class Writer {
  readonly path: string;
  readonly scope: Scope;

  readonly #unit: Unit;
  readonly #page: Page;
  readonly #syntax: Syntax;
  /** What the module's function is called, if it has parameters. */
  readonly #factory: string | undefined;
  /** The names that cells have for their `LOCALS`. */
  readonly #locals = new Map<string, string>();
  /** The notebooks whose functions have been called, and the source cells whose statements stand as they are. */
  readonly #done = new Set<Unit | Cell | string>();

  constructor(unit: Unit, path: string, page: Page) {
    this.path = path;
    this.scope = new Scope(unit);
    this.#unit = unit;
    this.#page = page;
    this.#syntax = unit.module.file.syntax;
    this.#factory =
      unit.parameters.length > 0 ? this.scope.fresh(`create ${path.replace(/\.js$/, "")}`, false) : undefined;
  }

  /** Not yet formatted. */
  async text(): Promise<string> {
    const { cells, parameters } = this.#unit;
    const inputs = cells.filter((cell) => isInput(this.#syntax, cell));
    const parts: string[] = [];
    for (const cell of [...inputs, ...cells.filter((each) => !inputs.includes(each))]) {
      const code = await this.#page.ejection.blaming(cell, () => this.#write(cell));
      parts.push([...cell.comments, code].filter(Boolean).join("\n"));
    }
    const head =
      inputs.length > 0
        ? [`${this.#unit.importer ? "" : "// Inputs\n"}${parts.splice(0, inputs.length).join("\n")}`]
        : [];
    if (this.#done.has("invalidation"))
      head.push(
        `// What is computed only once is never invalidated.\nconst ${this.#local("invalidation")} = new Promise(() => {});`,
      );

    const names = (some: Cell[]): string => some.map((cell) => this.scope.nameOf(cell)).join(", ");
    const exported = names(
      cells.filter((cell) =>
        cell.users.some((user) => user.unit !== this.#unit && !user.unit.parameters.includes(user)),
      ),
    );
    const body = [...head, ...parts].filter(Boolean).join("\n\n");
    const whole = this.#factory
      ? `export async function ${this.#factory}({${names(parameters)}}) {\n${body}\n\nreturn {${exported}};\n}`
      : `${body}\n\n${exported && `export {${exported}};`}`;
    return `${importLines(this.scope.imports)}\n\n${whole}`;
  }

  async #write(cell: Cell): Promise<string> {
    const { form } = cell;
    const input = (): string => this.scope.nameOf(sourceOf(cell));
    switch (form.type) {
      case "builtin":
        return writeBuiltin(cell, this.#page.ejection, this.scope);
      case "import":
        return `${this.#import(cell)}\n${this.#show(cell)}`.trim();
      case "nothing":
        return this.#bind(cell, "undefined");
      case "view":
        return this.#bind(cell, `${this.#helper("liveValue")}(${input()})`);
      case "holder":
        return this.#value(cell, `new ${this.#helper("Mutable")}(${input()})`, false);
      case "mutable":
        return this.#value(cell, `${input()}.generator`, false);
      case "member": {
        const { kind, isLive } = this.#page.kinds.of(cell);
        if (this.#done.has(sourceOf(cell))) return this.#show(cell);
        const isIdle =
          cell.users.length === 0 &&
          !this.#page.places.has(cell) &&
          (!isLive || kind === "function" || kind === "data" || kind === "node");
        return isIdle ? "" : this.#value(cell, `${input()}.${cell.name}`, kind === "unknown");
      }
      default:
        return this.#code(cell, form);
    }
  }

  #import(cell: Cell): string {
    const { unit } = sourceOf(cell);
    if (this.#unit.parameters.includes(cell) || this.#done.has(unit)) return "";
    const other = this.#page.writers.get(unit)!;
    const from = `./${other.path}`;
    if (!other.#factory) {
      this.scope.imports.set(this.scope.nameOf(cell), { from, name: other.scope.nameOf(sourceOf(cell)) });
      return "";
    }
    this.#done.add(unit);
    const pair = (theirs: Cell, ours: Cell): string =>
      [...new Set([other.scope.nameOf(theirs), this.scope.nameOf(ours)])].join(": ");
    const taken = this.#unit.cells
      .filter((each) => each.form.type === "import" && sourceOf(each).unit === unit)
      .map((each) => pair(sourceOf(each), each));
    const given = unit.parameters.map((each) => pair(each, sourceOf(each)));
    return `const {${taken.join(", ")}} = await ${this.scope.import({ from, name: other.#factory })}({${given.join(", ")}});`;
  }

  async #code(cell: Cell, form: Form & { type: "expression" | "block" | "statements" }): Promise<string> {
    const [{ kinds, ejection, places }, scope, syntax] = [this.#page, this.scope, this.#syntax];
    const { kind, isLive } = kinds.of(cell);
    const outside = new Outside(cell, ejection, scope);
    const library = isLive ? undefined : await outside.library();
    if (library) return (scope.imports.set(scope.nameOf(cell), library), this.#show(cell));

    const reads = (name: string): boolean => cell.reads.has(name) && isLocal(cell, name);
    const isInPlace =
      !isLive &&
      (form.type === "expression" || (form.type === "statements" && canStand(cell, form, kinds, scope)));
    const { lines, names } = this.#localsOf(cell, reads, isInPlace);
    const edits =
      form.type === "statements" && isInPlace ? await standingEdits(cell, form, kinds, scope, outside) : [];
    edits.push(...(await outside.edits()));
    for (const [name, identifiers] of cell.reads) {
      const input = cell.inputs.get(name);
      if (input?.builtin && "special" in input.builtin) continue;
      for (const read of identifiers)
        edits.push(renaming(syntax, read, input ? scope.nameOf(input) : (names.get(name) ?? name)));
    }
    const textOf = (start: number, end: number): string =>
      applyEdits(
        syntax.text.slice(start, end),
        edits
          .filter(([from, to]) => from >= start && to <= end)
          .map(([from, to, text]) => [from - start, to - start, text]),
      );

    const fn = functionOf(form);
    if (form.type === "statements" && isInPlace) {
      this.#done.add(cell);
      const exit = form.declared.length > 0 ? syntax.text.lastIndexOf("\nreturn {", fn!.end) : fn!.end - 1;
      return [
        ...lines,
        textOf(fn!.body.start + 1, exit)
          .trim()
          .replace(/\n?;$/, "")
          .trim(),
      ]
        .filter(Boolean)
        .join("\n")
        .replace(/[^;]$/s, "$&\n;");
    }
    if (form.type === "expression") {
      const { node } = form;
      const code = textOf(node.start, node.end);
      const isDeclaration =
        !isLive &&
        (isFunction(node) || /^Class/.test(node.type)) &&
        "id" in node &&
        cell.name !== null &&
        node.id &&
        syntax.textOf(node.id) === scope.nameOf(cell);
      if (isDeclaration) return [...lines, code, this.#show(cell)].join("\n").trim();
      if (!isLive)
        return [
          ...lines,
          this.#value(cell, `(${code})`, kind === "unknown" && !outside.settled.has(node)),
        ].join("\n");
      if (lines.length === 0) {
        const hasThis =
          fn?.type !== "ArrowFunctionExpression" &&
          ownNodes(node).some(({ type }) => type === "ThisExpression");
        const [head, parameters] = [fn?.async ? "async " : "", this.#parametersOf(cell, names)];
        return this.#live(
          cell,
          hasThis
            ? `${head}function (${parameters}) { return (${code}); }`
            : `${head}(${parameters}) => (${code})`,
        );
      }
    }

    const body =
      form.type === "expression"
        ? `return (${textOf(form.node.start, form.node.end)});`
        : textOf(fn!.body.start + 1, fn!.body.end - 1);
    const subject =
      cell.name ?? places.get(cell) ?? (form.type === "statements" ? form.declared[0] : undefined) ?? "cell";
    const maker = scope.fresh(
      `${cell.name ? "create" : "run"} ${subject.replace(/^viewof (.*)/, "$1 view")}`,
      false,
    );
    const declaration = `${fn!.async ? "async " : ""}function${fn!.generator ? "*" : ""} ${maker}(${this.#parametersOf(cell, names)}) {\n${[...lines, body.replace(/^\n+/, "")].join("\n")}\n}`;
    return `${declaration}\n${isLive ? this.#live(cell, maker) : this.#value(cell, `${maker}()`, fn!.async || kind === "unknown")}`;
  }

  /** The lines that give a cell its own `display`, `view` and `visibility`, and its names for all of `LOCALS`. */
  #localsOf(
    cell: Cell,
    reads: (name: string) => boolean,
    isAtTop: boolean,
  ): { lines: string[]; names: Map<string, string> } {
    const { isLive } = this.#page.kinds.of(cell);
    const place = this.#page.places.get(cell);
    const [lines, names] = [[] as string[], new Map<string, string>()];
    const declare = (name: string, helper: string, ...args: (string | false | undefined)[]): void => {
      const isTaken = isAtTop && this.#done.has(name);
      if (isAtTop) this.#done.add(name);
      names.set(name, isTaken ? this.scope.fresh(`${name} ${place ?? "nowhere"}`) : this.#local(name));
      lines.push(`const ${names.get(name)} = ${this.#helper(helper)}(${args.filter(Boolean).join(", ")});`);
    };
    const displays = reads("display") || reads("view");
    if (reads("invalidation") || (displays && isLive && place))
      names.set("invalidation", this.#local("invalidation"));
    if (reads("invalidation") && !isLive) this.#done.add("invalidation");
    if (displays) declare("display", "displayIn", json(place), place && isLive && names.get("invalidation"));
    if (reads("view")) declare("view", "viewWith", names.get("display"));
    if (reads("visibility")) declare("visibility", "visibilityOf", json(place));
    if (displays) this.#done.add(`shown ${place}`);
    return { lines, names };
  }

  #local(name: string): string {
    return this.#locals.get(name) ?? this.#locals.set(name, this.scope.fresh(name)).get(name)!;
  }

  #helper(name: string): string {
    return this.scope.import({ from: HELPERS, name });
  }

  /** The names of the inputs that change. */
  #liveInputs({ inputs }: Cell): string[] {
    return [...new Set(inputs.values())]
      .filter((input) => this.#page.kinds.of(input).isLive)
      .map((input) => this.scope.nameOf(input));
  }

  #parametersOf(cell: Cell, locals = new Map<string, string>()): string {
    const invalidation = this.#page.kinds.of(cell).isLive && locals.get("invalidation");
    return [...this.#liveInputs(cell), ...(invalidation ? [invalidation] : [])].join(", ");
  }

  #live(cell: Cell, compute: string): string {
    return this.#bind(cell, `${this.#helper("live")}([${this.#liveInputs(cell).join(", ")}], ${compute})`);
  }

  #value(cell: Cell, code: string, mustWait: boolean): string {
    if (this.#page.kinds.of(cell).isLive) return this.#live(cell, `(${this.#parametersOf(cell)}) => ${code}`);
    return this.#bind(cell, mustWait ? `await ${code}` : code);
  }

  /** Gives the value the cell's name, if anything needs that, and shows it. */
  #bind(cell: Cell, code: string): string {
    const isNamed = cell.name !== null || cell.users.length > 0;
    if (!isNamed) return this.#show(cell, code) || `${code};`;
    const fallback = cell.form.type === "statements" ? `${cell.form.declared[0]} cell` : undefined;
    return `const ${this.scope.nameOf(cell, fallback)} = ${code};\n${this.#show(cell)}`.trim();
  }

  /** Nothing, if the cell is not shown or shows itself. */
  #placeOf(cell: Cell): string | undefined {
    const place = this.#page.places.get(cell);
    return this.#done.has(`shown ${place}`) ? undefined : place;
  }

  #show(cell: Cell, code?: string): string {
    const [{ kinds, places }, place] = [this.#page, this.#placeOf(cell)];
    if (!place) return "";
    code ??= this.scope.nameOf(cell);
    const isBare = [...places].every(
      ([each, name]) => kinds.of(each).kind === "node" && !kinds.of(each).isLive && /^[\w -]+$/.test(name),
    );
    if (isBare) return `document.querySelector('[data-cell="${place}"]').append(${code});`;
    const helper = kinds.of(cell).isLive
      ? "showLive"
      : cell.variable?.source?.cell.mode === "text"
        ? "showText"
        : "show";
    return `${this.#helper(helper)}(${json(place)}, ${code});`;
  }
}
