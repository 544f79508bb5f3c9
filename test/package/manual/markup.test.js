// The manual's markup, commands and links, on the notebooks that the package ships.

import assert from "node:assert/strict";
import { cpSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, it } from "node:test";
import { PAGES, examplePage, examplesIn, slugify, textOf } from "../../../demo/plugins/manual.js";
import { LIBRARIES } from "../../support/ejected.js";
import { afterAll, installed, repository, visit } from "../../support/project.js";
import { studio } from "../../support/rendering.js";
import { serveStatic } from "../../support/static-server.js";

function withExamples() {
  const app = studio();
  cpSync(repository("examples"), app.path(), { recursive: true });
  // A stand-in, which keeps the frames that it is given.
  writeFileSync(app.path("ffmpeg"), '#!/bin/sh\nfor last; do :; done\ncat > "$last"\n', { mode: 0o755 });
  app.env.PATH = `${app.path()}:${app.env.PATH}`;
  return app;
}

async function assertDraws(routes, path) {
  const server = await serveStatic({ "/npm/": installed(""), ...routes });
  afterAll(server.close);
  const page = await visit(server.origin + path);
  const states = await page.$$eval("nb-cell", (cells) => cells.map((cell) => cell.status));
  assert.deepEqual([page.problems, [...new Set(states)]], [[], ["fulfilled"]]);
  assert.equal(await page.$(".nb-problems > *, .observablehq--error"), null);
}

describe("the manual's markup", () => {
  for (const page of Object.keys(PAGES))
    for (const [i, markup] of examplesIn(page).entries())
      it(`draws in ${PAGES[page]}, example ${i + 1}`, () => {
        const text = examplePage(markup, "/dist/nb-embed.js", "/npm/");
        return assertDraws(
          { "/a/page.html": { text }, "/a/": repository("examples"), "/dist/": repository("dist") },
          "/a/page.html",
        );
      });

  it("draws as the README has it, beside node_modules", () => {
    const text = `<!doctype html><link rel="icon" href="data:,">${examplesIn("index")[0].replace("<nb-notebook", '$& cdn="/npm/"')}`;
    return assertDraws({ "/page.html": { text }, "/node_modules/nb-embed/": repository("") }, "/page.html");
  });
});

describe("the manual's commands", () => {
  const lines = Object.keys(PAGES).flatMap(
    (page) => textOf(page).match(/(?<=^npx nb-embed )[^#|\n]*/gm) ?? [],
  );
  // Their pages write these two notebooks out, and the tests of their commands run them.
  for (const line of new Set(
    lines.map((each) => each.trim()).filter((each) => !/(?:tree|counties)\.html/.test(each)),
  ))
    it(line, async () => {
      const app = withExamples();
      const args = line
        .replace("../", "./")
        .match(/"[^"]*"|\S+/g)
        .map((word) => word.replaceAll('"', ""));
      if (/^(?:cells|graph|snippet)$/.test(args[0])) return app.launching.run(...args);
      if (/^(?:render|animate)$/.test(args[0])) return app.run(...args, ...LIBRARIES);
      if (args.includes("--frozen"))
        await app.launching.run(...args.filter((each) => each !== "--frozen"), ...LIBRARIES);
      if (!/^(?:pick|serve)$/.test(args[0])) return app.launching.run(...args, ...LIBRARIES);
      const child = app.start(...args, "--port", "0", ...LIBRARIES);
      const url = await new Promise((resolve) => child.stdout.once("data", resolve));
      const page = await visit(String(url).trim(), { settle: false });
      await page.waitForSelector("nb-cell svg");
      child.kill();
    });
});

it("links only to pages and headings that are there", () => {
  const broken = Object.entries(PAGES).flatMap(([page, file]) =>
    Array.from(
      textOf(page)
        .replace(/```[^]*?```/g, "")
        .matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g),
    ).flatMap(([link, to, id]) => {
      const path = repository(to ? join(dirname(file), to) : file);
      const headings =
        existsSync(path) && (readFileSync(path, "utf8").match(/(?<=^#+ ).*/gm) ?? []).map(slugify);
      return headings && (!id || headings.includes(id)) ? [] : `${file} ${link}`;
    }),
  );
  assert.deepEqual(broken, []);
});

it("has every error code in the page for trouble", () => {
  const [union] = /(?<=type NotebookErrorCode =)[^;]*/.exec(
    readFileSync(repository("src/shared/error.ts"), "utf8"),
  );
  assert.deepEqual(
    textOf("trouble")
      .match(/(?<=^\| `)[\w-]+(?=` )/gm)
      .slice(1),
    union.match(/[\w-]+/g),
  );
});
