// Writes the cells that have code of their author's.

import { type Fn, type Node, isFunction } from "../analysis/syntax.js";
import { isViewName, stemOf } from "../shared/cell-names.js";
import type { Edit } from "../shared/edits.js";
import { CellAttachments } from "./attachments.js";
import type { Bindings } from "./bindings.js";
import { type Cell, isLocal } from "./cells.js";
import { editedText, renaming } from "./edits.js";
import { type Form, commentsAbove, functionOf, ownNodes } from "./forms.js";
import { CellLibraries } from "./libraries.js";
import { canStand, standingEdits } from "./statements.js";
import { builtinEdits } from "./write-builtin.js";

const json = JSON.stringify;

type Code = Form & { type: "expression" | "block" | "function" | "statements" };

/** The lines that give a cell its own `display`, `view` and `visibility`, and its names for all of `LOCALS`. */
interface Locals {
  lines: string[];
  names: Map<string, string>;
}

const headOf = (fn: Fn): string => `${fn.async ? "async " : ""}function${fn.generator ? "*" : ""}`;

const hasThis = (fn: Fn | undefined, node: Node): boolean =>
  fn?.type !== "ArrowFunctionExpression" && ownNodes(node).some(({ type }) => type === "ThisExpression");

export class CodeWriter {
  /** The source cells whose statements stand as they are. */
  readonly standing = new Set<Cell>();

  readonly #bindings: Bindings;
  /** The names that cells have for their `LOCALS`. */
  readonly #locals = new Map<string, string>();
  /** Those that are declared at the top of the module. */
  readonly #atTop = new Set<string>();

  constructor(bindings: Bindings) {
    this.#bindings = bindings;
  }

  /** What the cells that were written need above them. */
  get head(): string {
    if (!this.#atTop.has("invalidation")) return "";
    return `// What is computed only once is never invalidated.\nconst ${this.#local("invalidation")} = new Promise(() => {});`;
  }

  /** The statements of a compiled file that are outside its cells. */
  async writeFileLevel(cell: Cell, nodes: Node[]): Promise<string> {
    const { syntax } = cell.unit.module.file;
    const edits = await this.#editsOf(cell, new CellLibraries(cell, this.#bindings));
    const texts = nodes.map((node) => {
      const code = editedText(syntax, ("declaration" in node && node.declaration) || node, edits);
      return [...commentsAbove(syntax, node), code.replace(/[^;]$/, "$&;")].join("\n");
    });
    return texts.join("\n\n");
  }

  /** Throws a `Failure` if none of it can be kept. */
  async write(cell: Cell, form: Code): Promise<string> {
    const [bindings, { syntax }] = [this.#bindings, cell.unit.module.file];
    const [{ scope }, { kinds, isolation }] = [bindings, bindings.page];
    const [{ kind, isLive }, isConstant] = [kinds.of(cell), isolation.isConstant(cell)];
    const libraries = new CellLibraries(cell, bindings);
    const library = isLive ? undefined : await libraries.library();
    if (library) return bindings.imported(cell, library);

    const stands = isConstant && form.type === "statements" && canStand(cell, form, bindings);
    const edits = stands ? await standingEdits(cell, form, bindings, libraries) : [];
    edits.push(...(await this.#editsOf(cell, libraries)));
    const locals = this.#localsOf(cell, stands || (isConstant && form.type === "expression"));
    const { lines, names } = locals;
    for (const [name, identifiers] of form.type === "function" ? [] : cell.reads) {
      const input = cell.inputs.get(name);
      if (input?.builtin && "special" in input.builtin) continue;
      for (const read of identifiers)
        edits.push(renaming(syntax, read, input ? scope.nameOf(input) : (names.get(name) ?? name)));
    }
    const textOf = (start: number, end: number): string => editedText(syntax, { start, end }, edits);
    const parameters = [...bindings.parametersOf(cell), (isLive && names.get("invalidation")) || []]
      .flat()
      .join(", ");

    const fn = functionOf(form);
    if (stands) {
      this.standing.add(cell);
      const exit = form.declared.length > 0 ? syntax.text.lastIndexOf("\nreturn {", fn!.end) : fn!.end - 1;
      const code = textOf(fn!.body.start + 1, exit)
        .trim()
        .replace(/\n?;$/, "")
        .trim();
      return [...lines, code].filter(Boolean).join("\n").replace(/[^;]$/s, "$&\n;");
    }
    if (form.type === "function") return this.#writeFunction(cell, form, textOf, locals, parameters);
    if (form.type === "expression") {
      const { node } = form;
      const code = textOf(node.start, node.end);
      if (isConstant) {
        const id = (isFunction(node) || /^Class/.test(node.type)) && "id" in node && node.id;
        const isDeclaration = id && cell.name !== null && syntax.textOf(id) === scope.nameOf(cell);
        const mustWait = kind === "unknown" && !libraries.settled.has(node);
        const statements = isDeclaration
          ? [code, bindings.show(cell)]
          : [bindings.value(cell, `(${code})`, mustWait)];
        return [...lines, ...statements].join("\n").trim();
      }
      if (lines.length === 0) {
        const compute = hasThis(fn, node)
          ? `function (${parameters}) { return (${code}); }`
          : `(${parameters}) => (${code})`;
        return bindings.computed(
          cell,
          `${fn?.async || (!fn && /\bawait\b/.test(code)) ? "async " : ""}${compute}`,
        );
      }
    }

    const body =
      form.type === "expression"
        ? `return (${textOf(form.node.start, form.node.end)});`
        : textOf(fn!.body.start + 1, fn!.body.end - 1);
    const maker = this.#makerOf(cell);
    const declaration = `${headOf(fn!)} ${maker}(${parameters}) {\n${[...lines, body.replace(/^\n+/, "")].join("\n")}\n}`;
    const mustWait = fn!.async || kind === "unknown";
    return `${declaration}\n${isConstant ? bindings.value(cell, `${maker}()`, mustWait) : bindings.computed(cell, maker)}`;
  }

  /** With its own parameters, so that what it does to those stays within it. */
  #writeFunction(
    cell: Cell,
    { fn, inputs }: Form & { type: "function" },
    textOf: (start: number, end: number) => string,
    { lines, names }: Locals,
    parameters: string,
  ): string {
    const bindings = this.#bindings;
    const maker = this.#makerOf(cell);
    const code = textOf(fn.body.start, fn.body.end);
    const own = fn.params.map(({ start, end }) => textOf(start, end)).join(", ");
    const declaration = `${headOf(fn)} ${maker}(${own}) ${fn.body.type === "BlockStatement" ? code : `{ return (${code}); }`}`;
    const args = inputs.map((name) => {
      const input = cell.inputs.get(name);
      if (!input) return names.get(name) ?? name;
      if (!input.builtin || !("special" in input.builtin)) return bindings.scope.nameOf(input);
      // Each use of the others has been rewritten.
      return name === "require" ? bindings.plain("require", cell) : "undefined";
    });
    const needsThis = bindings.page.kinds.of(cell).isLive && hasThis(fn, fn.body);
    const call = needsThis
      ? `${maker}.call(${["this", ...args].join(", ")})`
      : `${maker}(${args.join(", ")})`;
    const compute = `function (${parameters}) {\n${lines.join("\n")}\nreturn ${call};\n}`;
    if (bindings.page.isolation.isConstant(cell))
      return `${declaration}\n${bindings.value(cell, lines.length > 0 ? `(${compute})()` : call, true)}`;
    const isShort = lines.length === 0 && !needsThis;
    const shortest = args.join(", ") === parameters ? maker : `(${parameters}) => ${call}`;
    return `${declaration}\n${bindings.computed(cell, isShort ? shortest : compute)}`;
  }

  async #editsOf(cell: Cell, libraries: CellLibraries): Promise<Edit[]> {
    // The libraries are last, since they may refuse the whole cell, and the other problems are to be told too.
    return [
      ...builtinEdits(cell, this.#bindings),
      ...(await new CellAttachments(cell, this.#bindings).edits()),
      ...(await libraries.edits()),
    ];
  }

  #makerOf(cell: Cell): string {
    const [{ name, form }, { scope, page }] = [cell, this.#bindings];
    const subject =
      name ?? page.places.get(cell) ?? (form.type === "statements" ? form.declared[0] : undefined) ?? "cell";
    const words = isViewName(subject) ? `${stemOf(subject)} view` : subject;
    return scope.fresh(`${name ? "create" : "run"} ${words}`, false);
  }

  #localsOf(cell: Cell, isAtTop: boolean): Locals {
    const bindings = this.#bindings;
    const [{ isLive }, place] = [bindings.page.kinds.of(cell), bindings.page.places.get(cell)];
    const [lines, names] = [[] as string[], new Map<string, string>()];
    const reads = (name: string): boolean => cell.reads.has(name) && isLocal(cell, name);
    const declare = (name: string, maker: string, ...args: (string | false | undefined)[]): void => {
      const isTaken = isAtTop && this.#atTop.has(name);
      if (isAtTop) this.#atTop.add(name);
      names.set(name, isTaken ? bindings.scope.fresh(`${name} ${place ?? "nowhere"}`) : this.#local(name));
      lines.push(`const ${names.get(name)} = ${bindings.plain(maker)}(${args.filter(Boolean).join(", ")});`);
    };
    const displays = reads("display") || reads("view");
    if (reads("invalidation") || (displays && isLive && place))
      names.set("invalidation", this.#local("invalidation"));
    if (reads("invalidation") && !isLive) this.#atTop.add("invalidation");
    if (displays) declare("display", "displayIn", json(place), place && isLive && names.get("invalidation"));
    if (reads("view")) declare("view", "viewWith", names.get("display"));
    if (reads("visibility")) declare("visibility", "visibilityOf", json(place));
    if (displays) bindings.displaying.add(cell);
    return { lines, names };
  }

  #local(name: string): string {
    return this.#locals.get(name) ?? this.#locals.set(name, this.#bindings.scope.fresh(name)).get(name)!;
  }
}
