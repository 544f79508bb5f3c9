// The module for each use of a notebook: a `?notebook` import, or an element in a page.

import type { Plugin } from "vite";
import { NotebookError, messageOf } from "../shared/error.js";
import { declarationsPath, declare } from "./declarations.js";
import { devUrlOf, serveNotebooks } from "./dev.js";
import { builtModuleAt, locate } from "./locate.js";
import { needsOwnChunk } from "./keep-names.js";
import { type Project, USE } from "./project.js";

export function importsPlugin(current: () => Project): Plugin {
  const specifiers = new Map<string, Set<string>>();
  /** By key. A build goes on past each, so that it can report them all. */
  const failures = new Map<string, unknown>();

  return {
    name: "nb-embed",
    enforce: "pre",
    configureServer: (server) => serveNotebooks(server, current()),
    buildStart: () => failures.clear(),
    watchChange(id) {
      if (current().config.command === "build") current().forget(id);
    },

    async resolveId(source, importer = `${current().config.root}/index.html`) {
      if (source.startsWith(USE)) return source;
      const [address = "", search] = source.split(/\?(.*)/);
      const query = new URLSearchParams(search);
      if (!query.has("notebook")) return null;
      const aliased =
        /^[\w~#@$]/.test(address) &&
        !/^https?:/.test(address) &&
        (await this.resolve(address, importer).catch(() => null));
      const notebook =
        aliased && !aliased.external ? aliased.id : locate(address, importer, current().config);
      const built = builtModuleAt(notebook);
      if (built) return built;
      const cells = query.getAll("cells").flatMap((list) => list.split(",").map((name) => name.trim()));
      const key = current().add({
        notebook,
        cells: cells.length > 0 ? cells : undefined,
        effects: query.has("effects"),
        wholeLibraries: query.has("whole-libraries"),
      });
      specifiers.set(key, (specifiers.get(key) ?? new Set<string>()).add(source));
      return USE + key;
    },

    async load(id, how) {
      if (!id.startsWith(USE)) return null;
      // The wrappers leave `module` out of a server's markup.
      if (how?.ssr)
        return 'export default () => { throw new Error("A bundled notebook runs only in a browser."); };';
      const [key, project] = [id.slice(USE.length), current()];
      const { config, options } = project;
      const isBuild = config.command === "build";
      const plan = await project.plan(key).catch((error: unknown) => {
        if (!isBuild) throw error;
        failures.set(key, error);
      });
      if (isBuild) for (const path of project.watchedBy(key)) this.addWatchFile(path);
      if (!plan) return "export default null;";
      const path = declarationsPath(config.root, options.types);
      for (const specifier of (path && specifiers.get(key)) || []) await declare(path!, specifier, plan);
      if (!isBuild)
        return `const url = ${JSON.stringify(devUrlOf(config.base, key))};\nexport default (await import(/* @vite-ignore */ url)).default;`;
      if (needsOwnChunk(config))
        this.emitFile({
          type: "chunk",
          id: plan.entry,
          name: "notebook",
          preserveSignature: "allow-extension",
        });
      return `export {default} from ${JSON.stringify(plan.entry)};`;
    },

    buildEnd(error) {
      if (failures.size > 0) throw together([...failures.values()]);
      if (!error && current().config.command === "build") current().checkPatterns();
    },

    async closeBundle(error?: Error) {
      if (!error && failures.size === 0 && current().config.command === "build") await current().saveLock();
    },
  };
}

/** One error that says all that these do. A fault of our own comes first and alone, with its stack. */
function together(errors: unknown[]): unknown {
  const unexpected = errors.find((error) => !(error instanceof NotebookError));
  const messages = [...new Set(errors.map(messageOf))].sort();
  if (unexpected || messages.length === 1) return unexpected ?? errors[0];
  return new NotebookError((errors[0] as NotebookError).code, messages.join("\n\n"));
}
