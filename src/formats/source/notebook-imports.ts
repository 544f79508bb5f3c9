// Imports between notebooks, in the lazy shape of compiled ones: see core/runtime/imports.ts.

import { moduleName } from "../../shared/cell-names.js";
import { once } from "../../shared/once.js";
import { nextSerial } from "../../shared/serial.js";
import { moduleUrl } from "../address.js";
import type {
  Define,
  NotebookModule,
  SourceInfo,
  RuntimeModule,
  RuntimeVariable,
  SourceHost,
} from "../definition.js";
import type { NotebookImport } from "./cell.js";
import type { Setting } from "./setting.js";

/** Adds a variable to those of a cell. */
export type Add = (
  name: string,
  inputs: string[],
  compute: (...inputs: never[]) => unknown,
  sourceInfo?: Partial<SourceInfo>,
) => void;

/** By URL, or by module. The runtime makes one instance for each definition, so there is one for each notebook and version. */
const definitions = new WeakMap<SourceHost, Map<unknown, Promise<Define>>>();

/** Past the numbers that a compiled notebook gives its own loaders. */
const FIRST_LOADER = 1e6;

export function importVariables(
  { from, bindings, injections, load }: NotebookImport,
  { host, base }: Setting,
  add: Add,
): void {
  const loader = moduleName(FIRST_LOADER + nextSerial());
  add(loader, ["@variable"], async (self: RuntimeVariable) => {
    const module = host.instantiate(await definitionOf(load ?? moduleUrl(from, host.main.api, base), host));
    return injections.length > 0 ? module.derive(injections, host.moduleOf(self)) : module;
  });
  for (const { name, alias } of bindings)
    add(alias, [loader, "@variable"], (module: RuntimeModule, self: RuntimeVariable) =>
      self.import(name, alias, module),
    );
}

async function definitionOf(
  place: string | (() => Promise<NotebookModule>),
  host: SourceHost,
): Promise<Define> {
  const { main } = host;
  if (place === main.url) return main.define;
  const source = typeof place === "string" ? place : await place();
  if (!definitions.has(host)) definitions.set(host, new Map());
  return once(definitions.get(host)!, source, async () => (await host.load(source, main.api)).define);
}
