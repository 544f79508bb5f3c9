// `nb-embed/vite`

import type { Plugin, Rolldown } from "vite";
import { npmPlugin } from "../bundle/bundler/npm-plugin.js";
import { planPlugin } from "../bundle/bundler/plan-plugin.js";
import { COMPILER_PART, SANDBOX_PART, leaveOutPlugin } from "./leave-out.js";
import { componentsPlugin } from "./components.js";
import { importsPlugin } from "./imports.js";
import { librariesPlugin } from "./libraries.js";
import { namesPlugin } from "./keep-names.js";
import { pagePlugin } from "./page.js";
import { preloadsPlugin } from "./preloads.js";
import { prerenderPlugin } from "./prerender.js";
import { type PluginOptions, Project, builtUrlOf } from "./project.js";
import { forRollup } from "./rollup.js";

export type { PluginOptions };

/** Builds `?notebook` imports, and literal `<nb-notebook src>` elements, with all that they need. */
export default function notebooks(options: PluginOptions = {}): Plugin[] {
  let project: Project;
  const current = (): Project => project;
  const forBuild = (plugin: Rolldown.Plugin): Plugin => ({
    ...(plugin as Plugin),
    apply: "build",
    enforce: "pre",
  });
  return [
    { ...importsPlugin(current), configResolved: (config) => void (project = new Project(config, options)) },
    pagePlugin(current),
    preloadsPlugin(current),
    componentsPlugin(current),
    forBuild(
      planPlugin(
        () => project.plans.values(),
        // As Vite does with a library's other assets, since the next bundler would leave them behind.
        () => (project.config.build.lib ? undefined : project.config.build.assetsDir),
        (_, reference) =>
          `new URL("${builtUrlOf(reference)}", globalThis.document?.baseURI ?? location.href).href`,
      ),
    ),
    forBuild(forRollup(npmPlugin(() => project.store?.packages))),
    librariesPlugin(options, current),
    namesPlugin((id) => [...project.plans.values()].some(({ output }) => output.modules.has(id))),
    leaveOutPlugin(COMPILER_PART, (isInCode) => options.compiler ?? (isInCode || project.mayCompile)),
    leaveOutPlugin(SANDBOX_PART, (isInCode) => options.sandbox ?? (isInCode || project.maySandbox)),
    ...(options.prerender
      ? [prerenderPlugin(options.prerender === true ? undefined : options.prerender.at)]
      : []),
  ];
}
