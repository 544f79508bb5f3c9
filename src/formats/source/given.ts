// How an override of a declaration reaches the cell that declares it, as it runs. See own-overrides.ts for its code.

import { givenName } from "../../shared/cell-names.js";
import type { SourceInfo, SourceHost } from "../definition.js";
import type { Declaration } from "./cell.js";

/** What `given n` holds while `n` is not overridden. */
export const NOT_GIVEN = Symbol("not given");

/** The object that a cell's code takes its overrides from. `values` has one for each declaration. */
export function givenObject(declarations: Declaration[], values: unknown[]): object {
  const entries = declarations.flatMap(({ name, reading }, i) =>
    values[i] === NOT_GIVEN ? [] : [[name, reading === "promise" ? Promise.resolve(values[i]) : values[i]]],
  );
  // A declaration may be named `constructor`.
  return Object.setPrototypeOf(Object.fromEntries(entries), null) as object;
}

export function overrideHooks(
  { name, reading }: Declaration,
  host: SourceHost,
): Pick<SourceInfo, "share" | "warn"> {
  if (!reading) return {};
  if (reading === "own") {
    let isNews = true;
    const warn = (): void => {
      if (isNews)
        console.warn(
          `nb-embed: other cells get the override of "${name}", but the cell that declares it keeps its own, since it assigns to it, imports it or makes it a class. Declare "${name}" in a cell of its own.`,
        );
      isNews = false;
    };
    return { share: warn, warn };
  }
  return {
    share(variable) {
      const module = host.moduleOf(variable);
      module.redefine(givenName(name), [name], (value: unknown) => value);
      return () => void module.redefine(givenName(name), [], () => NOT_GIVEN);
    },
  };
}
