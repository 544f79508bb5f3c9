// Which cells are kept from stopping the page. A constant that throws, or an `import` that fails, ends its module.

import { isFunction } from "../analysis/syntax.js";
import type { Cell } from "./cells.js";
import { isLiteral } from "./inputs.js";
import type { Kinds } from "./kinds.js";
import { reachedFrom } from "./order.js";

export class Isolation {
  readonly #kinds: Kinds;
  readonly #vital: Set<Cell>;
  readonly #promises = new Set<Cell>();

  /** Each of the `cells` is after its inputs. */
  constructor(cells: Cell[], shown: Cell[], kinds: Kinds) {
    const needs = shown.map((cell) => reachedFrom([cell], ({ inputs }) => inputs.values()));
    this.#kinds = kinds;
    this.#vital = new Set(cells.filter((cell) => needs.every((needed) => needed.has(cell))));
    for (const cell of cells) {
      if (this.isVital(cell) || kinds.of(cell).isLive) continue;
      if ([...cell.inputs.values()].some((input) => this.isPromise(input)) || this.#mayFail(cell))
        this.#promises.add(cell);
    }
  }

  /** Whether all that is shown needs it, so that nothing is lost if it stops the page. */
  isVital(cell: Cell): boolean {
    return this.#vital.has(cell);
  }

  /** Whether its name holds a promise of its value. */
  isPromise(cell: Cell): boolean {
    return this.#promises.has(cell);
  }

  /** Whether its name holds its value. */
  isConstant(cell: Cell): boolean {
    return !this.isPromise(cell) && !this.#kinds.of(cell).isLive;
  }

  #mayFail(cell: Cell): boolean {
    const { form, builtin, unit } = cell;
    const { syntax } = unit.module.file;
    if (builtin) return !("declaration" in builtin || "special" in builtin);
    switch (form.type) {
      case "expression":
        return !isFunction(form.node) && !isLiteral(syntax, form.node);
      case "statements":
        return !form.nodes.every((node) =>
          node.type === "VariableDeclaration"
            ? node.declarations.every(
                ({ id, init }) =>
                  id.type === "Identifier" && (!init || isFunction(init) || isLiteral(syntax, init)),
              )
            : isFunction(node),
        );
      case "member":
        return this.#kinds.of(cell).kind === "unknown";
      default:
        return !/^(?:import|holder|nothing|file)$/.test(form.type);
    }
  }
}
