// A source notebook as a definition like any other. It needs no compiler, so cells compiled ahead of time use it too.

import { type Shipped, sourceFiles } from "../../library/attachments/source.js";
import { ONLY_CLASSIC, SOURCE, loadSourceBuiltin } from "../../library/catalogue/source.js";
import { givenName } from "../../shared/cell-names.js";
import { absolute } from "../../shared/url.js";
import type { Define, RuntimeModule, SourceHost } from "../definition.js";
import { withLoaders } from "../framework/loaders.js";
import { type RunnableCell, namesOf } from "./cell.js";
import { NOT_GIVEN } from "./given.js";
import type { Setting } from "./setting.js";
import { variablesOf } from "./variables.js";

/** The attachments that each source notebook's cells name. Such a module has the source library as its own. */
const sourceModules = new WeakMap<RuntimeModule, Set<string>>();

/** Those of them that have the classic library all the same. */
const classicModules = new WeakSet<RuntimeModule>();

/** `url` is what relative addresses are relative to. Without one, they are to the page, unless a build `shipped` the file. */
export function defineSourceNotebook(cells: RunnableCell[], url?: string, shipped: Shipped = {}): Define {
  return (runtime) => {
    const [module, host] = [runtime.module(), runtime.source()];
    const names = new Set(cells.flatMap(namesOf));
    sourceModules.set(module, new Set(cells.flatMap(({ files }) => files)));
    const dialect = cells[0]?.dialect;
    if (dialect === "quarto") classicModules.add(module);
    const setting = { ...settingFor(module, host, (name) => names.has(name), url), shipped };
    if (dialect === "quarto") setting.inputFor = (name) => name;
    const locate = dialect === "framework" && url ? withLoaders(host.library, url) : undefined;
    module.builtin("FileAttachment", sourceFiles(host.library, setting.base, shipped, locate));
    for (const cell of cells)
      for (const { name, inputs, compute } of variablesOf(cell, setting))
        module.variable().define(name, inputs, compute);
    return module;
  };
}

/** For cells written in the page and added to a notebook of any format. */
export function settingInPage(module: RuntimeModule, host: SourceHost, defines: Setting["defines"]): Setting {
  const setting = settingFor(module, host, defines);
  const [beside, known] = [sourceFiles(host.library, setting.base), sourceModules.get(module)];
  return {
    ...setting,
    attachments: (own) => (name) => {
      try {
        if (known?.has(name) !== false) return own(name);
      } catch {
        // A compiled notebook lists its attachments, and this is none of them.
      }
      return beside(name);
    },
  };
}

/**
 * The runtime's own built-ins are the classic library. A source notebook's module has the parts that differ under
 * their usual names. In a compiled notebook those are taken, so there they go by others.
 */
function settingFor(
  module: RuntimeModule,
  host: SourceHost,
  defines: Setting["defines"],
  url?: string,
): Setting {
  const isSource = sourceModules.has(module) && !classicModules.has(module);
  const keyOf = (name: string): string =>
    isSource && !ONLY_CLASSIC.includes(name) ? name : `source ${name}`;
  for (const name of Object.keys(SOURCE)) {
    const make = (): unknown => loadSourceBuiltin(host.library, name);
    // The runtime takes only values, but it awaits each when a cell needs it.
    const then = (resolve: (value: unknown) => void): void => resolve(host.builtin(keyOf(name), name, make));
    module.builtin(keyOf(name), { then });
  }
  return {
    host,
    defines,
    base: url ?? (globalThis.document ? absolute("", host.library.options.base) : "file:///"),
    // Observable JavaScript was written for the classic library, so it keeps what it can of that.
    inputFor: (name, mode) =>
      mode !== "ojs" && Object.hasOwn(SOURCE, name) && !defines(name) ? keyOf(name) : name,
    givenFor: (name) => (module.builtin(givenName(name), NOT_GIVEN), givenName(name)),
  };
}
