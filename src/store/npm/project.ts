// Where to run npm so that it has the project's settings. It reads one .npmrc, and knows nothing of pnpm's workspaces.

import { existsSync, readFileSync, realpathSync } from "node:fs";
import { dirname, join } from "node:path";

export interface NpmProject {
  cwd: string;
  env: NodeJS.ProcessEnv;
}

/** In a monorepo, the root's settings apply, and over them the package's own. */
export function npmProjectOf(folder: string): NpmProject {
  const folders = upFrom(realpathSync(folder));
  const own = folders.find((each) => has(each, "package.json") || has(each, "node_modules"));
  const root = folders.find(isMonorepo);
  if (!own || !root || root === own || !has(root, ".npmrc")) return { cwd: folder, env: process.env };
  return { cwd: root, env: { ...settingsIn(own), ...process.env } };
}

const has = (folder: string, name: string): boolean => existsSync(join(folder, name));

const upFrom = (folder: string): string[] =>
  dirname(folder) === folder ? [folder] : [folder, ...upFrom(dirname(folder))];

function textOf(folder: string, name: string): string {
  return has(folder, name) ? readFileSync(join(folder, name), "utf8") : "";
}

function isMonorepo(folder: string): boolean {
  try {
    return (
      has(folder, "pnpm-workspace.yaml") || "workspaces" in JSON.parse(textOf(folder, "package.json").trim())
    );
  } catch {
    return false;
  }
}

/** A folder's .npmrc as the variables that npm takes in its place, less those that are set already. */
function settingsIn(folder: string): NodeJS.ProcessEnv {
  const taken = new Set(Object.keys(process.env).map((name) => name.toLowerCase().replaceAll("_", "-")));
  const lines = textOf(folder, ".npmrc").matchAll(
    /^\s*([^\s;#=[]+)[ \t]*=[ \t]*(?:"(.*)"|'(.*)'|([^;#\r\n]*))/gm,
  );
  return Object.fromEntries(
    Array.from(lines, ([, name = "", ...values]) => [name, values.join("").trim()] as const)
      .filter(([name]) => !taken.has(`npm-config-${name}`))
      .map(([name, value]) => [`npm_config_${name}`, value]),
  );
}
