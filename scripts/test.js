// `npm test`: the tests that run in a browser and those that run in Node, side by side.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { chromium } from "./browsers.js";
import { IN_NODE } from "./test-folders.js";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

// Found, or unpacked, once for all.
const env = { ...process.env, CHROME_PATH: (await chromium()).executablePath };
const files = readdirSync("test", { recursive: true })
  .filter((path) => path.endsWith(".test.js") && IN_NODE.includes(path.split(/[\\/]/)[0]))
  .map((path) => join("test", path));

async function node(args, stdio) {
  const child = spawn(process.execPath, args, { env, stdio });
  const output = [];
  for (const stream of [child.stdout, child.stderr]) stream?.on("data", (chunk) => output.push(chunk));
  const [code] = await once(child, "close");
  return { hasPassed: code === 0, output: Buffer.concat(output) };
}

const concurrency = `--test-concurrency=${Math.min(4, Math.max(2, availableParallelism() - 1))}`;
const [inBrowser, inNode] = await Promise.all([
  // Held back, so that the two reports do not run into each other.
  node(["node_modules/@web/test-runner/dist/bin.js"], ["ignore", "pipe", "pipe"]),
  node(["--test", "--test-reporter=spec", concurrency, ...files], "inherit"),
]);
process.stdout.write(inBrowser.output);
const verdict = ({ hasPassed }) => (hasPassed ? "passed" : "FAILED");
console.log(`In Node: ${verdict(inNode)}. In browsers: ${verdict(inBrowser)}.`);
process.exitCode = inNode.hasPassed && inBrowser.hasPassed ? 0 : 1;
