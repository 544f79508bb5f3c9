// Whole commands, from the start of their process to its end. This part needs the npm registry.

import { execFile } from "node:child_process";
import { mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { promisify } from "node:util";
import { chromium } from "../../scripts/browsers.js";
import { CLI, folder, scratch } from "./builds.js";
import { ROUNDS, compare, compareIn, report } from "./report.js";
import { server } from "./visits.js";

const BARS = folder("test/fixtures/bars");

async function timed(program, args, { cwd = scratch, env } = {}) {
  const start = performance.now();
  await promisify(execFile)(program, args, { cwd, env: { ...process.env, ...env } });
  return { time: performance.now() - start };
}

/** An empty project, in which neither nb-embed nor npm has anything cached. */
function coldProject() {
  const cwd = mkdtempSync(join(scratch, "cold-"));
  writeFileSync(join(cwd, "package.json"), "{}");
  return { cwd, env: { NB_EMBED_CACHE: join(cwd, "cache"), npm_config_cache: join(cwd, "npm-cache") } };
}

export async function benchCommands() {
  console.log("\na command / the least that does its work");
  const node = (args, options) => timed(process.execPath, args, options);
  const [help, nothing] = await compare(
    () => node([CLI, "--help"]),
    () => node(["-e", "0"]),
  );
  report("--help / node -e 0", help.time, nothing.time, "ms", 3);

  const build = [CLI, "build", BARS, "chart", "--out-dir", "site"];
  const warm = coldProject();
  await node(build, warm);
  const { libraries } = JSON.parse(readFileSync(join(warm.cwd, "nb-embed.lock.json"), "utf8"));
  const packages = Object.entries(libraries).map(([key, { version }]) =>
    key.replace(/(?!^)@.*/, `@${version}`),
  );
  const install = ["install", "--no-audit", "--no-fund", "--ignore-scripts", ...packages];
  const [built, installed] = await compareIn(
    Math.min(ROUNDS, 5),
    () => node(build, coldProject()),
    () => timed("npm", install, coldProject()),
  );
  report(`a cold build / npm install, ${packages.length} packages`, built.time, installed.time, "ms", 1.5);

  const launch = await chromium();
  const page = `${server.origin}/built/${basename(warm.cwd)}/site/index.html`;
  const [rendered, shot] = await compare(
    () => node([CLI, "render", BARS, "chart", "--out", "chart.png"], warm),
    () => node([folder("test/bench/screenshot.js"), JSON.stringify(launch), page, "shot.png"], warm),
  );
  report("one render / a bare Puppeteer script", rendered.time, shot.time, "ms", 1.3);
}
