// The runtime variables that one source cell comes to, in the shapes that compiled notebooks have.

import { input } from "@observablehq/stdlib/src/generators/input.js";
import { Mutable } from "../../library/builtins/mutable.js";
import { controlOf } from "../../library/builtins/source/views.js";
import {
  anonymousName,
  initialName,
  isViewName,
  mutableName,
  prefixOf,
  stemOf,
  viewName,
} from "../../shared/cell-names.js";
import { nextSerial } from "../../shared/serial.js";
import type { SourceInfo, SourceHost } from "../definition.js";
import { type Declaration, type Literal, type RunnableCell, namesOf } from "./cell.js";
import { overrideHooks } from "./given.js";
import { type Add, importVariables } from "./notebook-imports.js";
import { type Exports, type Holder, initialOf, runnerOf } from "./run.js";
import type { Setting } from "./setting.js";

export interface Recipe {
  name: string;
  inputs: string[];
  compute: ((...inputs: never[]) => unknown) & { sourceInfo: SourceInfo };
}

const SAMPLES: Record<Literal, unknown> = { text: "", boolean: false, date: new Date(0) };
const Classic = Mutable as unknown as new (value: unknown) => Holder;
const adopted = new WeakSet<Holder>();

export function variablesOf(cell: RunnableCell, setting: Setting): Recipe[] {
  const recipes: Recipe[] = [];
  const shared = {
    id: cell.id,
    // An id that is a word was chosen to name the cell. Observable's own are numbers.
    label: /\D/.test(cell.id ?? "") ? cell.id : (namesOf(cell)[0] ?? cell.id),
    text: cell.text,
    mode: cell.mode,
    pinned: cell.pinned,
    dialect: cell.dialect,
    position: cell.position,
    slot: cell.slot,
    holds: cell.holds,
    code: String(cell.code?.(undefined as never) ?? ""),
  };
  const add: Add = (name, inputs, compute, sourceInfo) => {
    const whole = { cell: shared, offered: false, ...sourceInfo };
    recipes.push({ name, inputs, compute: Object.assign(compute, { sourceInfo: whole }) });
  };
  for (const link of cell.imports) importVariables(link, setting, add);
  if (!cell.code) return recipes;

  const { output, declarations = [], hidden, literal } = cell;
  const { inputs, run, displays } = runnerOf(cell, setting);
  const own = { dependencies: cell.inputs, offered: !hidden, sample: literal && SAMPLES[literal] };
  const stem = stemOf(output ?? "");

  if (output && prefixOf(output) === "mutable") {
    add(initialName(stem), inputs, run, own);
    add(output, [initialName(stem)], (value) => new Classic(value));
    add(stem, [output], ({ generator }: Holder) => generator, { offered: !hidden, hasId: true });
    return recipes;
  }

  // An import-with copies variables by name, so even an anonymous one needs one.
  const name = output ?? anonymousName(`s${nextSerial()}`);
  const isSole = !output && declarations.length === 1;
  const role = displays || cell.declarations ? "body" : undefined;
  add(name, inputs, run, {
    ...own,
    role,
    displays,
    hasId: !isSole,
    unlisted: !output && declarations.length > 0,
  });
  if (output && isViewName(output)) add(stem, [output], (control) => input(control));
  declarations.forEach((declaration, i) => {
    const { via, literal } = declaration;
    const isBuiltin = via && cell.inputs.includes(via) && !setting.defines(via);
    const sourceInfo: Partial<SourceInfo> = {
      ...own,
      role: "declaration",
      offered: own.offered && displays && i === 0,
      sample: literal && SAMPLES[literal],
      ...overrideHooks(declaration, setting.host),
    };
    declare(
      { ...declaration, via: isBuiltin ? via : undefined },
      name,
      sourceInfo,
      isSole,
      setting.host,
      add,
    );
  });
  return recipes;
}

function declare(
  { name, via }: Declaration,
  body: string,
  sourceInfo: Partial<SourceInfo>,
  hasId: boolean,
  host: SourceHost,
  add: Add,
): void {
  if (!via) return add(name, [body], (exports: Exports) => exports[name], { ...sourceInfo, hasId });
  if (via !== "Mutable") {
    add(viewName(name), [body], (exports: Exports) => controlOf(exports[name]), sourceInfo);
    return add(name, [viewName(name)], (control) => input(control), { hasId });
  }

  const [initial, mutable] = [initialName(name), mutableName(name)];
  add(initial, [body], (exports: Exports) => initialOf(exports[name] as Holder), sourceInfo);
  add(
    mutable,
    [initial, body, "@variable"],
    (value, exports: Exports, self) => {
      const holder = exports[name] as Holder;
      // A what-if must not write to what the live cell holds.
      if (host.isCopy(self)) return new Classic(value);
      // The cell may have written to it by now, which only an override should undo.
      if (adopted.has(holder) || !Object.is(value, initialOf(holder))) holder.value = value;
      adopted.add(holder);
      // Without its `then`, which would make the runtime take it for the generator of its values.
      return Object.create(holder, { then: { value: undefined } }) as Holder;
    },
    { dependencies: [initial] },
  );
  add(name, [mutable, body], ({ generator }: Holder) => generator, { dependencies: [mutable], hasId });
}
