// Leaves out of a site the parts of nb-embed that its notebook cannot come to need.

import type { Plugin } from "rolldown";
import type { Plan } from "../plan.js";
import { RUNTIME } from "../bundler/plan-plugin.js";

/** Any page can be asked a what-if, linked to by a cell's name, and given a reset or `scope-styles`. */
const ALWAYS = [
  "core/what-if/index",
  "core/failures/diagnose",
  "elements/notebook/links/fragment",
  "elements/notebook/scope-styles/scope",
  "elements/slips/index",
  "elements/styles/cascade",
];
/** A site has its notebook in it, and compiles nothing. */
export const COMPILER = ["formats/source/load", "core/cells/source-edits"];

/** The parts that are not lazy, by the modules that make them up. A site never has "addresses". */
const EAGER = {
  addresses: /^formats\/address$/,
  generators: /stdlib\/src\/generators\/(?!observe|index)/,
  templates: /stdlib\/src\/(?:html|svg)$/,
};

const REASON =
  'new Error("it was left out of this build, whose cells do not need it. Build with --whole-libraries to keep it")';
const REFUSE = "\0refuse";
const LEFT_OUT = "\0left-out";

/** What `Plan.parts` calls one of our modules. */
export const partOf = (id: string): string | undefined =>
  id.startsWith(RUNTIME)
    ? id
        .slice(RUNTIME.length)
        .replace(/\.js$/, "")
        .replace(/^library\/npm\/amd$/, "scripts")
        .replace(/.*notebook-kit.*\/highlight$/, "highlight")
    : undefined;

export function runtimePlugin({ parts }: Plan, more: string[]): Plugin {
  const isKept = (part: string): boolean =>
    !COMPILER.includes(part) &&
    (!parts || part.startsWith("vendor/") || [...ALWAYS, ...parts, ...more].includes(part));
  return {
    name: "nb-embed:runtime",
    async resolveId(source, importer, { kind }) {
      if (source === REFUSE) return source;
      if (kind !== "dynamic-import" || !importer?.startsWith(RUNTIME)) return null;
      const part = partOf((await this.resolve(source, importer))?.id ?? "");
      return part === undefined || isKept(part) ? null : LEFT_OUT;
    },
    load(id) {
      if (id === REFUSE) return `export function refuse() { throw ${REASON}; }`;
      // A `then` makes the import itself fail, where a module that threw would end a script that has it inlined.
      return id === LEFT_OUT
        ? `import {refuse} from ${JSON.stringify(REFUSE)}; export {refuse as then};`
        : null;
    },
    transform(code, id) {
      const [part] = Object.entries(EAGER).find(([, modules]) => modules.test(partOf(id) ?? "")) ?? [];
      if (!part || isKept(part)) return null;
      const names = /^export \{(.*)\};$/m
        .exec(code)![1]!
        .split(",")
        .map((name) => `refuse as ${name.trim().split(" ").at(-1)}`);
      return { code: `export {${names.join(", ")}} from ${JSON.stringify(REFUSE)};`, map: { mappings: "" } };
    },
  };
}
