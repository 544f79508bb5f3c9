// Leaves out of a site the parts of nb-embed that its notebook cannot come to need.

import type { Plugin } from "rolldown";
import type { Plan } from "../plan.js";
import { type OwnModule, type Feature, RUNTIME, ownModule } from "../own-modules.js";
import type { StandIns } from "./stand-ins.js";

/** Any page can be asked a what-if, shown a value, linked to by a cell's name, and given a reset or `scope-styles`. */
const ALWAYS = [
  ownModule("core/what-if/index"),
  ownModule("core/failures/diagnose"),
  ownModule("elements/cell/values"),
  ownModule("elements/notebook/links/fragment"),
  ownModule("elements/notebook/scope-styles/scope"),
  ownModule("elements/slips/index"),
  ownModule("elements/styles/cascade"),
];
/** How a data table or SQL cell shows. */
export const TABLE = [ownModule("elements/cell/figure/index"), ownModule("elements/cell/figure/table/index")];
const SHOW_SOURCE = ownModule("elements/cell/figure/source");
/** For attributes that an author may add to a site's page. No visitor loads them until then. */
export const FOR_READERS = [
  ...TABLE,
  SHOW_SOURCE,
  ownModule("elements/cell/figure/actions"),
  ownModule("elements/cell/figure/export"),
  ownModule("elements/notebook/sync-url/index"),
  ownModule("export/index"),
];
/** A site has its notebook in it, and compiles nothing. */
export const COMPILER: Feature[] = [ownModule("formats/source/load"), ownModule("core/cells/source-edits")];

/** A site has imported its notebook, so it has none to keep out or to unpack. */
export const SANDBOX = ownModule("elements/sandbox/page/index");

/** A site is given its notebook, and never an address. */
const ADDRESSES = ownModule("formats/address");

/** The parts of Observable's library that are not lazy, by the modules that make them up. */
const EAGER: [Feature, RegExp][] = [
  ["generators", /stdlib\/src\/generators\/(?!observe|index)/],
  ["templates", /stdlib\/src\/(?:html|svg)$/],
];

const REASON =
  'new Error("it was left out of this build, whose cells do not need it. Build with --whole-libraries to keep it")';
const REFUSE = "\0refuse";
const LEFT_OUT = "\0left-out";

/** What `Plan.features` calls one of our modules. */
export function featureOf(id: string): Feature | undefined {
  if (!id.startsWith(RUNTIME)) return undefined;
  const module = id.slice(RUNTIME.length).replace(/\.js$/, "") as OwnModule;
  if (module === ownModule("library/npm/amd")) return "scripts";
  return /notebook-kit.*\/highlight$/.test(module) ? "highlight" : module;
}

export function runtimePlugin(
  { features, sources }: Plan,
  more: Feature[],
  standIns: StandIns = new Map(),
): Plugin {
  const isKept = (feature: Feature): boolean =>
    ![...COMPILER, SANDBOX, ownModule("formats/archive/load")].includes(feature) &&
    (!features || feature.startsWith("vendor/") || [...ALWAYS, ...features, ...more].includes(feature));
  const replaced = [ADDRESSES, ...standIns.keys()].map((module) => module.replaceAll("/", "."));
  // Each call of a hook crosses from the bundler's threads to ours, which the filters spare most modules.
  return {
    name: "nb-embed:runtime",
    async resolveId(source, importer, { kind }) {
      if (source === REFUSE) return source;
      if (kind !== "dynamic-import" || !importer?.startsWith(RUNTIME)) return null;
      const feature = featureOf((await this.resolve(source, importer))?.id ?? "");
      return feature === undefined || isKept(feature) ? null : LEFT_OUT;
    },
    load: {
      filter: { id: /(?:refuse|left-out)$/ },
      handler(id) {
        if (id === REFUSE) return `export function refuse() { throw ${REASON}; }`;
        // A `then` makes the import itself fail, where a module that threw would end a script that has it inlined.
        return id === LEFT_OUT
          ? `import {refuse} from ${JSON.stringify(REFUSE)}; export {refuse as then};`
          : null;
      },
    },
    transform: {
      filter: { id: [/^nb-embed:|stdlib.src./, new RegExp(`(?:${replaced.join("|")})\\.js$`)] },
      handler(code, id) {
        if (id === sources && !isKept(SHOW_SOURCE))
          return { code: "export default {};", map: { mappings: "" } };
        const own = featureOf(id);
        const feature = own === ADDRESSES ? own : EAGER.find(([, modules]) => modules.test(own ?? ""))?.[0];
        const given = feature && !isKept(feature) ? {} : standIns.get(own as OwnModule);
        return given ? { code: standingFor(code, given), map: { mappings: "" } } : null;
      },
    },
  };
}

/** A module with the same exports as `code`. Those that are not `given` refuse to be called. */
function standingFor(code: string, given: Record<string, string>): string {
  const names = /^export \{(.*)\};$/m
    .exec(code)![1]!
    .split(",")
    .map((name) => name.trim().split(" ").at(-1)!);
  const unknown = Object.keys(given).find((name) => !names.includes(name));
  if (unknown) throw new Error(`nb-embed has a stand-in for "${unknown}", which its module does not export.`);
  const exports = names.map((name) =>
    given[name] ? `export const ${name} = ${given[name]};` : `export {refuse as ${name}};`,
  );
  return `import {refuse} from ${JSON.stringify(REFUSE)}; ${exports.join(" ")}`;
}
