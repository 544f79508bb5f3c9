// The statements that give a cell's value its name and its place: as a constant, a promise, or a value that changes.

import { append } from "../analysis/needs.js";
import type { Cell } from "./cells.js";
import { failing, importing } from "./edits.js";
import type { Ejection } from "./ejection.js";
import { PLAIN_LIBRARY } from "./plain-declarations.js";
import type { Isolation } from "./isolation.js";
import type { Kinds } from "./kinds.js";
import type { Imported, Scope } from "./scope.js";

const json = JSON.stringify;

export interface Page {
  ejection: Ejection;
  kinds: Kinds;
  isolation: Isolation;
  /** The `data-cell` of each cell that is shown. */
  places: Map<Cell, string>;
}

export class Bindings {
  readonly page: Page;
  readonly scope: Scope;
  /** The cells that put things in their place by themselves. */
  readonly displaying = new Set<Cell>();

  constructor(page: Page, scope: Scope) {
    this.page = page;
    this.scope = scope;
  }

  /** Its name in this module. The `user` is the cell to blame for a library that it lacks. */
  plain(name: string, user?: Cell): string {
    if (user) append(this.page.ejection.declarationUsers, name, user);
    return this.scope.import({ from: PLAIN_LIBRARY, name });
  }

  /** An expression that throws. */
  fail({ message }: Error): string {
    return `${this.plain("fail")}(${json(message)})`;
  }

  /** A value that throws when it is used. */
  lacking({ message }: Error): string {
    return `${this.plain("lacking")}(${json(message)})`;
  }

  /** The names of the inputs that must be waited for. The rest are constants, which a cell's code reads as they are. */
  parametersOf({ inputs }: Cell): string[] {
    return [...new Set(inputs.values())]
      .filter((input) => !this.page.isolation.isConstant(input))
      .map((input) => this.scope.nameOf(input));
  }

  /** For a cell that is no constant, and a function of its parameters. */
  computed(cell: Cell, compute: string): string {
    const callee = this.plain(this.page.kinds.of(cell).isLive ? "live" : "after");
    return this.bind(cell, `${callee}([${this.parametersOf(cell).join(", ")}], ${compute})`);
  }

  /** For any cell, and an expression. */
  value(cell: Cell, code: string, mustWait: boolean): string {
    if (this.page.isolation.isConstant(cell)) return this.bind(cell, mustWait ? `await ${code}` : code);
    return this.computed(cell, `(${this.parametersOf(cell).join(", ")}) => ${code}`);
  }

  /** The same for one that is sure to give a promise. */
  promised(cell: Cell, code: string): string {
    const isReady = this.page.isolation.isPromise(cell) && this.parametersOf(cell).length === 0;
    return isReady ? this.bind(cell, code) : this.value(cell, code, true);
  }

  failed(cell: Cell, failure: { message: string }): string {
    this.displaying.delete(cell);
    return this.promised(cell, failing(failure));
  }

  /** For a cell that is a library. */
  imported(cell: Cell, library: Imported): string {
    if (!this.page.isolation.isConstant(cell)) return this.promised(cell, importing(library));
    this.scope.imports.set(this.scope.nameOf(cell), library);
    return this.show(cell);
  }

  /** Gives the value the cell's name, if anything needs that, and shows it. */
  bind(cell: Cell, code: string): string {
    const isNamed = cell.name !== null || cell.users.length > 0;
    if (!isNamed) return this.show(cell, code) || `${code};`;
    const { form } = cell;
    const fallback =
      form.type === "statements"
        ? `${form.declared[0]} cell`
        : form.type === "notebook"
          ? "notebook"
          : undefined;
    return `const ${this.scope.nameOf(cell, fallback)} = ${code};\n${this.show(cell)}`.trim();
  }

  /** Nothing, if there is nothing to show. */
  show(cell: Cell, code?: string): string {
    const { kinds, isolation, places } = this.page;
    const [place, isConstant] = [places.get(cell), isolation.isConstant(cell)];
    if (!place || (isConstant && this.displaying.has(cell))) return "";
    code ??= this.scope.nameOf(cell);
    const isBare = [...places].every(
      ([each, name]) =>
        kinds.of(each).kind === "node" && isolation.isConstant(each) && /^[\w -]+$/.test(name),
    );
    if (isBare) return `document.querySelector('[data-cell="${place}"]').append(${code});`;
    const isText = cell.variable?.source?.cell.mode === "text";
    const put = this.displaying.has(cell) ? "showNothing" : isText ? "showText" : undefined;
    if (isConstant) return `${this.plain(put ?? "show")}(${json(place)}, ${code});`;
    const callee = this.plain(kinds.of(cell).isLive ? "showLive" : "showLater");
    return `${callee}(${json(place)}, ${code}${put ? `, ${this.plain(put)}` : ""});`;
  }
}
