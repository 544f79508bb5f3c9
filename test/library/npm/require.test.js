import { expect } from "@open-wc/testing";
import { afterTest, failure, open, put, requestsFor, serve, stub } from "../../support/harness.js";

const umd = (exports, dependencies = []) =>
  `if (typeof define === "function" && define.amd) define(${JSON.stringify(dependencies)}, (...imports) => (${exports}));`;

const manifest = (name, version, more) => JSON.stringify({ name, version, ...more });

/** Runs `use` as a cell that takes `require`. */
async function withRequire(use, options) {
  return (await open({ result: [["require"], use] }, options)).value("result");
}

const packages = () =>
  serve({
    "core@1/package.json": manifest("core", "1.2.3", { main: "main", unpkg: "./dist/core.js" }),
    "core@^1.0.0/package.json": manifest("core", "1.2.3", { unpkg: "dist/core.js" }),
    "core@1.2.3/dist/core.js": umd("{core: 1, event: null}"),
    "core@1.2.3/extra.js": umd("{extra: true}"),
    "plugin/package.json": manifest("plugin", "2.0.0", { main: "plugin" }),
    "plugin@2.0.0/package.json": manifest("plugin", "2.0.0", { dependencies: { core: "^1.0.0" } }),
    "plugin@2.0.0/plugin.js": umd("{on: imports[0]}", ["core"]),
  });

describe("require", () => {
  it("resolves ranges, subpaths and a package's own dependencies on the cdn", async () => {
    const cdn = await packages();
    const load = (require) => Promise.all(["core@1", "core@1/extra", "plugin"].map((name) => require(name)));
    const [core, extra, plugin] = await withRequire(load, { cdn });
    expect([core.core, extra.extra, plugin.on]).to.eql([1, true, core]);
    expect(await withRequire((require) => require.resolve("core@1/a.css"), { cdn })).to.equal(
      `${cdn}core@1.2.3/a.css`,
    );
  });

  it("does not fetch a manifest again under its exact version", async () => {
    const cdn = await packages();
    const dependencies = { core: "^1.0.0" };
    await put(`${cdn}plugin/package.json`, manifest("plugin", "2.0.0", { main: "plugin", dependencies }));
    expect((await withRequire((require) => require("plugin"), { cdn })).on.core).to.equal(1);
    expect(await requestsFor(`${cdn}plugin@2.0.0/package.json`)).to.eql([]);
  });

  it("merges several modules, with members that are set later kept live", async () => {
    const both = (require) => Promise.all([require("core@1", "core@1/extra"), require("core@1")]);
    const [merged, core] = await withRequire(both, { cdn: await packages() });
    core.event = "click";
    expect([merged.core, merged.extra, merged.event]).to.eql([1, true, "click"]);
  });

  it("gives an aliased dependency to its own instance of the script", async () => {
    const cdn = await packages();
    const both = (require) =>
      Promise.all([require.alias({ core: { mine: true } })("plugin"), require("plugin")]);
    const [aliased, plain] = await withRequire(both, { cdn });
    expect([aliased.on.mine, plain.on.core]).to.eql([true, 1]);
    expect(await requestsFor(`${cdn}plugin@2.0.0/plugin.js`)).to.have.length(1);
  });

  it("shares downloads and instances between notebooks", async () => {
    const cdn = await packages();
    const load = () => withRequire((require) => require("core@1"), { cdn });
    const [first, second] = await Promise.all([load(), load()]);
    expect(first)
      .to.equal(second)
      .and.equal(await load());
    expect(await requestsFor(`${cdn}core@1.2.3/dist/core.js`)).to.have.length(1);
  });

  it("sends the URLs of public CDNs to the cdn too", async () => {
    const urls = ["https://unpkg.com/core@1", "https://cdn.jsdelivr.net/npm/core@1.2.3/dist/core.js"];
    const modules = await withRequire((require) => Promise.all(urls.map((url) => require(url))), {
      cdn: await packages(),
    });
    expect(modules.map(({ core }) => core)).to.eql([1, 1]);
  });

  it("fills exports and module, and loads an ES module", async () => {
    stub(window, "onerror", null);
    const folder = await serve({
      "a.js": 'define("named", ["exports"], (exports) => { exports.a = 1; });',
      "b.js": 'define(["module", "./a.js"], (module, a) => { module.exports = a.a + 1; });',
      "c.js": "export const c = 3;",
    });
    const [b, c] = await withRequire((require) =>
      Promise.all([require(`${folder}b.js`), require(`${folder}c.js`)]),
    );
    expect([b, c.c]).to.eql([2, 3]);
  });

  it("names a missing library and the way to supply it, and tries again later", async () => {
    const cdn = await serve({});
    const load = () => withRequire((require) => require("late@1.0.0/late.js"), { cdn });
    expect((await failure(load(), "load")).message).to.match(
      /library "late@1\.0\.0\/late\.js" from http.*`libraries`/,
    );
    await put(`${cdn}late@1.0.0/late.js`, umd("'here'"));
    expect(await load()).to.equal("here");
    expect(
      (
        await failure(
          withRequire((require) => require("nope"), { cdn }),
          "load",
        )
      ).message,
    ).to.contain("HTTP 404");
  });

  it("rejects for a script that throws or defines no module, which a cell can catch", async () => {
    stub(window, "onerror", null);
    const folder = await serve({
      "global.js": "window.aPlugin = 7;",
      "throws.js": "throw new Error('needs jQuery');",
    });
    afterTest(() => delete window.aPlugin);
    expect(
      await withRequire((require) => require(`${folder}global.js`).catch(() => window.aPlugin)),
    ).to.equal(7);
    expect(
      (
        await failure(
          withRequire((require) => require(`${folder}throws.js`)),
          "load",
        )
      ).message,
    ).to.contain("needs jQuery");
  });

  it("hides its define from the page while it loads, and leaves none behind", async () => {
    const cdn = await packages();
    const seen = new Set();
    const observer = new MutationObserver(() => seen.add(typeof window.define));
    observer.observe(document.head, { childList: true });
    await withRequire((require) => require("plugin"), { cdn });
    observer.disconnect();
    expect([[...seen], "define" in window]).to.eql([["undefined"], false]);
  });
});

describe("libraries", () => {
  const load = (specifier, libraries) =>
    withRequire((require) => require(specifier), { libraries, cdn: "/nowhere/" });

  it("gives a module as it is, for any spelling of its package", async () => {
    const d3 = Object.freeze({});
    for (const specifier of ["d3", "d3@5", "d3@7.9.0/dist/d3.min.js", "https://unpkg.com/d3@6"]) {
      expect(await load(specifier, { d3 })).to.equal(d3);
    }
  });

  it("tells versions and parts of a package apart", async () => {
    const libraries = { d3: { v: "any" }, "d3@5": { v: 5 }, "lodash@4": { v: 4 }, "lodash/fp": { v: "fp" } };
    const versions = ["d3@5.16.0", "d3@^5", "d3@50", "lodash@4.17.21/fp"].map(
      async (name) => (await load(name, libraries)).v,
    );
    expect(await Promise.all(versions)).to.eql([5, 5, "any", "fp"]);
    await failure(load("lodash@3", libraries), "load");
    await failure(load("lodash@4/core.js", libraries), "load");
  });

  it("takes the URL of a script, of a package's folder, or any URL for another", async () => {
    const folder = await serve({
      "package.json": manifest("x", "1.0.0", { main: "x.js" }),
      "x.js": umd("'main'"),
      "y.js": umd("'part'"),
    });
    expect(await load("x@2", { x: new URL(`${folder}x.js`) })).to.equal("main");
    expect([await load("x", { x: folder }), await load("x@3/y", { x: folder })]).to.eql(["main", "part"]);
    expect(
      await load("https://example.invalid/x.js", { "https://example.invalid/x.js": `${folder}y.js` }),
    ).to.equal("part");
  });

  it("finds a relative address from where the page was when the notebook was asked for", async () => {
    const folder = await serve({ "x.js": umd("'here'"), "npm/y@1.0.0/y.js": umd("'there'") });
    const { href } = location;
    afterTest(() => history.replaceState(null, "", href));
    history.replaceState(null, "", folder);
    const both = (require) => Promise.all([require("x@1"), require("y@1.0.0/y.js")]);
    const notebook = await open({ both: [["require"], both] }, { libraries: { x: "x.js" }, cdn: "npm/" });
    history.replaceState(null, "", href);
    expect(await notebook.value("both")).to.eql(["here", "there"]);
  });

  it("reads a getter only when its library is needed", async () => {
    const libraries = {
      get d3() {
        return Promise.resolve("d3");
      },
      get other() {
        throw new Error("read");
      },
    };
    expect(await load("d3@7", libraries)).to.equal("d3");
  });
});
