// One run of a source cell: its `display` and `view`, and what becomes of the things that it declares.

import { modulesAt } from "../../library/npm/import.js";
import { input } from "../../library/builtins/source/views.js";
import type { RuntimeVariable } from "../definition.js";
import { type RunnableCell, givenIn } from "./cell.js";
import { isGenerator, share } from "./generators.js";
import { givenObject } from "./given.js";
import { afterScripts, plainText, rebase } from "./markup.js";
import type { Setting } from "./setting.js";

export type Exports = Record<string, unknown>;

/** What `Mutable` makes. */
export interface Holder {
  value: unknown;
  generator: unknown;
}

type Display = <T>(value: T) => T;

const initials = new WeakMap<Holder, unknown>();

/** What a mutable held when its cell had run. */
export const initialOf = (holder: Holder): unknown => initials.get(holder);

export interface Runner {
  /** The runtime's names for what `run` takes. */
  inputs: string[];
  run: (...values: unknown[]) => unknown;
  /** Whether the cell can display something other than its value. */
  displays: boolean;
}

export function runnerOf(cell: RunnableCell, setting: Setting): Runner {
  const { host, base } = setting;
  const { mode, declarations, output } = cell;
  const isSupplied = (name: string): boolean =>
    (name === "display" || name === "view") && /^(?:js|ts|sql)$/.test(mode) && !setting.defines(name);
  const displays = mode === "text" || cell.inputs.some(isSupplied);
  const isPlain = !displays && !declarations;
  // The runtime settles only the last `invalidation` that it makes for a run, so it is asked once, and before `visibility`.
  const taken = [...new Set(isPlain ? cell.inputs : ["invalidation", ...cell.inputs])].filter(
    (name) => !isSupplied(name),
  );
  const given = givenIn(cell);
  const inputs = [
    ...taken.map((name) => setting.inputFor(name, mode)),
    ...given.map(({ name }) => setting.givenFor(name)),
  ];
  // Taking this makes the cell run again when `libraries` or `cdn` changes.
  if (cell.modules.length > 0) inputs.push(setting.inputFor("import", "js"));
  const modules = modulesAt(host.library, base);

  function call(self: unknown, values: unknown[], display?: Display): unknown {
    const args = cell.inputs.map((name) => {
      if (isSupplied(name))
        return name === "view" ? (control: EventTarget) => input(display!(control)) : display;
      const value = values[taken.indexOf(name)];
      const isFiles = name === "FileAttachment" && !setting.defines(name);
      return isFiles ? (setting.attachments?.(value as never) ?? value) : value;
    });
    return cell.code!(modules, givenObject(given, values.slice(taken.length))).apply(self, args);
  }

  if (isPlain) {
    const isMarkup = mode === "md" || mode === "html";
    function run(this: unknown, ...values: unknown[]): unknown {
      const value = call(this, values);
      if (isMarkup) rebase(value, base, setting.shipped);
      return cell.holds ? afterScripts(value as Element) : value;
    }
    return { inputs, run, displays };
  }

  async function run(...values: unknown[]): Promise<unknown> {
    const [invalidation, self] = [values[0], values.at(-1)] as [Promise<void>, RuntimeVariable | undefined];
    const shown: unknown[] = [];
    let [isStale, isDone] = [false, false];
    void invalidation.then(() => (isStale = true));
    const display: Display = (value) => {
      // Nothing else would end a loop that displays and waits.
      if (isStale && !isDone) throw new Error("This run of the cell is over.");
      if (!isStale && self && shown.push(value)) host.display(self, shown);
      return value;
    };
    try {
      const value = await call(undefined, values, display);
      if (mode === "text" && globalThis.document) display(plainText(value as string));
      if (declarations?.length) return tended(value as Exports, cell, invalidation, self && host.frame);
      return output || mode === "text" ? value : undefined;
    } finally {
      isDone = true;
    }
  }
  return { inputs: [...inputs, "@variable"], run, displays };
}

/** Each declaration runs only while it is needed, so its promise or generator is tended here. */
function tended(
  exports: Exports,
  { declarations }: RunnableCell,
  invalidation: Promise<void>,
  frame?: (pull: () => void) => void,
): Exports {
  for (const { name, via } of declarations!) {
    const value = exports[name];
    if (via === "Mutable") initials.set(value as Holder, (value as Holder).value);
    if (value instanceof Promise) value.catch(() => {});
    if (!isGenerator(value)) continue;
    void invalidation.then(() => value.return()).catch(() => {});
    if (!via) Object.defineProperty(exports, name, { get: share(value, invalidation, frame) });
  }
  return exports;
}
