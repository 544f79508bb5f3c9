// Writes one notebook as a module.

import type { Link } from "../analysis/model.js";
import { Failure } from "../bundle/problems/problems.js";
import { spaced } from "../shared/cell-names.js";
import { Bindings, type Page } from "./bindings.js";
import { type Cell, type Unit, sourceOf } from "./cells.js";
import { isInput } from "./inputs.js";
import { Scope, importLines } from "./scope.js";
import { writeBuiltin } from "./write-builtin.js";
import { CodeWriter } from "./write-code.js";

const json = JSON.stringify;

export class Writer {
  readonly path: string;
  readonly scope: Scope;

  readonly #unit: Unit;
  readonly #writers: Map<Unit, Writer>;
  readonly #bindings: Bindings;
  readonly #code: CodeWriter;
  /** What the module's function is called, if it has parameters. */
  readonly #factory: string | undefined;
  /** The notebooks whose functions have been called. */
  readonly #called = new Set<Unit>();

  constructor(unit: Unit, path: string, page: Page, writers: Map<Unit, Writer>) {
    this.path = path;
    this.scope = new Scope(unit);
    this.#unit = unit;
    this.#writers = writers;
    this.#bindings = new Bindings(page, this.scope);
    this.#code = new CodeWriter(this.#bindings);
    this.#factory =
      unit.parameters.length > 0 ? this.scope.fresh(`create ${path.replace(/\.js$/, "")}`, false) : undefined;
  }

  /** Not yet formatted. */
  async text(): Promise<string> {
    const { cells, parameters, module, importer } = this.#unit;
    const written = new Map<Cell, string>();
    for (const cell of cells) {
      const code = await this.#write(cell).catch((error: unknown) => {
        if (!(error instanceof Failure)) throw error;
        return this.#bindings.failed(cell, error);
      });
      written.set(cell, [...cell.comments, code].filter(Boolean).join("\n"));
    }
    const take = (test: (cell: Cell) => boolean): string[] =>
      [...written].flatMap(([cell, text]) => (test(cell) && written.delete(cell) ? text : []));
    const outer = take(({ form }) => form.type === "file");
    const inputs = take((cell) => isInput(module.file.syntax, cell)).join("\n");
    const head = [inputs && !importer ? `// Inputs\n${inputs}` : inputs, this.#code.head];

    const names = (some: Cell[]): string => some.map((cell) => this.scope.nameOf(cell)).join(", ");
    const exported = names(
      cells.filter((cell) =>
        cell.users.some((user) => user.unit !== this.#unit && !user.unit.parameters.includes(user)),
      ),
    );
    const body = [...head, ...written.values()].filter(Boolean).join("\n\n");
    const whole = this.#factory
      ? `export async function ${this.#factory}({${names(parameters)}}) {\n${body}\n\nreturn {${exported}};\n}`
      : `${body}\n\n${exported && `export {${exported}};`}`;
    return [importLines(this.scope.imports), ...outer, whole].join("\n\n");
  }

  async #write(cell: Cell): Promise<string> {
    const [{ form }, bindings] = [cell, this.#bindings];
    const input = (): string => this.scope.nameOf(sourceOf(cell));
    switch (form.type) {
      case "builtin":
        return writeBuiltin(cell, bindings);
      case "import":
        return `${this.#import(cell)}\n${bindings.show(cell)}`.trim();
      case "notebook":
        return this.#notebook(cell, form.link);
      case "external":
        return bindings.value(cell, `${bindings.plain("cellIn")}(${input()}, ${json(form.name)})`, false);
      case "failure":
        return bindings.failed(cell, form);
      case "nothing":
        return bindings.bind(cell, "undefined");
      case "view":
        return bindings.bind(cell, `${bindings.plain("liveValue")}(${input()})`);
      case "holder":
        return bindings.value(cell, `new ${bindings.plain("Mutable")}(${input()})`, false);
      case "mutable":
        return bindings.value(cell, `${input()}.generator`, false);
      case "member": {
        const { kind, isLive } = bindings.page.kinds.of(cell);
        if (this.#code.standing.has(sourceOf(cell))) return bindings.show(cell);
        const isIdle =
          cell.users.length === 0 &&
          !bindings.page.places.has(cell) &&
          (!isLive || kind === "function" || kind === "data" || kind === "node");
        return isIdle ? "" : bindings.value(cell, `${input()}.${cell.name}`, kind === "unknown");
      }
      case "file":
        return this.#code.writeFileLevel(cell, form.nodes);
      default:
        return this.#code.write(cell, form);
    }
  }

  #notebook(cell: Cell, link: Link): string {
    const { ejection } = this.#bindings.page;
    const url = link.url!;
    const given = link.injections.map(({ name, alias }) => {
      const input = cell.inputs.get(spaced(name));
      return `${json(alias)}: ${input ? this.scope.nameOf(input) : name}`;
    });
    for (const user of cell.users)
      ejection.warn(user, `comes from ${url}, which is not ejected, and runs on Observable's runtime`);
    const args = [json(url), ...(given.length > 0 ? [`{${given.join(", ")}}`] : [])];
    return this.#bindings.promised(cell, `${this.#bindings.plain("loadNotebook", cell)}(${args.join(", ")})`);
  }

  #import(cell: Cell): string {
    const { unit } = sourceOf(cell);
    if (this.#unit.parameters.includes(cell) || this.#called.has(unit)) return "";
    const other = this.#writers.get(unit)!;
    const from = `./${other.path}`;
    if (!other.#factory) {
      this.scope.imports.set(this.scope.nameOf(cell), { from, name: other.scope.nameOf(sourceOf(cell)) });
      return "";
    }
    this.#called.add(unit);
    const pair = (theirs: Cell, ours: Cell): string =>
      [...new Set([other.scope.nameOf(theirs), this.scope.nameOf(ours)])].join(": ");
    const taken = this.#unit.cells
      .filter((each) => each.form.type === "import" && sourceOf(each).unit === unit)
      .map((each) => pair(sourceOf(each), each));
    const given = unit.parameters.map((each) => pair(each, sourceOf(each)));
    return `const {${taken.join(", ")}} = await ${this.scope.import({ from, name: other.#factory })}({${given.join(", ")}});`;
  }
}
