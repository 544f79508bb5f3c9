// Leaves out of a site the lazy parts of nb-embed that its notebook cannot come to need.

import type { Plugin } from "rolldown";
import type { Plan } from "../bundle/plan.js";
import { RUNTIME } from "../bundle/plugin.js";

/** Any page can be asked a what-if, and linked to by a cell's name. */
const ALWAYS = ["core/what-if/index", "elements/links"];
/** A site has its notebook in it, and compiles nothing. */
export const COMPILER = ["formats/source/load", "core/source-edits"];

const LEFT_OUT = "\0nb-embed:left-out";

/** What `Plan.parts` calls one of our modules. */
export const partOf = (id: string): string | undefined =>
  id.startsWith(RUNTIME)
    ? id
        .slice(RUNTIME.length)
        .replace(/\.js$/, "")
        .replace(/.*notebook-kit.*\/highlight$/, "highlight")
    : undefined;

export function runtimePlugin({ parts }: Plan, more: string[]): Plugin {
  const isKept = (part: string): boolean =>
    !COMPILER.includes(part) &&
    (!parts || part.startsWith("vendor/") || [...ALWAYS, ...parts, ...more].includes(part));
  return {
    name: "nb-embed:runtime",
    async resolveId(source, importer, { kind }) {
      if (kind !== "dynamic-import" || !importer?.startsWith(RUNTIME)) return null;
      const part = partOf((await this.resolve(source, importer))?.id ?? "");
      return part === undefined || isKept(part) ? null : LEFT_OUT;
    },
    // A `then` makes the import itself fail, where a module that threw would end a script that has it inlined.
    load: (id) =>
      id === LEFT_OUT
        ? 'export const then = (_, fail) => fail(new Error("it was left out of this build, whose cells do not need it"));'
        : null,
  };
}
