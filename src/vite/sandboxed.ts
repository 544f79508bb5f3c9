// A sandboxed notebook gets a folder of its own, since it must share no chunk with the app, and can read its folder.

import { readFile, readdir } from "node:fs/promises";
import { dirname, join, posix as paths, relative } from "node:path";
import type { Rolldown } from "vite";
import { posix, shortHash } from "../store/write.js";
import { standAlone } from "./dev.js";
import { type BuiltEmbed, type Project, builtUrlOf } from "./project.js";

type Files = [path: string, content: string | Uint8Array][];

/** Adds the folder to the build, and gives the URL of its entry. */
export async function emitSandboxed(
  context: Rolldown.PluginContext,
  project: Project,
  { id, key }: BuiltEmbed,
): Promise<string> {
  const files = key === undefined ? await filesIn(dirname(id)) : await bundled(project, key);
  const hash = shortHash(files.map(([path, content]) => path + shortHash(content, 16)).join(), 10);
  const emit = ([path, source]: Files[number]): [string, string] => {
    const fileName = paths.join(project.config.build.assetsDir, `notebook-${hash}`, path);
    return [path, context.emitFile({ type: "asset", fileName, source })];
  };
  return builtUrlOf(new Map(files.map(emit)).get("index.js")!);
}

async function bundled(project: Project, key: string): Promise<Files> {
  const plan = await project.plan(key);
  const output = await standAlone(project.store!, plan, project.config.build.minify !== false);
  return [
    ["index.js", `export {default} from "./${output[0].fileName}";`],
    ...output.map((file): Files[number] => [file.fileName, file.type === "chunk" ? file.code : file.source]),
  ].filter((file): file is Files[number] => !file[0].endsWith(".js.map"));
}

/** What `build --module` wrote. */
async function filesIn(folder: string): Promise<Files> {
  const entries = await readdir(folder, { recursive: true, withFileTypes: true });
  const names = entries
    .filter((entry) => entry.name.endsWith(".js"))
    .map((entry) => join(entry.parentPath, entry.name));
  return Promise.all(names.sort().map(async (name) => [posix(relative(folder, name)), await readFile(name)]));
}
