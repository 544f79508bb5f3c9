import { expect, oneEvent } from "@open-wc/testing";
import "../../src/index.ts";
import { failure, moduleText, mount, open, put, seen, serve } from "../support/harness.js";

const good = moduleText({ a: 1 });

describe("a source that cannot be used", () => {
  const cases = {
    "a 404": [{}, "load", /index\.js: HTTP 404\. Check the address/],
    "a private notebook": [{ "index.js": { status: 401, body: "" } }, "load", /HTTP 401\. It is private/],
    "a wrong MIME type": [
      { "index.js": { type: "text/plain", body: good } },
      "load",
      /MIME type is text\/plain.*Serve it as/,
    ],
    "an HTML page": [
      { "index.js": { type: "text/html", body: "<!doctype html><p>Oops" } },
      "load",
      /sent an HTML page/,
    ],
    "an HTML page served as a script": [{ "index.js": "\n<html><p>Oops" }, "load", /sent an HTML page/],
    "a syntax error": [{ "index.js": "export default function (" }, "format", /index\.js has a syntax error/],
    "a module that throws": [
      { "index.js": "throw new Error('<b>no</b>')" },
      "load",
      /Could not run .*<b>no<\/b>/,
    ],
    "an empty file": [{ "index.js": " " }, "format", /is not a notebook: it exports neither/],
    "other data": [{ "index.js": "export default [1]" }, "format", /is not a notebook: it exports neither/],
    "another function": [
      { "index.js": "export default (a, b) => 1" },
      "format",
      /is not a notebook: .*it never asks for a module/,
    ],
    "an async define that throws": [
      { "index.js": "export default async (runtime) => { runtime.module(); await 0; null.x; }" },
      "format",
      /defining its cells failed \(TypeError/,
    ],
    "an async function that throws at once": [
      { "index.js": "export default async () => { throw new Error('mine') }" },
      "format",
      /defining its cells failed \(mine/,
    ],
    "a define that throws": [
      { "index.js": "export default (runtime) => runtime.nope()" },
      "format",
      /defining its cells failed/,
    ],
  };

  for (const [title, [files, code, message]] of Object.entries(cases)) {
    it(`is explained, shown and sent for ${title}, and can be tried again`, async () => {
      const folder = await serve(files);
      const { notebook } = mount(`<nb-notebook src="${folder}"></nb-notebook>`);
      const { error } = await oneEvent(notebook, "nb-error");
      expect(await failure(notebook.ready, code)).to.equal(error);
      expect(error.message).to.match(message);
      expect([seen(notebook), notebook.status]).to.eql([error.message, "error"]);

      await put(`${folder}index.js`, good);
      await notebook.reload();
      await notebook.settled();
      expect(seen(notebook)).to.equal("a = 1");
    });
  }

  it("names a missing sibling, however deep, and the module that imports it", async () => {
    const folder = await serve({
      "index.js": 'export {default} from "./a@1.js";',
      "a@1.js": `import define1 from "./b@2.js";\n${good}`,
    });
    expect((await failure(open(folder), "load")).message).to.match(
      /b@2\.js, which \S+a@1\.js imports: HTTP 404/,
    );
  });

  const lazily = (file) => `export default function (runtime, observer) {
    const main = runtime.module();
    main.define("module 1", async () => runtime.module((await import("${file}")).default));
    main.define("a", ["module 1", "@variable"], (_, v) => v.import("a", _));
    main.variable(observer("here")).define("here", () => new URL("./files/x", import.meta.url).href);
    return main;
  }`;
  const eagerly = (file) =>
    `import other from "${file}";\n${lazily("").replace(/\(await .*?default/, "other")}`;
  for (const [title, outer, inner] of [
    ["static", eagerly, eagerly],
    ["lazy", lazily, lazily],
    ["mixed", lazily, eagerly],
  ]) {
    it(`finds a sibling that was missing on reload(), through ${title} imports`, async () => {
      const folder = await serve({ "index.js": outer("./b.js"), "b.js": inner("./c.js") });
      const { notebook } = mount(`<nb-notebook src="${folder}" cells=a></nb-notebook>`);
      for (let i = 0; i < 2; i++) {
        expect((await failure(notebook.value("a"), "load")).message).to.match(
          /(?=.*[bc]\.js).*files beside it/,
        );
        if (i) await put(`${folder}c.js`, good);
        notebook.reload();
      }
      expect([await notebook.value("a"), await notebook.value("here")]).to.eql([1, `${folder}files/x`]);
    });
  }

  it("asks for the page to be reloaded where a failed import cannot be tried again", async () => {
    const folder = await serve({ "index.js": lazily("./b.js") });
    const notebook = await open(await import(`${folder}index.js`));
    expect((await failure(notebook.value("a"), "load")).message).to.match(/b\.js.*reload the page/);
  });

  for (const [title, markup, module] of [
    ["the notebook", "<nb-notebook></nb-notebook>", () => {}],
    ["a cell", "<nb-notebook cells=a></nb-notebook>", { a: () => null.x }],
    ["an input", "<nb-notebook input-nope=1></nb-notebook>", { a: 1 }],
  ]) {
    it(`lets the page run between reloads from nb-error, when ${title} always fails`, async () => {
      const { notebook } = mount(markup, module);
      let [count, ticks] = [0, 0];
      const timer = setInterval(() => ticks++);
      await new Promise((resolve) =>
        notebook.addEventListener("nb-error", () => (++count < 4 ? notebook.reload() : resolve())),
      );
      clearInterval(timer);
      expect(ticks).to.be.above(0);
    });
  }

  it("takes a folder without its slash, or names both addresses", async () => {
    const folder = await serve({ "sales/index.js": good });
    expect(await (await open(`${folder}sales?x=1`)).value("a")).to.equal(1);
    expect((await failure(open(`${folder}costs`), "load")).message).to.match(
      /costs: HTTP 404.*costs\/index\.js/,
    );
  });

  it("says so when the server cannot be reached", async () => {
    // Browsers refuse this port without connecting.
    expect((await failure(open("http://localhost:1/index.js"), "load")).message).to.contain("CORS");
  });

  it("keeps an API key out of the message", async () => {
    const { message } = await failure(open(`${await serve({})}index.js?v=4&api_key=hunter2`), "load");
    expect(message).to.contain("404").and.not.contain("hunter2");
  });

  it("reports a module promise that rejects, and a module that is nothing", async () => {
    await failure(open(Promise.reject(new Error("offline"))), "load");
    await failure(open({ default: 42 }), "format");
  });
});
