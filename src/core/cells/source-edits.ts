// Cells given as source, by a page's templates and by `defineSource`, laid over a notebook's own. Loaded on first use.

import type { SourceHost } from "../../formats/definition.js";
import { readCells } from "../../formats/html/scripts.js";
import { type RunnableCell, type SourceCell, TYPES, modeOf, namesOf } from "../../formats/source/cell.js";
import { toRunnable } from "../../formats/source/load.js";
import { settingInPage } from "../../formats/source/notebook.js";
import type { Setting } from "../../formats/source/setting.js";
import { type Recipe, variablesOf } from "../../formats/source/variables.js";
import { isModuleName, ownName, stemOf } from "../../shared/cell-names.js";
import { NotebookError } from "../../shared/error.js";
import type { Tag } from "../../formats/source/format.js";
import type { DefinedSource, SourceOptions } from "../api.js";
import type { Overrides } from "../overrides/overrides.js";
import type { Engine } from "../runtime/engine.js";
import { isLoader } from "../runtime/imports.js";
import { type Variable, saveDefinition } from "../runtime/internals.js";
import type { Cell, Cells } from "./cells.js";

export interface EditHost {
  engine: Engine;
  cells: Cells;
  overrides: Overrides;
  source: SourceHost;
  /** Cells have come or gone. */
  changed(): void;
}

interface Added {
  /** The same for the same text and attributes. */
  key: string;
  cell: RunnableCell;
  /** Made again when another cell takes the name of a built-in that this one uses, or gives it up. */
  made?: { shadowed: string; recipes: Recipe[] };
}

/** One variable, as the layers see it. `group` is the same for all those of one cell. */
interface Entry {
  name: string | null;
  id: string | undefined;
  group: unknown;
}

/** Added cells that replace none come after the notebook's own. */
const END = 1e9;

/** A cell covers those in lower layers that have its id, and the declarations that have its names. */
class Cover {
  readonly #ids = new Set<string | undefined>();
  readonly #names = new Set<string>();

  /** What can still be seen of a layer, which then covers those below in its turn. */
  lay<T>(layer: T[], entryOf: (item: T) => Entry): T[] {
    const open = layer.filter((item) => {
      const { name, id } = entryOf(item);
      return !(id && this.#ids.has(id)) && !(name && this.#names.has(stemOf(name)));
    });
    const named = (items: T[]): Set<unknown> =>
      new Set(items.map(entryOf).flatMap(({ name, group }) => (name ? [group] : [])));
    const [before, after] = [named(layer), named(open)];
    const seen = open.filter((item) => after.has(entryOf(item).group) || !before.has(entryOf(item).group));
    for (const { name, id } of seen.map(entryOf)) {
      this.#ids.add(id);
      if (name) this.#names.add(stemOf(name));
    }
    return seen;
  }
}

const ofRecipe = ({ name, compute: { sourceInfo } }: Recipe): Entry => ({
  name: isModuleName(name) ? null : ownName(name),
  id: sourceInfo.cell.id,
  group: sourceInfo.cell,
});

const ofCell = (cell: Cell): Entry => ({
  name: cell.name,
  id: cell.sourceInfo?.cell.id,
  group: cell.sourceInfo?.cell ?? cell,
});

export class SourceEdits {
  readonly #host: EditHost;
  readonly #setting: Setting;
  #page: Added[] = [];
  /** Oldest first. Each is a layer of its own. */
  #script: Added[] = [];
  /** The same, each in the place where its id was first written. */
  readonly #written: Added[] = [];
  #defined = new Set<string>();
  /** A loader has a variable and no cell. */
  readonly #placed = new Map<Recipe, { variable: Variable; cell?: Cell }>();
  /** Those that `define` or `undefine` has had its way with since. */
  readonly #overruled = new WeakSet<Recipe>();
  /** The notebook's own cells that are covered, each with the way to bring it back. */
  readonly #shelved = new Map<Cell, () => void>();

  constructor(host: EditHost) {
    this.#host = host;
    this.#setting = settingInPage(host.engine.main, host.source, (name) => this.#defined.has(name));
  }

  /** Takes the cells of the page's templates. Only those that differ from last time are compiled, and run again. */
  async setPage(scripts: Tag[]): Promise<void> {
    const unclaimed = new Map<string, Added[]>();
    for (const added of this.#page) unclaimed.set(added.key, [...(unclaimed.get(added.key) ?? []), added]);
    const sources = readCells(scripts, "page");
    const kept = sources.map((source) => unclaimed.get(JSON.stringify(source))?.shift());
    const fresh = await compile(sources.filter((_, i) => !kept[i]));
    // Nothing can ask for such a cell, and so be told.
    for (const { cell } of fresh)
      if (cell.problem && namesOf(cell).length === 0)
        console.warn(`nb-embed: a cell of a <template> cannot run: ${cell.problem}.`);
    this.#page = kept.map((added) => added ?? fresh.shift()!);
    this.#apply();
  }

  async define(text: string, { id, type, output }: SourceOptions = {}): Promise<DefinedSource> {
    if (typeof text !== "string" || !modeOf(type)) {
      const types = Object.values(TYPES).slice(0, -3).join(", ");
      const given = typeof text === "string" ? `the type "${type}"` : typeof text;
      throw new NotebookError(
        "bad-input",
        `defineSource takes a cell's text and, as its type, one of ${types}. It was given ${given}.`,
      );
    }
    let [added] = (await compile([{ text, id: id == null ? undefined : String(id), type, output }])) as [
      Added,
    ];
    const { key, cell } = added;
    const earlier = this.#script.find((other) => (cell.id ? other.cell.id === cell.id : other.key === key));
    this.#noticeOverruled();
    if (earlier?.key === key && !earlier.made?.recipes.some((recipe) => this.#overruled.has(recipe)))
      added = earlier;
    this.#script = [...this.#script.filter((other) => other !== earlier), added];
    this.#written[earlier ? this.#written.indexOf(earlier) : this.#written.length] = added;
    this.#apply();
    const names = namesOf(cell);
    return {
      names,
      error: cell.problem ? new NotebookError("cell", `${cell.problem}.`, { cell: names[0] }) : undefined,
    };
  }

  #apply(): void {
    const { engine, cells } = this.#host;
    this.#noticeOverruled();
    const placed = new Set([...this.#placed.values()].map(({ cell }) => cell));
    const own = [...cells.all.filter((cell) => !placed.has(cell)), ...this.#shelved.keys()];
    const added = [...this.#page, ...this.#script];
    this.#defined = new Set([
      ...own.flatMap(({ name }) => name ?? []),
      ...added.flatMap(({ cell }) => namesOf(cell)),
    ]);

    const cover = new Cover();
    const layers = [this.#page, ...this.#script.map((one) => [one])].reverse();
    const wanted = layers
      .map((layer) =>
        cover.lay(
          layer.flatMap((one) => this.#recipesOf(one)),
          ofRecipe,
        ),
      )
      .reverse()
      .flat();
    const uncovered = new Set(cover.lay(own, ofCell));

    const indexes = new Map<string | undefined, number>();
    const stays = new Set(wanted);
    for (const [recipe, { variable, cell }] of this.#placed) {
      if (stays.has(recipe)) continue;
      this.#placed.delete(recipe);
      if (cell) this.#remove(cell, indexes);
      else variable.delete();
    }
    for (const cell of own) {
      const restore = this.#shelved.get(cell);
      if (!restore && !uncovered.has(cell)) this.#shelved.set(cell, this.#remove(cell));
      if (!restore || !uncovered.has(cell)) continue;
      this.#shelved.delete(cell);
      this.#lift(ofCell(cell));
      restore();
      cells.insert(cell);
    }
    // A cell that takes another's name or id takes its index too, unless that one may return beside it.
    for (const cell of this.#shelved.keys())
      if (cell.index >= 0) indexes.set(slotOf(cell.name, cell.sourceInfo), cell.index);

    for (const recipe of wanted.filter((each) => !this.#placed.has(each))) {
      const [variable, entry] = [engine.createVariable(), ofRecipe(recipe)];
      this.#lift(entry);
      variable.define(recipe.name, recipe.inputs, recipe.compute);
      const slot = slotOf(entry.name, recipe.compute.sourceInfo);
      const index = slot && !cells.find(indexes.get(slot) ?? NaN) ? indexes.get(slot) : undefined;
      this.#placed.set(recipe, {
        variable,
        cell: isLoader(variable) ? undefined : cells.add(variable, true, index),
      });
    }
    const written = [...this.#page, ...this.#written].flatMap(({ made }) => made!.recipes);
    this.#arrange(
      written.filter((recipe) => stays.has(recipe)),
      own,
    );
    this.#host.changed();
  }

  /** A cell stands where the one that it replaces stood. The rest follow, in the order that they are written. */
  #arrange(wanted: Recipe[], own: Cell[]): void {
    const homes = new Map<unknown, number>();
    for (const { name, id, group } of wanted.map(ofRecipe)) {
      const replaced = own.find(
        (cell) => (id && ofCell(cell).id === id) || (name && cell.name && stemOf(cell.name) === stemOf(name)),
      );
      if (replaced && !homes.has(group)) homes.set(group, replaced.place);
    }
    wanted.forEach((recipe, i) => {
      const [{ cell }, home] = [this.#placed.get(recipe)!, homes.get(ofRecipe(recipe).group)];
      if (cell) cell.place = home === undefined ? END + i : home + i / wanted.length;
    });
  }

  #recipesOf(added: Added): Recipe[] {
    const { cell } = added;
    const isBuiltin = (name: string): boolean => name === "display" || name === "view" || name === "Mutable";
    const shadowed = String(
      cell.inputs.map((name) =>
        isBuiltin(name) ? this.#defined.has(name) : this.#setting.inputFor(name, cell.mode),
      ),
    );
    if (added.made?.shadowed !== shadowed)
      added.made = { shadowed, recipes: variablesOf(cell, this.#setting) };
    return added.made.recipes.filter((recipe) => !this.#overruled.has(recipe));
  }

  #noticeOverruled(): void {
    const present = new Set(this.#host.cells.all);
    for (const [recipe, { cell }] of this.#placed) {
      if (!cell || present.has(cell)) continue;
      this.#placed.delete(recipe);
      this.#overruled.add(recipe);
      for (const shelved of this.#shelved.keys())
        if (shelved.name === cell.name) this.#shelved.delete(shelved);
    }
  }

  /** Returns the function that defines its variable again. */
  #remove(cell: Cell, indexes?: Map<string | undefined, number>): () => void {
    this.#lift(ofCell(cell));
    const restore = saveDefinition(cell.variable);
    indexes?.set(slotOf(cell.name, cell.sourceInfo), cell.index);
    this.#host.cells.remove(cell);
    return restore;
  }

  /** An override stays in effect, on top of whichever cell has the name. */
  #lift({ name, id }: Entry): void {
    const key = name ?? id;
    if (key) this.#host.overrides.lift(key);
  }
}

async function compile(sources: SourceCell[]): Promise<Added[]> {
  return (await toRunnable(sources)).map((cell, i) => ({ key: JSON.stringify(sources[i]), cell }));
}

/** What makes a new variable the same cell as an old one. */
function slotOf(name: string | null, sourceInfo: Cell["sourceInfo"]): string | undefined {
  return (
    name ??
    (sourceInfo?.cell.label &&
      `${sourceInfo.unlisted ? "body" : "cell"} ${sourceInfo.cell.id ?? sourceInfo.cell.label}`)
  );
}
