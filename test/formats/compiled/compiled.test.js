import { expect } from "@open-wc/testing";
import { failure, frames, keep, moduleText, open, requestsFor, serve } from "../../support/harness.js";
import { compile } from "../../support/notebooks.js";

const rows = (notebook) => notebook.graph().map(({ name, kind, displayed }) => [name, kind, displayed]);

const library = moduleText({
  factor: 2,
  scaled: [["factor"], (factor) => ({ by: factor })],
  "viewof size": () => Object.assign(new EventTarget(), { value: 3 }),
  wide: [["width"], (width) => width],
});

describe("version 1", () => {
  const notebook = {
    id: "main@1",
    modules: [
      {
        id: "other",
        variables: [
          { name: "far", inputs: ["near"], value: (near) => near + 1 },
          { from: "main@1", name: "near", remote: "a" },
        ],
      },
      {
        id: "main@1",
        variables: [
          { inputs: ["renamed"], value: (x) => x * 10 },
          { from: "other", name: "renamed", remote: "far" },
          { name: "a", value: () => 1 },
          { name: "empty" },
          { from: "absent", name: "lost", remote: "lost" },
        ],
      },
    ],
  };

  it("runs imports that point forward and in a cycle, and cells with no value", async () => {
    const opened = await open({ default: notebook }, { inputs: { a: 4 } });
    expect([await opened.value(0), await opened.value("empty")]).to.eql([50, undefined]);
    expect(rows(opened).slice(0, 3)).to.eql([
      [null, "cell", true],
      ["renamed", "import", false],
      ["a", "cell", true],
    ]);
    await failure(opened.value("lost"), "cell");
  });

  it("is refused without a main module", async () => {
    expect((await failure(open({ ...notebook, id: "gone" }), "format")).message).to.contain('"gone"');
  });
});

describe("v3", () => {
  it("runs static imports, import-as and import-with", async () => {
    const folder = await serve({
      "library.js": library,
      "index.js": `import define1 from "./library.js";
        export default function define(runtime, observer) {
          const main = runtime.module();
          main.variable(observer("mine")).define("mine", () => 5);
          main.import("scaled", "plain", runtime.module(define1));
          main.import("scaled", runtime.module(define1).derive([{name: "mine", alias: "factor"}], main));
          return main;
        }`,
    });
    const notebook = await open(folder);
    keep(notebook, "plain", "scaled");
    expect([await notebook.value("plain"), await notebook.value("scaled")]).to.eql([{ by: 2 }, { by: 5 }]);
    notebook.redefine("mine", 6);
    expect([await notebook.value("plain"), await notebook.value("scaled")]).to.eql([{ by: 2 }, { by: 6 }]);
  });

  it("gives two notebooks of one module their own cells", async () => {
    const define = compile({ a: 1 });
    const [first, second] = [await open(define, { inputs: { a: 2 } }), await open(define)];
    expect([await first.value("a"), await second.value("a")]).to.eql([2, 1]);
  });
});

describe("v4", () => {
  const entry = `export default function define(runtime, observer) {
    const main = runtime.module();
    main.define("module 1", ["@variable"], async (v) => runtime.module((await import("./library.js")).default).derive([{name: "mine", alias: "factor"}], v._module));
    main.variable(observer("mine")).define("mine", () => 5);
    main.define("scaled", ["module 1", "@variable"], (_, v) => v.import("scaled", _));
    main.define("again", ["module 1", "@variable"], (_, v) => v.import("scaled", "again", _));
    main.define("wide", ["module 1", "@variable"], (_, v) => v.import("wide", _));
    main.define("viewof size", ["module 1", "@variable"], (_, v) => v.import("viewof size", _));
    main.define("size", ["module 1", "@variable"], (_, v) => v.import("size", _));
    return main;
  }`;
  const serveBoth = () => serve({ "index.js": entry, "library.js": library });

  it("fetches an import only when a running cell needs it, and never when it is overridden", async () => {
    const folder = await serveBoth();
    const notebook = await open(folder);
    notebook.redefine("scaled", 0);
    expect([await notebook.value("mine"), await notebook.value("scaled")]).to.eql([5, 0]);
    expect(rows(notebook).slice(0, 2)).to.eql([
      ["mine", "cell", true],
      ["scaled", "import", false],
    ]);
    expect(await requestsFor(`${folder}library.js`)).to.eql([]);
    notebook.reset();
    expect(await notebook.value("scaled")).to.eql({ by: 5 });
  });

  it("shares one import-with between names that are first used at different times", async () => {
    const notebook = await open(await serveBoth());
    keep(notebook, "scaled");
    const scaled = await notebook.value("scaled");
    await frames(1);
    expect(await notebook.value("again")).to.equal(scaled);
  });

  it("passes a fixed width on, and sets an imported view before its value is seen", async () => {
    const notebook = await open(await serveBoth(), { inputs: { width: 321, size: 8 } });
    const sizes = [];
    keep(notebook, "viewof size");
    notebook.watch("size", ({ value }) => value && sizes.push(value));
    expect([await notebook.value("wide"), (await notebook.value("viewof size")).value]).to.eql([321, 8]);
    await notebook.settled();
    expect(new Set(sizes)).to.eql(new Set([8]));
  });

  it("lets an override of an imported view or mutable reach the imported cells", async () => {
    const far = moduleText({
      "viewof x": () => Object.assign(new EventTarget(), { value: 1 }),
      "mutable m": 2,
      both: [["x", "m"], (x, m) => [x, m]],
    });
    const index = `export default function define(runtime) {
      const main = runtime.module();
      main.define("module 1", async () => runtime.module((await import("./far.js")).default));
      for (const name of ["viewof x", "x", "mutable m", "m", "both"]) main.define(name, ["module 1", "@variable"], (_, v) => v.import(name, _));
    }`;
    const notebook = await open(await serve({ "index.js": index, "far.js": far }), {
      inputs: { x: 20, m: 9 },
    });
    expect(await notebook.value("both")).to.eql([20, 9]);
  });

  it("names a missing import, and runs the rest", async () => {
    const notebook = await open(await serve({ "index.js": entry }));
    expect((await failure(notebook.value("scaled"), "load")).message).to.contain("library.js");
    expect(await notebook.value("mine")).to.equal(5);
  });
});

describe("the hosted import form", () => {
  const entry = `export default function define(runtime) {
    const main = runtime.module();
    main.builtin("FileAttachment", runtime.fileAttachments([{name: "note.txt", href: "./files/note"}]));
    main.define("cell 4", ["FileAttachment"], (FileAttachment) => FileAttachment("note.txt").text());
    main.define("cell 7", ["@variable"], async (variable) => {
      const module = variable._module._runtime.module((await import("./library.js")).default);
      for (const output of [...variable._outputs]) output.import(output._name.replace("$", " "), output._name, module);
      return {};
    });
    for (const name of ["scaled", "viewof$size", "size"]) main.define(name, ["cell 7"], (_) => _[name]);
    main.define("initial n", [], () => 1);
    main.define("mutator n", ["Mutable", "initial n"], (M, _) => [M(_)].flatMap((m) => [m, {get value() { return m.value; }, set value(v) { m.value = v; }}]));
    main.define("mutable n", ["mutator n"], ([, m]) => m);
    main.define("n", ["mutator n"], ([m]) => m);
    return main;
  }`;
  const openIt = async (options) =>
    open(await serve({ "index.js": entry, "library.js": library, "files/note": "hello" }), options);

  it("has anonymous cells, imports and attachments", async () => {
    const notebook = await openIt({ inputs: { size: 8 } });
    expect(rows(notebook).filter(([, , displayed]) => displayed)).to.eql([
      [null, "cell", true],
      ["n", "mutable", true],
    ]);
    expect([await notebook.value(0), await notebook.value("scaled")]).to.eql(["hello", { by: 2 }]);
    expect((await notebook.value("viewof size")).value).to.equal(8);
  });

  it("has mutables that can be overridden and written", async () => {
    const notebook = await openIt({ inputs: { n: 10 } });
    keep(notebook, "n", "mutable n");
    (await notebook.value("mutable n")).value++;
    expect(await notebook.value("n")).to.equal(11);
    notebook.redefine("n", 20);
    expect(await notebook.value("n")).to.equal(20);
  });
});
