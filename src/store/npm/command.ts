// Starts the user's own npm, with their project's settings.

import { type ChildProcessByStdio, execFile, spawn } from "node:child_process";
import { dirname, join } from "node:path";
import type { Readable, Writable } from "node:stream";
import { promisify } from "node:util";
import { type NpmProject, npmProjectOf } from "./project.js";

export type NpmProcess = ChildProcessByStdio<Writable, Readable, null>;

/** Resolves with its output. */
export async function runNpm(folder: string, args: string[], nodeOption = ""): Promise<string> {
  const [program, all, options] = commandOf(folder, args, nodeOption);
  return (await promisify(execFile)(program, all, { ...options, maxBuffer: 1e9 })).stdout;
}

export function startNpm(folder: string, args: string[], nodeOption: string): NpmProcess {
  const [program, all, options] = commandOf(folder, args, nodeOption);
  return spawn(program, all, { ...options, stdio: ["pipe", "pipe", "ignore"] });
}

function commandOf(folder: string, args: string[], nodeOption: string): [string, string[], NpmProject] {
  // On Windows npm is a batch file, which only a shell would run.
  const script =
    process.platform === "win32" ? [join(dirname(process.execPath), "node_modules/npm/bin/npm-cli.js")] : [];
  // Without --force, npm does nothing at all in a project whose `devEngines` names another package manager.
  const flags = ["--json", "--force", "--workspaces=false"];
  const { cwd, env } = npmProjectOf(folder);
  const NODE_OPTIONS = `${env.NODE_OPTIONS ?? ""} ${nodeOption}`;
  return [
    script[0] ? process.execPath : "npm",
    [...script, ...flags, ...args],
    { cwd, env: { ...env, NODE_OPTIONS, OBSERVABLEHQ_API_KEY: undefined } },
  ];
}
