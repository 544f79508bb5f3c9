// Calls the command as a function, in a process that stays: starting Node and loading the command cost more than most runs.
// It is not the test's own process, because a command takes over the working folder, the environment and the output.

import { fork } from "node:child_process";
import { once } from "node:events";
import { after } from "node:test";

const [idle, all] = [[], []];
after(() => all.forEach((child) => child.kill()));

/** Resolves with the exit code and the output. */
export async function runCommand(args, cwd, env) {
  const child = idle.pop() ?? start(env);
  child.send({ args, cwd, env });
  const [{ code, out, err }] = await Promise.race([once(child, "message"), child.died]);
  idle.push(child);
  return { code, bytes: out, stdout: String(out), stderr: String(err) };
}

function start(env) {
  const options = {
    env,
    execArgv: [],
    serialization: "advanced",
    stdio: ["ignore", "ignore", "inherit", "ipc"],
  };
  const child = fork(new URL("command-process.js", import.meta.url), options);
  all.push(child);
  const died = once(child, "exit").then(([code, signal]) => {
    throw new Error(`The command ended its process with ${code ?? signal}.`);
  });
  died.catch(() => {});
  return Object.assign(child, { died });
}
