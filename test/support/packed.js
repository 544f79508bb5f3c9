// Real apps: scratch projects that have the packed package, and whatever else they name, from the registry.

import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { cpSync, readFileSync } from "node:fs";
import { delimiter } from "node:path";
import { project, repository } from "./project.js";

/** The machine's own npm settings, less what the script that runs the tests has added. */
const ENV = Object.fromEntries(
  Object.entries(process.env).filter(
    ([key]) => !/^(?:npm_(?!config_)|npm_config_local_prefix|node_test)/i.test(key),
  ),
);

/** Runs a program, which must succeed, and resolves with its output. */
export function execute(cwd, command, args, env) {
  const options = { cwd, env: { ...ENV, ...env }, maxBuffer: 1e8 };
  return new Promise((resolve) =>
    execFile(command, args, options, (error, stdout, stderr) => resolve({ error, stdout, stderr })),
  ).then(({ error, stdout, stderr }) => {
    assert.ok(!error, `${error?.message}\n${stdout}`);
    return { stdout, stderr };
  });
}

let packing;

/** The path of a tarball of dist/ as it is. It is packed from a copy, since a build would pull dist/ from under other tests. */
export function tarball() {
  return (packing ??= (async () => {
    const manifest = JSON.parse(readFileSync(repository("package.json"), "utf8"));
    const copy = project({ "package.json": JSON.stringify({ ...manifest, scripts: undefined }) });
    for (const name of manifest.files) cpSync(repository(name), copy.path(name), { recursive: true });
    return copy.path((await execute(copy.path(), "npm", ["pack", "--silent"])).stdout.trim());
  })());
}

/**
 * A `project` with this manifest, installed. `npx(tool, ...args)` runs one of its tools, and `installation` is what
 * npm printed. Give exact versions, so that a new release changes no test.
 */
export async function appWith(manifest = {}, files = {}) {
  const dependencies = { "nb-embed": `file:${await tarball()}`, ...manifest.dependencies };
  const whole = { private: true, type: "module", ...manifest, dependencies };
  const app = project({ "package.json": JSON.stringify(whole), ...files });
  const installation = await execute(app.path(), "npm", [
    "install",
    "--prefer-offline",
    "--no-audit",
    "--no-fund",
  ]);
  const env = {
    PATH: app.path("node_modules/.bin") + delimiter + ENV.PATH,
    NB_EMBED_CACHE: app.path(".cache"),
  };
  return { ...app, installation, npx: (tool, ...args) => execute(app.path(), tool, args, env) };
}
