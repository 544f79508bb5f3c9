import { expect } from "@open-wc/testing";
import { exported } from "../support/exports.js";
import { failure, keep, open, put, requestsFor, serve, stub } from "../support/harness.js";

const NAMES = ["a.csv", "b.csv", "c (1).csv"];
const umd = (exports) => `define([], () => (${exports}));`;

/** A notebook whose `slow` stands for a library that is on its way, until `arrive` is called. */
async function waiting(cells, { files = {}, ...options } = {}) {
  const attached = Object.fromEntries(NAMES.map((name) => [name, [`./${name}`, "text/csv"]]));
  const folder = await serve({
    "index.js": exported(cells, { files: attached }),
    ...Object.fromEntries(NAMES.map((name) => [encodeURI(name), name])),
    ...files,
  });
  let arrive;
  const slow = new Promise((resolve) => (arrive = resolve));
  const notebook = await open(folder, { cdn: folder, builtins: { slow }, ...options });
  const fetched = [];
  const { fetch } = window;
  stub(window, "fetch", (url, ...rest) => {
    if (!url.includes("?")) fetched.push(decodeURI(url.replace(folder, "")));
    return fetch(url, ...rest);
  });
  /** What has been asked for, once the cells have started. */
  async function started(...names) {
    keep(notebook, ...names);
    await new Promise((resolve) => setTimeout(resolve));
    return fetched;
  }
  return { notebook, folder, arrive, started, fetched };
}

/** Resolves once a script's preload has arrived, or failed. */
function preloadOf(url) {
  return new Promise((resolve) => {
    const listener = ({ target }) => target.href === url && resolve();
    for (const type of ["load", "error"]) document.addEventListener(type, listener, true);
  });
}

const read = (name) => `FileAttachment("${name}").text()`;

describe("starting early", () => {
  it("fetches a chosen cell's attachments while it waits for a library, and each once", async () => {
    const { notebook, arrive, started, fetched } = await waiting([
      `data(slow, FileAttachment) = [await ${read("a.csv")}, await ${read("c (1).csv")}]`,
      `quick(FileAttachment) = ${read("a.csv")}`,
      `unchosen(slow, FileAttachment) = ${read("b.csv")}`,
    ]);
    expect(await started("data", "quick")).to.have.members(["a.csv", "c (1).csv"]);
    expect(await notebook.value("quick")).to.equal("a.csv");
    arrive(1);
    expect(await notebook.value("data")).to.eql(["a.csv", "c (1).csv"]);
    expect(fetched).to.have.length(2);
  });

  it("fetches nothing for a cell that is overridden, or that only an overridden one needs", async () => {
    const { started } = await waiting(
      [
        `raw(slow, FileAttachment) = ${read("a.csv")}`,
        `data(raw, FileAttachment) = raw + await ${read("b.csv")}`,
        `chart(data, slow) = data`,
      ],
      { inputs: { data: 1 } },
    );
    expect(await started("chart")).to.eql([]);
  });

  it("fetches the replacement of an attachment in its place", async () => {
    const { notebook, folder, started } = await waiting([
      `data(slow, FileAttachment) = [${read("a.csv")}, ${read("c (1).csv")}]`,
    ]);
    notebook.configure({ files: { "a.csv": `${folder}b.csv`, "c (1).csv": new Blob([]) } });
    expect(await started("data")).to.eql(["b.csv"]);
  });

  it("leaves what a cell may never ask for", async () => {
    const file = read("a.csv");
    const cells = [
      `slow ? ${file} : 0`,
      `slow && ${file}`,
      `() => ${file}`,
      `({ load() { return ${file}; } })`,
      `{ const n = 1; if (slow) return n; return ${file}; }`,
      `{ const n = 1; for (const each of slow) ${file}; }`,
      `{ yield 1; yield ${file}; }`,
      `(await slow.click, ${file})`,
      `/* ${file} */ 1`,
      `1 // ${file}`,
      `\`${file}\``,
      `slow.${file}`,
      `FileAttachment("a.csv" + slow).text()`,
      `FileAttachment("a.csv")`,
      `FileAttachment("a.csv").url()`,
      `FileAttachment("a.csv").image()`,
    ].map((code, i) => `c${i}(slow, FileAttachment) = ${code}`);
    const { started } = await waiting(cells);
    expect(await started(...cells.keys())).to.eql([]);
  });

  it("leaves the files of a cell that waits for a person", async () => {
    const { started } = await waiting([
      `viewof go = new EventTarget()`,
      `clicked = new Promise(() => {})`,
      `seen(visibility) = visibility()`,
      ...["go", "clicked", "seen"].map(
        (gate) => `${gate}Data(slow, ${gate}, FileAttachment) = ${read("a.csv")}`,
      ),
    ]);
    expect(await started("goData", "clickedData", "seenData")).to.eql([]);
  });

  it("does not call a notebook's own function of the same name", async () => {
    const { notebook, started } = await waiting([
      `calls = []`,
      `require(calls) = (name) => calls.push(name)`,
      `data(slow, require) = require("core@1")`,
    ]);
    expect(await started("data")).to.eql([]);
    expect(await notebook.value("calls")).to.eql([]);
  });

  it("reports an attachment that failed early through its cell, and tries afresh at the next run", async () => {
    const { notebook, folder, arrive, started, fetched } = await waiting(
      ["n = 1", `data(n, slow, FileAttachment) = ${read("a.csv")}`],
      { files: { "a.csv": { status: 500, body: "" } } },
    );
    await started("data");
    expect(notebook.peek("data").status).to.equal("pending");
    arrive(1);
    const { message } = await failure(notebook.value("data"), "load");
    expect(message).to.include(`Could not load the attachment "a.csv" from ${folder}a.csv (HTTP 500)`);
    expect(fetched).to.eql(["a.csv"]);
    await put(`${folder}a.csv`, "mended");
    notebook.redefine("n", 2);
    expect(await notebook.value("data")).to.equal("mended");
  });

  it("downloads a cell's libraries while it waits, once, and runs them only in its order", async () => {
    const script = (name) => `window.ran.push("${name}"); ${umd("{}")}`;
    const { notebook, folder, arrive, started } = await waiting(
      [`both(slow, require) = (await require("one@1.0.0/a.js"), await require("two@1.0.0/b.js"))`],
      { files: { "one@1.0.0/a.js": script("one"), "two@1.0.0/b.js": script("two") } },
    );
    stub(window, "ran", []);
    const urls = [`${folder}one@1.0.0/a.js`, `${folder}two@1.0.0/b.js`];
    await Promise.all([...urls.map(preloadOf), started("both")]);
    expect(window.ran).to.eql([]);
    arrive(1);
    await notebook.value("both");
    expect(window.ran).to.eql(["one", "two"]);
    for (const url of urls) expect(await requestsFor(url)).to.have.length(1);
  });

  it("fetches nothing for a library that the host replaces", async () => {
    const { notebook, arrive, started, fetched } = await waiting([`d3(slow, require) = require("d3@6")`], {
      libraries: { d3: { mine: true } },
    });
    await started("d3");
    arrive(1);
    expect(await notebook.value("d3")).to.eql({ mine: true });
    expect(fetched).to.eql([]);
  });

  describe("a well-known library that is asked for by a range", () => {
    const release = (version) => ({
      "d3@6/package.json": JSON.stringify({ name: "d3", version, unpkg: "dist/d3.min.js" }),
      [`d3@${version}/dist/d3.min.js`]: umd(`"${version}"`),
    });
    const cells = ["n = 1", `d3(n, require) = require("d3@6")`];

    it("downloads beside its manifest, and once", async () => {
      const { notebook, folder } = await waiting(cells, { files: release("6.7.0") });
      const [url, { fetch }] = [`${folder}d3@6.7.0/dist/d3.min.js`, window];
      const script = preloadOf(url);
      stub(window, "fetch", (...request) => script.then(() => fetch(...request)));
      expect(await notebook.value("d3")).to.equal("6.7.0");
      expect(await requestsFor(url)).to.have.length(1);
    });

    it("is still the version that the cdn says", async () => {
      const { notebook } = await waiting(cells, { files: release("6.2.0") });
      expect(await notebook.value("d3")).to.equal("6.2.0");
    });

    it("loads at the next try after the cdn was down", async () => {
      const { notebook, folder } = await waiting(cells);
      const script = preloadOf(`${folder}d3@6.7.0/dist/d3.min.js`);
      expect((await failure(notebook.value("d3"), "load")).message).to.include("d3@6/package.json");
      await script;
      while (document.querySelector(`link[href^="${folder}"]`)) await new Promise(requestAnimationFrame);
      for (const [name, file] of Object.entries(release("6.7.0"))) await put(folder + name, file);
      notebook.redefine("n", 2);
      expect(await notebook.value("d3")).to.equal("6.7.0");
    });
  });
});
