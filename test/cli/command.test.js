// The command's manners, and what it refuses.

import assert from "node:assert/strict";
import { once } from "node:events";
import { existsSync, mkdirSync, symlinkSync } from "node:fs";
import { describe, it } from "node:test";
import { exported, sourceFile } from "../support/exports.js";
import { project, visit, visitSite } from "../support/project.js";
import { host, tgz } from "../support/stand-ins.js";

const SALES = exported(
  [
    'region = "north"',
    "viewof year(html) = html`<input>`",
    "mutable n = -1",
    "(region, far) = region",
    "chart(year) = year",
  ],
  { version: 4, imports: [{ from: "./absent.js", names: ["far"] }] },
);

describe("nb-embed", () => {
  it("has help with examples, and exit codes for what is wrong", async () => {
    const app = project({
      "a.js": SALES,
      "page.js": "<html>",
      "lib.js": "export const a = 1;",
      "bad.js": "const = 1",
      "empty/x": "",
    });
    assert.match((await app.run("--help")).stdout, /Exit codes/);
    assert.match((await app.run("build", "--help")).stdout, /Examples:\n {2}nb-embed build/);
    for (const [code, pattern, ...args] of [
      [2, /Did you mean build/, "biuld"],
      [2, /from=to/, "build", "a.js", "--library", "d3"],
      [2, /no cell named "chrat". Did you mean "chart"/, "build", "a.js", "chrat"],
      [3, /no file or folder "nope"/, "build", "nope"],
      [3, /no file absent\.js/, "build", "a.js", "3", "far"],
      [1, /page\.js is HTML/, "build", "page.js"],
      [1, /lib\.js is not a notebook/, "cells", "lib.js"],
      [1, /bad\.js has a syntax error.*1:6/, "cells", "bad.js"],
      [1, /no index\.js/, "cells", "empty"],
    ]) {
      const { stderr } = await app.exits(code, ...args);
      assert.match(stderr, pattern);
      assert.doesNotMatch(stderr, /\n +at /);
    }
  });

  it("lists cells and writes their type, without running any", async () => {
    const app = project({
      "a.js": `${SALES}\nprocess.exit(9);`,
      "b.html": sourceFile(['id="top"', "const a = 1, day = new Date(0), b = a;"], "const x = view(a);"),
    });
    const rows = JSON.parse((await app.run("cells", "a.js", "--json")).stdout);
    assert.deepEqual(
      rows.map(({ name, kind, inputs }) => `${name} ${kind} ${inputs}`),
      [
        "region cell ",
        "viewof year view html",
        "year view Generators,viewof year",
        "initial n mutable ",
        "mutable n mutable Mutable,initial n",
        "n mutable mutable n",
        "null cell region,far",
        "chart cell year",
        "far import ",
      ],
    );
    assert.match((await app.run("cells", "b.html")).stdout, /3 +viewof x +view +view, a/);
    assert.match(
      (await app.run("types", "a.js")).stdout,
      /export interface Cells \{\n {2}region: string;\n {2}"viewof year": .*\n {2}year: unknown;[^]* n: number;/,
    );
    await app.run("types", "b.html", "--out", "src/b.ts");
    assert.match(app.read("src/b.ts"), /a: number;[^]*day: Date;\n {2}b: unknown;/);
    assert.ok(!existsSync(app.path("nb-embed.lock.json")));
  });

  it("reports sizes", async () => {
    const app = project({ "a.js": exported(["a = 1"]) });
    assert.match((await app.run("build", "a.js")).stdout, /index\.html +0\.\d KB +0\.\d KB[^]*Total in dist/);
    const { files } = JSON.parse((await app.run("build", "a.js", "--json")).stdout);
    assert.equal(files.find(({ path }) => path === "index.html").bytes, app.read("dist/index.html").length);
  });

  it("serves a preview that follows the notebook through a mistake", async () => {
    const app = project({ "a.js": exported(["a = 1"]) });
    const [url] = await once(app.start("serve", "a.js", "--port", "0").stdout, "data");
    assert.match(String(url), /^http:\/\/127\.0\.0\.1:\d+\/\n$/);
    const page = await visit(String(url).trim());
    assert.deepEqual(await page.texts(), ["a = 1"]);
    for (const [text, seen] of [
      ["const = ", "syntax error"],
      [exported(["a = 22"]), "a = 22"],
    ]) {
      await page.waitForFunction(() =>
        performance.getEntriesByType("resource").some(({ name }) => name.includes("reload")),
      );
      app.write({ "a.js": text });
      await page.waitForFunction((seen) => document.body?.innerText.includes(seen), {}, seen);
    }
  });
});

describe("a notebook cannot reach", () => {
  const reading = (path, name = "a.txt") =>
    exported([`out(FileAttachment) = FileAttachment(${JSON.stringify(name)}).text()`], {
      files: { [name]: [path, "text/plain"] },
    });

  it("outside its folder, by a path or a link, unless --root allows it", async () => {
    const app = project({
      secret: "SECRET",
      "nb/up.js": reading("../secret"),
      "nb/link.js": reading("./link"),
      "nb/a.html": sourceFile('const out = FileAttachment("../secret").text();'),
      "nb/code.js": exported(['out = import("../secret")']),
    });
    symlinkSync(app.path("secret"), app.path("nb/link"));
    for (const name of ["up.js", "link.js", "a.html", "code.js"])
      assert.match(
        (await app.exits(1, "build", `nb/${name}`)).stderr,
        /outside the notebook's folder.*--root/,
      );
    assert.ok(!existsSync(app.path("dist")));
    await app.run("build", "nb/link.js", "--root", ".");
  });

  it("the disk from a URL", async () => {
    const app = project({ secret: "SECRET" });
    const { origin } = await host({ "/a.js": reading(`file://${app.path("secret")}`) });
    assert.match((await app.exits(1, "build", `${origin}/a.js`)).stderr, /outside the notebook/);
  });

  it("out of an archive, which has a size limit", async () => {
    const app = project({
      secret: "SECRET",
      "up.tgz": tgz({ "index.js": SALES, "../evil": "x" }),
      "link.tgz": tgz({
        "index.js": reading("./link"),
        link: { type: "SymbolicLink", linkpath: "../secret" },
      }),
      "path.tgz": tgz({ "index.js": reading("../../secret") }),
      "big.tgz": tgz({ "index.js": { size: 600e6 } }),
      "cut.tgz": tgz({ "index.js": SALES }).subarray(0, 100),
    });
    for (const [name, code, pattern] of [
      ["up", 1, /"..\/evil" lies outside/],
      ["link", 3, /no file link/],
      ["path", 3, /no file secret/],
      ["big", 1, /limit of 512 MB/],
      ["cut", 1, /cannot be read/],
    ])
      assert.match((await app.exits(code, "build", `${name}.tgz`)).stderr, pattern);
  });

  it("out of the site by an attachment's name", async () => {
    const name = '../../</script>"x.php';
    const app = project({ "nb/a.js": reading("./a", name), "nb/a": "fine" });
    await app.run("build", "nb/a.js");
    assert.deepEqual(
      Object.keys(app.filesIn("dist")).filter(
        (path) => !/^(?:index\.html|assets\/[\w.-]+)$/.test(path) || /\.php/.test(path),
      ),
      [],
    );
    assert.deepEqual(await (await visitSite(app.path("dist"))).texts(), ['out = "fine"']);
  });
});

describe("the output folder", () => {
  it("loses only the files that an earlier build wrote and nobody has changed", async () => {
    const text = (n) =>
      exported(['out(FileAttachment) = [FileAttachment("a.txt"), FileAttachment("b.txt")]'], {
        files: { "a.txt": [`./a${n}`], "b.txt": [`./b${n}`] },
      });
    const app = project({
      "a.js": text(1),
      a1: "a1",
      b1: "b1",
      a2: "a2",
      b2: "b2",
      "dist/CNAME": "mine",
      "dist/assets/mine.js": "mine",
      victim: "v",
    });
    await app.run("build", "a.js");
    const edited = Object.keys(app.filesIn("dist")).find((path) => path.startsWith("assets/b-"));
    const record = JSON.parse(app.read("dist/assets/nb-embed-files.json"));
    const hash = Object.entries(record).find(([path]) => path.startsWith("assets/a-"))[1];
    app.write({
      "a.js": text(2),
      victim: "a1",
      [`dist/${edited}`]: "edited",
      "dist/assets/nb-embed-files.json": JSON.stringify({ ...record, "../victim": hash }),
    });
    await app.run("build", "a.js");
    const small = Object.values(app.filesIn("dist")).filter((content) => content.length < 7);
    assert.deepEqual([small.sort(), app.read("victim")], [["a2", "b2", "edited", "mine", "mine"], "a1"]);
    assert.equal(Object.keys(app.filesIn("dist")).filter((path) => /index-.*js$/.test(path)).length, 1);
  });

  it("keeps a page that is not ours, without --force", async () => {
    const app = project({ "a.js": exported(["a = 1"]), "dist/index.html": "mine" });
    assert.match((await app.exits(1, "build", "a.js")).stderr, /--force/);
    assert.equal(app.read("dist/index.html"), "mine");
    await app.run("build", "a.js", "--force");
  });

  it("and the lock stay whole if a build is killed, or fails as it writes", async () => {
    const app = project({ "a.js": exported(["a = 1"]) });
    await app.run("build", "a.js");
    const before = [app.filesIn("dist"), app.read("nb-embed.lock.json")];
    const { origin } = await host({ "/slow": () => child.kill("SIGKILL") });
    app.write({ "a.js": exported([`a = fetch("${origin}/slow")`]) });
    const child = app.start("build", "a.js");
    assert.equal((await child.done).code, "SIGKILL");
    assert.deepEqual([app.filesIn("dist"), app.read("nb-embed.lock.json")], before);

    app.write({ "a.js": exported(["a = 2"]) });
    const { files } = JSON.parse(
      (await app.run("build", "a.js", "-o", "trial", "--no-lock", "--json")).stdout,
    );
    mkdirSync(app.path(`dist/${files.find(({ path }) => path.includes("/index-")).path}`));
    await app.exits(1, "build", "a.js");
    assert.deepEqual(
      [await (await visitSite(app.path("dist"))).texts(), app.read("nb-embed.lock.json")],
      [["a = 1"], before[1]],
    );
  });
});
