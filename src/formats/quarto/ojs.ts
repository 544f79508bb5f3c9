// The Observable JavaScript of a Quarto document or an `.ojs` file, as cells.

import type { ImportDeclaration } from "acorn";
import { Addresses, isLocal } from "../document/addresses.js";
import { Draft } from "../document/draft.js";
import { withLineFeeds } from "../document/text.js";
import { Imports, checkOf } from "../document/imports.js";
import type { SlotKind } from "../document/slots.js";
import type { Position } from "../in-document.js";
import type { Compiled, SourceCell } from "../source/cell.js";
import { observable } from "../source/compiler/compile.js";
import { failing } from "../source/compiler/failures.js";
import { importOf } from "../source/compiler/imports.js";
import type { SourceFile, Surroundings } from "../source/format.js";
import { splitCells } from "./cells.js";

/** R and Python hand a table over by its columns. A page hands over rows, which need no turning. */
const TRANSPOSE = `function transpose(table) {
  if (Array.isArray(table)) return table;
  const names = Object.keys(table);
  const rows = table[names[0]] ?? [];
  return Array.from(rows, (_, row) => Object.fromEntries(names.map((name) => [name, table[name][row]])));
}`;

export interface Options {
  pinned?: boolean;
  /** `all` shows the values of named cells too. */
  output?: boolean | "all";
}

export class Ojs {
  readonly draft = new Draft("quarto");
  readonly addresses: Addresses;

  readonly #imports: Imports;
  #mend = (part: string): string => part;

  constructor(around: Surroundings) {
    this.addresses = new Addresses(around);
    this.#imports = new Imports(this.draft, around, this.addresses, () => undefined);
  }

  /** Call first, with all of the text. */
  async prepare(text: string): Promise<void> {
    [this.#mend] = await Promise.all([this.addresses.forCode(text), this.#imports.load(text)]);
  }

  cellOf(text: string, position: Position): SourceCell {
    // First as it is written, so that an error has its place there.
    const compile = (): Compiled => {
      const [written, mended] = [observable(text), this.#mend(text)];
      return mended === text ? written : observable(mended);
    };
    return { text, type: "ojs", position, compile };
  }

  /** The cells in some code, each with its way of showing. `positionOf` takes a line of that code, from 0. */
  cellsIn(
    text: string,
    positionOf: (line: number) => Position,
    { pinned, output = true }: Options,
  ): [SourceCell, SlotKind][] {
    let [lines, counted] = [0, 0];
    return splitCells(text).flatMap(({ start, end, node }): [SourceCell, SlotKind][] => {
      lines += text.slice(counted, (counted = start)).split("\n").length - 1;
      const position = { ...positionOf(lines), column: start - text.lastIndexOf("\n", start) - 1 };
      const cell = this.cellOf(text.slice(start, end), position);
      if (node?.body?.type === "ImportDeclaration") return (this.#import(node.body, cell), []);
      return [[{ ...cell, pinned }, !output ? "hidden" : node?.id && output !== "all" ? "quiet" : "block"]];
    });
  }

  /** `given` has the names that another language would have defined, each with where. */
  async finish(
    html: string,
    title: string | undefined,
    given = new Map<string, string>(),
  ): Promise<SourceFile> {
    await this.#imports.finish();
    const texts = this.draft.cells.map(({ text }) => text).join("\n");
    const lacks = (name: string): boolean =>
      !new RegExp(String.raw`^\s*(?:${name}\s*=|function\s+${name}\b|import\b[^"']*\b${name}\b)`, "m").test(
        texts,
      );
    if (/\btranspose\b/.test(texts) && lacks("transpose"))
      this.draft.supply({ text: TRANSPOSE, type: "ojs" });
    for (const [name, place] of given) {
      const problem = `"${name}" comes from ojs_define at ${place}, which does not run in a page. Give it as an input, as in <nb-input name="${name}" src="${name}.csv">`;
      if (lacks(name))
        this.draft.supply({
          text: `ojs_define(${name} = …)`,
          type: "ojs",
          output: name,
          compile: () => failing(problem),
        });
    }
    return this.draft.finish(await this.addresses.inMarkup(html), title);
  }

  /** A path to JavaScript is a module. Anything else is a notebook. */
  #import(node: ImportDeclaration, cell: SourceCell): void {
    const specifier = String(node.source.value);
    const local = this.#imports.nameOf(specifier);
    if (!local && (isLocal(specifier) || !/^https?:.*\.m?js$/.test(specifier)))
      return this.draft.supply(cell);
    for (const { name, alias } of importOf(node).bindings) {
      const body = `${checkOf("module", name, specifier)} return module[${JSON.stringify(name)}];`;
      const compile = (): Compiled =>
        local
          ? { code: `() => (module) => { ${body} }`, inputs: [local] }
          : observable(`{ const module = await import(${JSON.stringify(specifier)}); ${body} }`);
      this.draft.supply({ ...cell, output: alias, compile });
    }
  }
}

/** An `.ojs` file is one fence, with no source shown. */
export async function readOjs(given: string, around: Surroundings): Promise<SourceFile> {
  const [ojs, text] = [new Ojs(around), withLineFeeds(given)];
  await ojs.prepare(text);
  const marks = ojs.cellsIn(text, (line) => ({ line: line + 1 }), {}).map((each) => ojs.draft.show(...each));
  return ojs.finish(marks.join("\n"), undefined);
}
