import { expect } from "@open-wc/testing";
import { openPage, serve } from "../../support/harness.js";

const OPENER = `
  import { createRequire } from "/src/library/npm/require.ts";
  window.load = (specifier, libraries) => createRequire({ cdn: "/npm/", libraries })(specifier);`;

const REAL = {
  lodash: "lodash@4.0.0/lodash.js",
  leaflet: "leaflet@1.0.0/dist/leaflet.js",
  jquery: "jquery@3.0.0/dist/jquery.js",
  d3: "d3@7.0.0/dist/d3.min.js",
};

/** A page of its own, since a `var` is for good. `load` is `require`, and `own` loads one of the files. */
async function pageWith(markup, files = {}) {
  const page = `<!doctype html><body>${markup}<script type="module">${OPENER}</script>`;
  const folder = await serve({ "index.html": page, ...files });
  const window = await openPage(`${folder}index.html`);
  return { window, folder, load: window.load, own: (name) => window.load(folder + name) };
}

async function expectRealLibraries(load) {
  const [_, L, $, d3] = await Promise.all(Object.values(REAL).map((specifier) => load(specifier)));
  expect([_.sum([1, 2]), L.point(1, 2).y, $("body").length, d3.sum([4])]).to.eql([3, 2, 1, 4]);
}

describe("a page's globals", () => {
  it("may include a frame of another origin", async () => {
    const { load } = await pageWith('<iframe sandbox srcdoc="theirs"></iframe>');
    await expectRealLibraries(load);
  });

  const NAMES = ["_", "L", "$", "jQuery", "d3"];
  const ways = {
    var: (name) => `var ${name} = mine;`,
    assignment: (name) => `window.${name} = mine;`,
    "an accessor": (name) =>
      `Object.defineProperty(window, "${name}", {configurable: true, get: () => mine, set() { mine.set = 1; }});`,
    "a getter alone": (name) =>
      `Object.defineProperty(window, "${name}", {configurable: true, get: () => mine});`,
    "a fixed accessor": (name) =>
      `{ let held = mine; Object.defineProperty(window, "${name}", {get: () => held, set(value) { held = value; }}); }`,
  };
  for (const [way, declare] of Object.entries(ways)) {
    it(`made by ${way} outlast lodash, Leaflet, jQuery, d3 and a plain script`, async () => {
      const { window, load, own } = await pageWith(
        `<script>var mine = {}; ${NAMES.map(declare).join("")}</script>`,
        {
          "plain.js": "var _ = 1; window.L = 2; var plugin = 3;",
        },
      );
      const described = () => NAMES.map((name) => Object.getOwnPropertyDescriptor(window, name));
      const before = described();
      await expectRealLibraries(load);
      expect(await own("plain.js").catch(() => window.plugin)).to.equal(3);
      expect(NAMES.filter((name) => window[name] !== window.mine)).to.eql([]);
      expect([described(), Object.keys(window.mine)]).to.eql([before, []]);
    });
  }

  it("are not added to by a library of the same name", async () => {
    const { window, own } = await pageWith("<script>var kit = {old: 1}</script>", {
      "kit.js": `(function (root) { if (typeof define === "function" && define.amd) {
        var kit = (root.kit = root.kit || {}); kit.early = 1;
        define(() => Object.assign(kit, {late: ((root.kit = root.kit || {}).late = 2)})); } })(this);`,
    });
    expect({ ...(await own("kit.js")) }).to.include({ early: 1, late: 2 });
    expect({ ...window.kit }).to.eql({ old: 1 });
  });

  it("keep what the page sets while a library is on its way", async () => {
    const { window, own } = await pageWith("<script>var _ = {}, count = 1; window.state = {};</script>", {
      "a.js": "var _ = 'library'; define(() => 1);",
    });
    const loaded = own("a.js");
    window._ = "newer";
    // Once the script itself has been added, which is as late as can be.
    new MutationObserver((records) => {
      if (records.some(({ addedNodes }) => addedNodes[0]?.localName === "script"))
        Object.assign(window, { count: 2, state: "newer", fresh: 3, exports: 4, seen: typeof window.define });
    }).observe(window.document, { childList: true, subtree: true });
    await loaded;
    const { _, count, state, fresh, exports, seen } = window;
    expect([_, count, state, fresh, exports, seen]).to.eql(["newer", 2, "newer", 3, 4, "undefined"]);
  });

  it("do not take a plugin from the notebook's copy of a library", async () => {
    const { window, load, own } = await pageWith('<script src="/npm/jquery/dist/jquery.js"></script>', {
      "plugin.js": "(function ($) { $.fn.plugin = 1; })(jQuery);",
    });
    const $ = await load(REAL.jquery);
    await own("plugin.js").catch(() => {});
    expect([$.fn.plugin, window.$.fn.plugin]).to.eql([1, undefined]);
  });

  it("do not include a library's own, or the settings that it takes over", async () => {
    const { window, own } = await pageWith("<script>window.Jax = {font: 1}</script>", {
      "1.js": "window.plugin = {v: 1};",
      "2.js": "window.plugin = {v: 2};",
      "jax.js": "window.Jax = {config: window.Jax};",
    });
    for (const v of [1, 2]) expect(await own(`${v}.js`).catch(() => window.plugin.v)).to.equal(v);
    expect(await own("jax.js").catch(() => window.Jax.config.font)).to.equal(1);
  });

  const misleading = {
    "CommonJS's by var":
      "<script>var module = {exports: {}}, exports = module.exports, require = () => {};</script>",
    "Electron's": `<script>window.module = {exports: (window.exports = {})}; window.require = () => {};
      window.process = {env: {}, versions: {node: "20"}}; window.global = {};</script>`,
    "elements' ids": "module exports define require process global".replace(/\w+/g, "<p id=$&></p>"),
    "a define of its own": "<script>function define() { throw new Error('mine'); }</script>",
    RequireJS: '<script src="/npm/requirejs/require.js"></script>',
  };
  for (const [title, markup] of Object.entries(misleading)) {
    it(`mislead no library, and stay: ${title}`, async () => {
      const { window, load, own } = await pageWith(markup, {
        "old.js": `if (typeof exports === "object" || typeof process + typeof require !== "undefinedundefined") throw 1;
          define(() => typeof module + typeof global);`,
      });
      const values = () =>
        ["module", "exports", "define", "require", "process", "global"].map((name) => window[name]);
      const before = values();
      await expectRealLibraries(load);
      expect(await own("old.js")).to.equal("undefinedundefined");
      expect(values()).to.have.ordered.members(before);
      expect(Object.keys(window.exports ?? {})).to.eql([]);
    });
  }

  it("may shim process for a library", async () => {
    const { own } = await pageWith("<script>var process = {env: {MODE: 'on'}}</script>", {
      "a.js": "define(() => process.env.MODE);",
    });
    expect(await own("a.js")).to.equal("on");
  });

  it("outlast an ES module, which may come from another origin", async () => {
    const { window, load, folder } = await pageWith("<script>var L = 'mine'</script>", {
      "module.js": { cors: "*", body: "export const L = (window.L = {n: 1});" },
      "broken.js": { cors: "*", body: "null.x" },
    });
    const far = folder.replace("localhost", "127.0.0.1");
    expect([(await load("kit", { kit: `${far}module.js` })).L.n, window.L]).to.eql([1, "mine"]);
    expect(await load(`${far}broken.js`).catch(({ message }) => message)).to.contain("TypeError");
  });
});
