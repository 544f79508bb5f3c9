// The tools that only some commands need. Any version may be installed, so each is checked when it is used.

import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { satisfies } from "semver";
import { NotebookError } from "../shared/error.js";

/** `oldest` is the first version that works, `install` is the one to suggest, and `within` has it as a dependency. */
const PEERS = {
  rolldown: { oldest: "1.0.0-rc.5", install: "1", within: "vite" },
  "puppeteer-core": { oldest: "22.0.0", install: "24", within: "puppeteer" },
};

export type Peer = keyof typeof PEERS;

/** By the lockfile that each keeps. */
const INSTALLERS = {
  "package-lock.json": "npm install --save-dev",
  "pnpm-lock.yaml": "pnpm add --save-dev",
  "yarn.lock": "yarn add --dev",
  "bun.lock": "bun add --dev",
  "bun.lockb": "bun add --dev",
};

interface Installed {
  file: string;
  version: string;
}

/** Throws one error for all of these that are missing or too old. `more` is what else the caller found lacking. */
export function requirePeers(names: Peer[], more: string[] = []): void {
  const lacking = names.filter((name) => !usable(name));
  const needs = lacking.map((name) => {
    const [old] = copiesOf(name);
    return old ? `${name} ${PEERS[name].oldest} or later (${old.version} is installed)` : name;
  });
  const line = [installer(), ...lacking.map((name) => `${name}@${PEERS[name].install}`)].join(" ");
  const request = `This needs ${needs.join(" and ")}. Install ${needs.length > 1 ? "them" : "it"}:\n\n  ${line}\n`;
  const problems = lacking.length > 0 ? [request, ...more] : more;
  if (problems.length > 0) throw new NotebookError("setup", problems.join("\n"));
}

export async function importPeer<T>(name: Peer): Promise<T> {
  requirePeers([name]);
  const { file } = usable(name)!;
  // Importing CommonJS would have Node parse each file twice.
  return (
    /[\\/]cjs[\\/]/.test(file) ? createRequire(file)(file) : await import(pathToFileURL(file).href)
  ) as T;
}

export const importBundler = (): Promise<typeof import("rolldown")> => importPeer("rolldown");

/** Whether the copy that would be imported is of this version, or later. */
export const hasPeer = (name: Peer, version: string): boolean => isFrom(usable(name), version);

const usable = (name: Peer): Installed | undefined =>
  copiesOf(name).find((copy) => isFrom(copy, PEERS[name].oldest));

const isFrom = (copy: Installed | undefined, version: string): boolean =>
  copy !== undefined && satisfies(copy.version, `>=${version}`, { includePrerelease: true });

/** Those beside us and in the project, and then those that came with another package. */
function copiesOf(name: Peer): Installed[] {
  const places = [import.meta.url, join(process.cwd(), "package.json")];
  return [...places, ...places.flatMap((from) => locate(PEERS[name].within, from))]
    .flatMap((from) => locate(name, from))
    .map((file) => ({ file, version: versionOf(file) }));
}

function locate(name: string, from: string): string[] {
  try {
    return [createRequire(from).resolve(name)];
  } catch {
    return [];
  }
}

/** A package need not export its manifest, and may have lesser ones in its folders. */
function versionOf(file: string): string {
  for (const path of upFrom(dirname(file), ["package.json"])) {
    const { version } = JSON.parse(readFileSync(path, "utf8")) as { version?: string };
    if (version) return version;
  }
  return "0.0.0";
}

function installer(): string {
  const [lockfile = ""] = upFrom(process.cwd(), Object.keys(INSTALLERS));
  const [, command] = Object.entries(INSTALLERS).find(([name]) => lockfile.endsWith(name)) ?? [];
  return command ?? INSTALLERS["package-lock.json"];
}

/** The files of these names in a folder and those above it, nearest first. */
function* upFrom(folder: string, names: string[]): Generator<string> {
  yield* names.map((name) => join(folder, name)).filter((path) => existsSync(path));
  if (dirname(folder) !== folder) yield* upFrom(dirname(folder), names);
}
