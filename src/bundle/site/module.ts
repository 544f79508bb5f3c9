// One notebook as a folder of ES modules, in memory.

import { posix as paths } from "node:path";
import type { Store } from "../../store/store.js";
import { cellsType } from "../cell-types.js";
import type { Plan } from "../plan.js";
import { bundle } from "./bundle.js";
import { MODULE } from "./layout.js";
import { packingPlugin, withoutLooseEnds } from "./packing.js";
import { type Site, type SiteOptions, checkForKey, planSite } from "./site.js";

/** The folder lies among an app's own source, where its linter and its type checker will find it. */
const HEADER = `${MODULE.mark}\n/* eslint-disable */\n`;

export async function buildModule(store: Store, notebook: string, options: SiteOptions): Promise<Site> {
  const { plan, warnings } = await planSite(store, notebook, options);
  const warn = (text: string): void => void warnings.push(text);
  const output = await bundle(store, plan, { packing: packingPlugin(plan, warnings), maps: false, warn });
  const chunks = output.filter((file) => file.type === "chunk");
  const names = new Set(chunks.map(({ fileName }) => fileName));
  const files = new Map<string, Uint8Array>([["index.d.ts", Buffer.from(declarationsOf(plan))]]);
  for (const { fileName, code } of chunks) {
    const isOwn = (specifier: string): boolean => names.has(paths.join(paths.dirname(fileName), specifier));
    files.set(fileName, Buffer.from(`${HEADER}// @ts-nocheck\n${withoutLooseEnds(code, isOwn)}`));
  }
  checkForKey(store, plan, files);
  return { files, plan, warnings };
}

function declarationsOf({ opened, needs }: Plan): string {
  const members = cellsType(opened, needs.variables).map((member) => `  ${member}\n`);
  return `${HEADER}
/** The notebook's cells. A value that is not a literal is unknown. */
export interface Cells {
${members.join("")}}

/** The notebook, for \`module\` or \`openNotebook\`. */
declare const notebook: (runtime: never, observer: never) => unknown;
export default notebook;
`;
}
