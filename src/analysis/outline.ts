// A notebook's cells as the elements will see them. It is the real `core`, given functions that only have their text.
// Nothing is watched, so none of them runs.

import { findEffects } from "../core/cells/effects.js";
import { isStyleOnly } from "../core/cells/source-text.js";
import type { CellInfo, CellRef } from "../core/index.js";
import { LiveNotebook } from "../core/notebook.js";
import type { Define } from "../formats/definition.js";
import type { Module, Variable } from "./model.js";

export class Outline {
  readonly rows: CellInfo[];
  /** The cells that the author sees. */
  readonly whole: CellRef[];

  readonly #notebook: LiveNotebook;
  readonly #variables = new Map<unknown, Variable>();

  constructor(module: Module) {
    const { syntax } = module.file;
    const define: Define = (runtime, observer) => {
      const [main, elsewhere] = [runtime.module(), runtime.module()];
      for (const variable of module.variables) {
        const { name, inputs, code, constant, imported, sourceInfo, offered } = variable;
        const text = code
          ? syntax.textOf(code.fn)
          : `() => ${constant ? syntax.textOf(constant) : "undefined"}`;
        const inert = Object.assign(() => {}, { sourceInfo, toString: () => text });
        const defined = main.variable(offered && observer());
        // An import keeps its source info only while it is lazy, as a source notebook's are.
        if (imported && sourceInfo) defined.define(name, ["module 0"], inert);
        else if (imported) defined.import(imported.name, name!, elsewhere);
        else defined.define(name, inputs, inert);
        this.#variables.set(defined, variable);
      }
    };
    this.#notebook = new LiveNotebook({ define, url: undefined }, {});
    this.rows = this.#notebook.graph();
    this.whole = this.#notebook.whole;
  }

  /** Throws for a name that the notebook lacks, suggesting the nearest. */
  variableOf(ref: CellRef): Variable {
    const variable = this.find(ref);
    if (!variable) throw this.unknownCell(ref);
    return variable;
  }

  unknownCell(ref: CellRef): Error {
    return this.#notebook.unknownCell(ref);
  }

  find(ref: CellRef): Variable | undefined {
    return this.#variables.get(this.#notebook.variableOf(ref));
  }

  /** The name that the attribute `input-<spelling>` overrides. */
  matchInput(spelling: string): string {
    return this.#notebook.matchInput(spelling);
  }

  /** The variables that overrides so spelled replace. */
  overriddenBy(spellings: string[] = []): Variable[] {
    return spellings.flatMap((spelling) => this.find(this.matchInput(spelling)) ?? []);
  }

  /** Throws unless an override so spelled has something to replace. */
  checkInput(spelling: string): void {
    this.#notebook.override(this.matchInput(spelling), { value: undefined })();
  }

  /** The indexes of the cells that `effects` runs beside these. */
  effectsOf(shown: CellRef[]): number[] {
    return findEffects(this.rows, new Set(shown), (ref) => this.#notebook.cellOf(ref)).map(
      ({ cell }) => cell.index,
    );
  }

  /** Whether the cell is nothing but a style. */
  isStyle(index: number): boolean {
    const { code, definition } = this.#notebook.cellOf(index)!;
    return isStyleOnly(code ?? String(definition));
  }

  /** What a command says when it shows these cells without `--effects`. */
  effectsHint(shown: CellRef[]): string[] {
    const labels = this.effectsOf(shown).map(
      (index) => this.rows.find((row) => row.index === index)!.name ?? `index ${index}`,
    );
    if (labels.length === 0) return [];
    return [
      `These cells may update or style the chosen ones, and are left out: ${labels.join(", ")}. Add --effects to keep them.`,
    ];
  }
}
