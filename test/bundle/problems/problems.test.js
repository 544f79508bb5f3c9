// Builds of notebooks that lack something.

import assert from "node:assert/strict";
import { rmSync } from "node:fs";
import { before, describe, it } from "node:test";
import { exported, sourceFile } from "../../support/exports.js";
import { project, visitSite } from "../../support/project.js";
import { host, registry, umd } from "../../support/stand-ins.js";

let npm, web;

before(async () => {
  [npm, web] = [await registry(), await host({ "/here.txt": "here" })];
  npm.publish("kit", "1.0.0", { "index.js": umd("exports.n = 7;") });
});

const appOf = (files) => project(files, { npm_config_registry: npm.origin });

/** Each cell's value, or the message of its error. */
const outcomes = (page, names) =>
  page.inNotebook(
    (notebook, names) =>
      Promise.all(names.map((name) => notebook.value(name).catch(({ message }) => message))),
    names,
  );

describe("a notebook that lacks several things", () => {
  const lacking = (version) =>
    exported(
      [
        'both(require) = require("kit", "gone@3")',
        'kit(require) = (await require("kit")).n',
        'rows(FileAttachment) = FileAttachment("a.csv").csv()',
        "count(rows) = rows.length",
        'again(FileAttachment) = FileAttachment("a.csv").text()',
        `dead = fetch("${web.origin}/dead.json")`,
        `caught = fetch("${web.origin}/dead.json").catch(() => "fallback")`,
        `live = (await fetch("${web.origin}/here.txt")).text()`,
        "near(far) = far",
        'zipped(FileAttachment) = FileAttachment("a.csv").zip()',
        'helper = import("./helper.js")',
      ],
      { version, imports: [{ from: "./absent.js", names: ["far"] }], files: { "a.csv": ["./files/1"] } },
    );
  const helper = 'import {x} from "./nowhere.js"; export const y = () => x;';

  it("has them all listed, with the first one's exit code, and keeps its old site", async () => {
    const app = appOf({ "a.js": exported(["a = 1"]), "helper.js": helper });
    await app.run("build", "a.js");
    const old = [app.filesIn("dist"), app.lock()];
    app.write({ "a.js": lacking(3) });
    const { stderr } = await app.exits(3, "build", "a.js");
    for (const pattern of [
      /There are 6 problems/,
      /notebook \.\/absent\.js in cell "far" of a\.js: There is no file absent\.js/,
      /library gone@3 in cell "both" of a\.js: npm could not get.*--library/,
      /dead\.json in cell "dead", cell "caught" of a\.js: .*404.*--url/,
      /attachment "a\.csv" in cell "rows", cell "again", cell "zipped" of a\.js: There is no file files\/1/,
      /file \.\/nowhere\.js in cell "helper" of a\.js, through helper\.js/,
      /library jszip@[\d.]+ in cell "zipped" of a\.js/,
      /--keep-going/,
    ])
      assert.match(stderr, pattern);
    const typed = await app.exits(2, "build", "a.js", "cuont", "rows", "nope");
    assert.match(typed.stderr, /3 problems[^]*Did you mean "count"[^]*"nope"[^]*a\.csv/);
    assert.deepEqual([app.filesIn("dist"), app.lock()], old);
  });

  for (const version of [3, 4])
    it(`fails only in those cells with --keep-going, in version ${version}`, async () => {
      const app = appOf({ "deep/er/a.js": lacking(version), "deep/er/helper.js": helper });
      const { stderr } = await app.run("build", app.path("deep/er/a.js"), "--keep-going", "--strict");
      assert.match(stderr, /Kept going past 6 problems/);
      const page = await visitSite(app.path("dist"));
      assert.deepEqual(await outcomes(page, ["kit", "live", "caught"]), [7, "here", "fallback"]);
      const failed = await outcomes(page, ["both", "count", "dead", "near", "helper"]);
      [
        /without the library gone@3, which could not be had from npm/,
        /because "rows" did: .* without the attachment "a\.csv", which was missing/,
        /without the file http:.*dead\.json, which could not be downloaded \(HTTP 404\)/,
        /without the notebook \.\/absent\.js/,
        /without the file \.\/nowhere\.js/,
      ].forEach((pattern, i) => assert.match(failed[i], pattern));
      assert.deepEqual(
        page.problems.filter((each) => each.startsWith("asked for")),
        [],
      );
      for (const secret of [app.path(), "deep/er", npm.origin])
        assert.ok(!app.textIn("dist").includes(secret), secret);
    });

  it("does the same in source, where a page can still supply an attachment", async () => {
    const app = appOf({
      "a.html": sourceFile(
        'import {x} from "npm:gone";',
        'import {y} from "./absent.html" with {type: "observable"};',
        'const file = FileAttachment("a.txt"), name = file.name;',
        "const text = file.text();",
      ),
    });
    await app.run("build", "a.html", "--keep-going");
    const page = await visitSite(app.path("dist"));
    const [x, y, text, name] = await outcomes(page, ["x", "y", "text", "name"]);
    assert.match([x, y, text].join("\n"), /without the library gone, .*\n.*absent\.html.*\n.*"a\.txt"/);
    assert.equal(name, "a.txt");
    await page.inNotebook((notebook) => void (notebook.files = { "a.txt": new Blob(["given"]) }));
    assert.deepEqual(await outcomes(page, ["text"]), ["given"]);
  });

  it("loads though its file imports what is missing", async () => {
    const app = appOf({
      "a.js": `import {f} from "./gone.js";\nimport * as all from "./lost.js";\n${exported(["a = f()", "b = all.g()", "c = 1"])}`,
    });
    await app.run("build", "a.js", "--keep-going");
    const found = await outcomes(await visitSite(app.path("dist")), ["a", "b", "c"]);
    assert.match(found.join("\n"), /without the file \.\/gone\.js.*\n.*without the file \.\/lost\.js.*\n1$/);
  });
});

describe("a cell that could never run", () => {
  it("is a problem like any other, where its address is malformed", async () => {
    const cells = ['a = fetch("http://")', 'b = import("./50%.js")', "c(far) = far", "d = 1"];
    const app = appOf({ "a.js": exported(cells, { imports: [{ from: "http://[", names: ["far"] }] }) });
    assert.match((await app.run("build", "a.js", "--keep-going")).stderr, /Kept going past 3 problems/);
    assert.deepEqual(await outcomes(await visitSite(app.path("dist")), ["d"]), [1]);
  });

  it("gets a warning, where it is source that does not compile", async () => {
    const app = appOf({ "a.html": sourceFile(['id="broken"', "const = 1;"], "const a = 1;") });
    assert.match(
      (await app.run("build", "a.html")).stderr,
      /cell "broken" will fail in the page: .*[Uu]nexpected/,
    );
    assert.equal((await app.run("build", "a.html", "a")).stderr, "");
  });
});

describe("--keep-going", () => {
  const reading = (...more) =>
    exported(
      [`dead = fetch("${web.origin}/dead")`, 'a(FileAttachment) = FileAttachment("a").text()', ...more],
      {
        files: { a: ["./a.txt"] },
      },
    );

  it("goes past a cell that is unknown, unless all are", async () => {
    const app = appOf({ "a.js": exported(["a = 1"]) });
    assert.match(
      (await app.exits(2, "build", "a.js", "nope", "--keep-going")).stderr,
      /no cell named "nope"/,
    );
    assert.match(
      (await app.run("build", "a.js", "nope", "a", "--keep-going")).stderr,
      /Kept going[^]*"nope"/,
    );
    assert.match((await (await visitSite(app.path("dist"))).texts()).join(), /no cell named "nope".*,a = 1/);
  });

  it("does not excuse what --strict forbids", async () => {
    const app = appOf({ "a.js": reading("b = fetch(location.hash)"), "a.txt": "a" });
    const { stderr } = await app.exits(5, "build", "a.js", "--keep-going", "--strict");
    assert.match(stderr, /2 problems[^]*dead[^]*cell "b" of a\.js: fetch\(location\.hash\)/);
  });

  it("with --frozen does without what the locked build did, and nothing else", async () => {
    const app = appOf({ "a.js": reading(), "a.txt": "a" });
    await app.run("build", "a.js", "--keep-going");
    const site = app.filesIn("dist");
    await app.run("update");
    await app.run("build", "a.js", "--keep-going", "--frozen");
    assert.deepEqual(app.filesIn("dist"), site);
    assert.match((await app.exits(4, "build", "a.js", "--frozen")).stderr, /dead is not in/);
    rmSync(app.path("a.txt"));
    assert.match((await app.exits(3, "build", "a.js", "--keep-going", "--frozen")).stderr, /no file a\.txt/);
    await app.run("build", "a.js", "--keep-going");
    assert.deepEqual(
      app.lock().builds.map(({ lacking }) => Object.keys(lacking).length),
      [2],
    );
  });
});

describe("a pruned cell", () => {
  for (const [name, text] of [
    ["a.js", exported(["topSecret = 1", "kept = 2"])],
    ["a.html", sourceFile("const topSecret = 1;", "const kept = 2;")],
  ])
    it(`is called pruned in ${name}, though its name is not published`, async () => {
      const app = appOf({ [name]: text });
      await app.run("build", name, "kept");
      assert.doesNotMatch(app.textIn("dist"), /topSecret/i);
      const page = await visitSite(app.path("dist"));
      const [unknown, ...pruned] = await page.inNotebook(async (notebook) => {
        const heard = (change) =>
          new Promise((_, reject) => {
            notebook.addEventListener("nb-error", ({ error }) => reject(error), { once: true });
            change();
          });
        const messages = [];
        for (const ask of [
          () => notebook.value("other"),
          () => notebook.value("topSecret"),
          () => notebook.value(0),
          () => notebook.evaluate("topSecret"),
          () => notebook.evaluate("kept", { topSecret: 1 }),
          async () => notebook.redefine("topSecret", 1),
          () => heard(() => notebook.insertAdjacentHTML("beforeend", '<nb-cell name="topSecret"></nb-cell>')),
          () => heard(() => notebook.setAttribute("input-top-secret", "1")),
          () => {
            notebook.removeAttribute("input-top-secret");
            notebook.define("more", ["topSecret"], (n) => n);
            return notebook.value("more");
          },
        ])
          messages.push(await ask().catch(({ message }) => message));
        return messages;
      });
      assert.match(unknown, /no cell named "other"/);
      for (const message of pruned) assert.match(message, /was pruned from this build\. Add it/);
    });
});

describe("a file that the page may do without", () => {
  it("is named in full in the warning, without advice, though its name has a full stop", async () => {
    const app = appOf({ "a.js": exported(['a = fetch("./Fig. 1.png")']) });
    assert.match((await app.run("build", "a.js")).stderr, /\(There is no file Fig\. 1\.png\)$/m);
  });
});
