// A scratch project in which to run the `nb-embed` command, and a browser for what it builds.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, relative } from "node:path";
import { after, afterEach } from "node:test";
import { fileURLToPath } from "node:url";
import { chromium } from "../../scripts/browsers.js";
import { runCommand } from "./commands.js";
import { serveStatic } from "./static-server.js";

export const repository = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
export const installed = (path) => repository(`node_modules/${path}`);
export const COMMAND = repository("dist/esm/cli/index.js");

const scratch = mkdtempSync(join(tmpdir(), "nb-embed-"));
const undo = [];
after(async () => {
  for (const step of undo.reverse()) await step();
  rmSync(scratch, { recursive: true, force: true });
});

export const afterAll = (step) => void undo.push(step);

/** Unless `env` gives it a registry, npm reaches nothing. */
export function project(files = {}, env = {}) {
  const folder = mkdtempSync(join(scratch, "project-"));
  const path = (name = "") => join(folder, name);
  // Extra certificates slow each start of Node, and no test uses TLS.
  const outer = Object.entries(process.env).filter(
    ([key]) => !/^(?:npm_config|nb_embed|observablehq|node_test|node_extra_ca)|_proxy$/i.test(key),
  );
  const environment = {
    ...Object.fromEntries(outer),
    NB_EMBED_CACHE: path(".cache"),
    npm_config_cache: path(".npm"),
    npm_config_userconfig: path(".user-npmrc"),
    npm_config_globalconfig: path(".global-npmrc"),
    npm_config_registry: "http://127.0.0.1:9/",
    npm_config_fetch_retries: "0",
    npm_config_update_notifier: "false",
    ...env,
  };

  function write(more) {
    for (const [name, content] of Object.entries(more)) {
      mkdirSync(dirname(path(name)), { recursive: true });
      writeFileSync(path(name), content);
    }
  }

  /** Starts the command as a process of its own, for signals and streams. `done` resolves with the exit code and the output. */
  function start(...args) {
    const child = spawn(process.execPath, [COMMAND, ...args], { cwd: folder, env: environment });
    const [out, err] = [[], []];
    child.stdout.on("data", (chunk) => out.push(chunk));
    child.stderr.on("data", (chunk) => err.push(chunk));
    afterAll(() => child.kill());
    const result = (code, signal) => ({
      code: code ?? signal,
      bytes: Buffer.concat(out),
      stdout: String(Buffer.concat(out)),
      stderr: String(Buffer.concat(err)),
    });
    return Object.assign(child, {
      done: new Promise((resolve) => child.on("close", (...end) => resolve(result(...end)))),
    });
  }

  /** Expects an exit code. */
  async function exits(code, ...args) {
    const result = await runCommand(args, folder, environment);
    assert.equal(result.code, code, result.stderr);
    return result;
  }

  /** The files in a folder, as text by path. */
  function filesIn(name) {
    const entries = readdirSync(path(name), { recursive: true, withFileTypes: true }).filter((entry) =>
      entry.isFile(),
    );
    const paths = entries.map((entry) => join(entry.parentPath, entry.name)).sort();
    return Object.fromEntries(
      paths.map((each) => [relative(path(name), each), readFileSync(each, "latin1")]),
    );
  }

  write(files);
  return {
    path,
    write,
    start,
    exits,
    filesIn,
    env: environment,
    run: (...args) => exits(0, ...args),
    read: (name) => readFileSync(path(name), "utf8"),
    textIn: (name) => Object.values(filesIn(name)).join("\n"),
    lock: () => JSON.parse(readFileSync(path("nb-embed.lock.json"), "utf8")),
  };
}

let launched;

/** The one browser of a test file. */
export function browser() {
  if (!launched) afterAll(async () => (await launched).close());
  return (launched ??= Promise.all([import("puppeteer-core"), chromium()]).then(([{ launch }, options]) =>
    launch(options),
  ));
}

const pages = [];
afterEach(() => Promise.allSettled(pages.splice(0).map((page) => page.close())));

/** What jsDelivr would answer, from the one version of each package that is installed. */
function fromCdn(url) {
  const [, path] = /^https:\/\/cdn\.jsdelivr\.net\/npm\/(.*)/.exec(url) ?? [];
  return (
    path && {
      body: readFileSync(installed(path.replace(/(?<=\w)@[\d.]+\//, "/"))),
      contentType: path.endsWith(".json") ? "application/json" : "text/javascript",
      headers: { "access-control-allow-origin": "*" },
    }
  );
}

/**
 * Opens a page for one test. It may reach only its own origin, and with `cdn` a stand-in for jsDelivr. `problems` has all
 * that went wrong in it.
 */
export async function visit(url, { before, settle = true, cdn } = {}) {
  const page = await (await browser()).newPage();
  pages.push(page);
  const problems = [];
  await page.setRequestInterception(true);
  page.on("request", (request) => {
    const answer = cdn && fromCdn(request.url());
    if (answer) return request.respond(answer);
    const isOwn =
      /^(?:data|blob):/.test(request.url()) ||
      request.url().startsWith(url.startsWith("file:") ? url : new URL(url).origin);
    if (!isOwn) problems.push(`asked for ${request.url()}`);
    return isOwn ? request.continue() : request.abort();
  });
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("console", (message) => message.type() === "error" && problems.push(message.text()));
  if (before) await page.evaluateOnNewDocument(before);
  await page.goto(url);
  const settled = async () => {
    await page.waitForSelector("nb-notebook[status]");
    await page.$$eval("nb-notebook", (all) =>
      Promise.all(all.map((each) => each.settled({ timeout: 20_000 }))),
    );
  };
  if (settle) await settled();
  const texts = async () => (
    await settled(),
    page.$$eval("nb-cell", (cells) => cells.map((cell) => cell.innerText.trim()))
  );
  return Object.assign(page, {
    problems,
    texts,
    inNotebook: (fn, ...args) => page.$eval("nb-notebook", fn, ...args),
  });
}

/** Serves a folder under a path of its own and a strict policy, and opens it. */
export async function visitSite(folder, options = {}) {
  const { base = "/some/where/", policy = "script-src 'self'", file = "index.html" } = options;
  const server = await serveStatic({ [base]: folder }, { "content-security-policy": policy });
  afterAll(server.close);
  return Object.assign(await visit(server.origin + base + file, options), { log: server.log });
}
