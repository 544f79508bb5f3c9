import { expect } from "@open-wc/testing";
import "../../../src/index.ts";
import {
  collectWarnings,
  failure,
  mount,
  nextTask,
  openPage,
  seen,
  serve,
  untilSeen,
} from "../../support/harness.js";
import { compile, element, moveTo } from "../../support/notebooks.js";
import { SLIDER, ojs, para, script, serveSource, sourceText, tracing } from "../../support/source.js";

async function show(cells, children, attributes = "", files = {}) {
  const { runs, builtins } = tracing();
  const src = await serveSource(cells, files);
  const mounted = mount(
    `<nb-notebook src="${src}" cdn="/npm/" ${attributes}>${children}</nb-notebook>`,
    undefined,
    { builtins },
  );
  return { ...mounted, runs };
}

const settled = async (...args) => {
  const mounted = await show(...args);
  await mounted.notebook.settled();
  return mounted;
};

const lines = (node) => seen(node).split(/\n+/);
const template = (...cells) => `<template>${cells.map(script).join("")}</template>`;

describe("<nb-cell> on a source notebook", () => {
  it("shows what the declaring cell displays, else the value, by name or id", async () => {
    const { cells } = await settled(
      [
        `const chart = 1;\ndisplay(${para('"one"')});\ndisplay([2]);\ndisplay(${para('"three"')});`,
        "const n = 42, m = 0;",
        ['id="intro" type="text/markdown"', "# Hello"],
        ['type="text/plain" output="sql"', 'SELECT "a"\n  FROM <b>'],
        "const length = sql.length;",
        ["id=quiet", "n.toFixed();"],
      ],
      ["chart", "n", "intro", "sql", "length", "quiet"]
        .map((name) => `<nb-cell name=${name}>…</nb-cell>`)
        .join(""),
    );
    expect(cells.map(lines)).to.eql([
      ["one", "Array(1) [2]", "three"],
      ["n = 42"],
      ["Hello"],
      ['SELECT "a"', "  FROM <b>"],
      ["length = 21"],
      [""],
    ]);
    expect(cells[0].value).to.equal(1);
  });

  it("puts a display in the page at once, so that the cell can measure it", async () => {
    const { cell } = await settled(
      [
        `const p = display(${para('"x"')}), q = display(${para('"y"')});\nconst sizes = [p, q].map((e) => e.offsetHeight > 0);`,
      ],
      "<nb-cell name=sizes></nb-cell>",
    );
    expect(cell.value).to.eql([true, true]);
  });

  it("shows the displays of a cell that goes on running, and stops its loop when it leaves", async () => {
    const loop =
      'try { for (let i = 0; ; i++) { display(`step ${i}`); await new Promise(requestAnimationFrame); } } finally { ran("ended"); }';
    const { cell, runs } = await show([["id=loop", loop]], "<nb-cell name=loop></nb-cell>");
    await untilSeen(cell, /step 0[^]*step 2/);
    expect([cell.status, cell.ariaBusy]).to.eql(["pending", null]);
    cell.remove();
    while (runs.length === 0) await new Promise(requestAnimationFrame);
    expect(runs).to.eql(["ended"]);
  });

  it("keeps the last displays while it recomputes, and shows an error in their place", async () => {
    const { cell, notebook } = await settled(
      [
        "const n = 1;",
        `const out = await n;\ndisplay(${para("out")});\nif (out === 3) throw new Error("three");`,
      ],
      "<nb-cell name=out></nb-cell>",
    );
    const { promise, resolve } = Promise.withResolvers();
    notebook.redefine("n", promise);
    await nextTask();
    expect([seen(cell), cell.ariaBusy]).to.eql(["1", "true"]);
    resolve(2);
    await untilSeen(cell, /^2$/);
    for (const [n, text] of [
      [3, 'Cell "out" failed: three.'],
      [4, "4"],
    ]) {
      notebook.redefine("n", n);
      await notebook.settled();
      expect(seen(cell)).to.equal(text);
    }
  });

  it("shows an override in place of the displays, and never runs the replaced cell", async () => {
    const { cell, notebook, runs } = await settled(
      [`const chart = display(ran("chart", ${para('"own"')}));`],
      "<nb-cell name=chart></nb-cell>",
      "input-chart=5",
    );
    expect([seen(cell), [...runs]]).to.eql(["chart = 5", []]);
    notebook.removeAttribute("input-chart");
    await notebook.settled();
    expect(seen(cell)).to.equal("own");
  });

  it("shows what a cell displays under an override of its own declaration, in a copy too", async () => {
    const { cells, notebook } = await settled(
      [`const n = 3;\ndisplay(${para("n * 2")});`],
      "<nb-cell name=n></nb-cell><nb-cell name=n input-n=7></nb-cell><nb-cell name=n></nb-cell>",
      "input-n=5",
    );
    expect(cells.map(seen)).to.eql(["10", "14", "10"]);
    notebook.removeAttribute("input-n");
    await notebook.settled();
    expect(cells.map(seen)).to.eql(["6", "14", "6"]);
  });

  it("reads attribute text by the type that a declaration is written with", async () => {
    const { notebook } = await settled(
      [
        'const code = "01", on = false, day = new Date(0);',
        ojs('zip = "1"'),
        "const all = [code, on, day, zip];",
      ],
      "<i></i>",
      "input-code=12086 input-on input-day=2020-01-02 input-zip=2",
    );
    expect(await notebook.value("all")).to.eql(["12086", true, new Date("2020-01-02"), "2"]);
  });

  for (const shown of ['name="viewof x"', "name=x", "name=control"]) {
    it(`moves the control of a view shown by ${shown}, and hears a person move it`, async () => {
      const cells = [["id=control", `const x = view(${SLIDER}), other = 0;`], "const y = x * 2;"];
      const { cell, notebook, events } = await settled(cells, `<nb-cell ${shown}></nb-cell>`, "input-x=30");
      expect(cell.querySelector("input").value).to.equal("30");
      moveTo(cell.querySelector("input"), 7);
      expect([
        await notebook.value("y"),
        events["nb-view-change"].map(({ name, value }) => [name, value]),
      ]).to.eql([14, [["x", 7]]]);
    });
  }

  it("keeps a view's controls in step, however it is shown again", async () => {
    const children = ["x", "x", "viewof x"].map((name) => `<nb-cell name="${name}"></nb-cell>`).join("");
    const { page, notebook } = await settled([`const x = view(${SLIDER});`], children);
    const controls = [...page.querySelectorAll("input")];
    moveTo(controls[1], 8);
    expect([controls.map(({ value }) => value), await notebook.value("x")]).to.eql([["8", "8", "8"], 8]);
  });

  it("shows copies with their own displays, and shares the data", async () => {
    const cells = [
      'const data = ran("data", 10);',
      "const k = 1;",
      `const legend = ${para('"key"')};`,
      `const chart = {};\ndisplay(legend);\ndisplay(${para("data + k")});`,
    ];
    const {
      cells: shown,
      notebook,
      runs,
    } = await settled(
      cells,
      "<nb-cell name=chart></nb-cell><nb-cell name=chart input-k=5></nb-cell><nb-cell name=chart></nb-cell>",
    );
    expect([shown.map(lines), runs]).to.eql([
      [
        ["key", "11"],
        ["key", "15"],
        ["key", "11"],
      ],
      ["data"],
    ]);
    notebook.redefine("data", 20);
    await notebook.settled();
    expect(shown.map((cell) => lines(cell).join())).to.eql(["key,21", "key,25", "key,21"]);
  });

  it("shows what an imported cell displays, live and as a copy", async () => {
    const far = sourceText("const k = 0;", `const chart = {};\ndisplay(${para("k")});`);
    const { cells } = await settled(
      [ojs('import {chart} with {k} from "./far.html"'), "const k = 1;"],
      "<nb-cell name=chart></nb-cell><nb-cell name=chart input-k=2></nb-cell>",
      "",
      { "far.html": far },
    );
    expect(cells.map(seen)).to.eql(["1", "2"]);
  });

  it("measures width on the cell, also for a copy that fits", async () => {
    const { cells } = await settled(
      [`const w = display(${para("width")});`],
      "<nb-cell name=w style='width:300px'></nb-cell><nb-cell name=w fit style='width:200px'></nb-cell>",
    );
    expect(cells.map(seen)).to.eql(["300", "200"]);
  });

  it("runs the effects of any name that the shown cell declares", async () => {
    const cells = [
      `const chart = display(${para('"before"')});\nconst update = (text) => (chart.textContent = text);`,
      'update("after");',
      ['type="text/html"', "<style>nb-cell p { order: 7 }</style>"],
      'ran("unrelated");',
    ];
    const { cell, runs } = await settled(cells, "<nb-cell name=chart></nb-cell>", "effects");
    expect([seen(cell), getComputedStyle(cell.querySelector("p")).order, runs]).to.eql(["after", "7", []]);
  });

  it("shows the whole notebook as its author sees it", async () => {
    const cells = [
      ['type="text/markdown"', "# Title"],
      'const quiet = ran("quiet");',
      `const n = 1;\ndisplay(${para('"shown"')});`,
      "n + 1",
      ["hidden", '"hidden"'],
      ojs("named = 3"),
      "const d = 1;",
      "const d = display(4);",
    ];
    const { notebook, runs, events } = await settled(cells, "", "input-n=5");
    expect([lines(notebook), runs, events["nb-error"]]).to.eql([
      ["Title", "shown", "6", "named = 3", "4"],
      ["quiet"],
      [],
    ]);
  });
});

describe("a <template> of cells", () => {
  it("is a notebook by itself, shown whole, at any indentation", async () => {
    const markup = `<nb-notebook input-n=3><template>
        <script type="text/markdown">
          # Count \${n}
        </script>
        <script type="module">const n = 1;</script>
      </template></nb-notebook>`;
    const { notebook, events } = mount(markup);
    await notebook.settled();
    expect([notebook.querySelector("h1").textContent, events["nb-error"]]).to.eql(["Count 3", []]);
  });

  it("tells the console of a broken cell that has no name to fail under", async () => {
    const warnings = collectWarnings();
    const { notebook } = mount(
      `<nb-notebook id="quiet"><template><script type="module" src="moved.js"></script></template></nb-notebook>`,
    );
    await notebook.settled();
    expect(warnings.join()).to.contain("cannot have a src (moved.js)");
  });

  it("adds to and replaces the cells of a source before any has run", async () => {
    const cells = [["id=top", `${para('"old"')}`], 'const a = ran("replaced");', "a + b"];
    const { notebook, runs } = await settled(
      cells,
      template("const b = 2;", '"last"', ["id=top", para('"new"')], "const a = display(1);"),
    );
    expect([lines(notebook), runs]).to.eql([["new", "1", "3", '"last"'], []]);
  });

  it("finds the notebook's attachments first, and then those beside the page", async () => {
    const define = compile({}, (main, runtime) =>
      main.builtin(
        "FileAttachment",
        runtime.fileAttachments((name) => (name === "own.txt" ? "data:,own" : undefined)),
      ),
    );
    const cell =
      'const both = [await FileAttachment("own.txt").text(), (await FileAttachment("package.json").json()).name];';
    const { notebook } = mount(`<nb-notebook id=n>${template(cell)}</nb-notebook>`, define);
    expect(await notebook.value("both")).to.eql(["own", "nb-embed"]);
  });

  it("updates only the cells that changed, and gives back what it replaced", async () => {
    const { runs, builtins } = tracing();
    const cells = (b) => ['const a = ran("a", 1);', `const b = ran("b", ${b});`, ["id=c", 'ran("c", a)']];
    const { notebook } = mount(
      `<nb-notebook cells="a,b,c">${template(...cells(2))}</nb-notebook>`,
      { b: 0 },
      { builtins },
    );
    await notebook.settled();
    const holder = notebook.querySelector("template");
    runs.length = 0;
    holder.innerHTML = cells(3).map(script).join("");
    expect([await notebook.value("b"), [...runs]]).to.eql([3, ["b"]]);
    holder.content.children[1].textContent = "const b = 4;";
    expect(await notebook.value("b")).to.equal(4);
    holder.remove();
    expect([await notebook.value("b"), notebook.has("a")]).to.eql([0, false]);
  });

  it("is read where a framework puts its children, and when it comes late", async () => {
    const { notebook, cell } = mount("<nb-notebook><nb-cell name=a></nb-cell></nb-notebook>");
    await nextTask();
    const holder = document.createElement("template");
    holder.append(element('<script type="text/plain" output="a">late</script>'));
    notebook.append(holder);
    await untilSeen(cell, /^late$/);
    expect(notebook.status).to.equal("ready");
  });
});

describe("defineSource on the element", () => {
  it("lets a learner type until the check is right", async () => {
    const { notebook, page, events } = mount(
      "<nb-notebook><nb-check name=answer expect=42></nb-check></nb-notebook>",
    );
    const verdicts = [];
    for (const text of [
      "",
      "const answer = (",
      "const answer = 41",
      "const answer = 42",
      "const other = 1",
    ]) {
      await notebook.defineSource(text, { id: "learner" });
      await notebook.settled();
      verdicts.push(page.querySelector("nb-check").status);
    }
    expect([verdicts, events["nb-error"]]).to.eql([["missing", "error", "wrong", "right", "missing"], []]);
  });

  it("carries over to the next source, once, and loses only to a later define", async () => {
    const { notebook } = mount("<nb-notebook id=n></nb-notebook>", { a: 1 });
    notebook.define("b", [], () => 0);
    notebook.defineSource("a + 1");
    await notebook.defineSource("const b = a * 10, c = 1;");
    notebook.define("c", [], () => 2);
    notebook.module = compile({ a: 2 });
    expect([await notebook.value("b"), await notebook.value("c"), notebook.graph().length]).to.eql([
      20, 2, 4,
    ]);
    await failure(notebook.defineSource(1), "bad-input");
  });
});

describe("a page with the built script", () => {
  const page = (body) => `<!doctype html><script type="module" src="/dist/nb-embed.js"></script>${body}`;
  const chunks = (frame) =>
    frame.performance
      .getEntriesByType("resource")
      .map(({ name }) => name)
      .filter((name) => name.includes("/dist/"));
  async function visit(files, fragment = "") {
    const frame = await openPage(`${await serve(files)}index.html${fragment}`);
    const notebook = frame.document.querySelector("nb-notebook");
    await notebook.settled().catch(() => {});
    return { frame, notebook };
  }

  it("loads no compiler for a compiled notebook, and TypeScript only for TypeScript", async () => {
    const compiled = "export default (runtime) => runtime.module().define('a', 1);";
    const loaded = [];
    for (const [src, body] of [
      ["a.js", compiled],
      ["a.html", sourceText("const a = 1;")],
      ["b.html", sourceText(['type="text/x-typescript"', "const a: 1 = 1;"])],
    ]) {
      const { frame, notebook } = await visit({
        "index.html": page(`<nb-notebook src="${src}" cells=a><template><p></p></template></nb-notebook>`),
        [src]: body,
      });
      loaded.push([
        seen(notebook),
        chunks(frame).filter((name) => !name.includes("-values-")).length > 1,
        chunks(frame).some((name) => name.includes("typescript")),
      ]);
    }
    expect(loaded).to.eql([
      ["a = 1", false, false],
      ["a = 1", true, false],
      ["a = 1", true, true],
    ]);
  });

  it("says what a content security policy must allow for source", async () => {
    const body = page(`<nb-notebook>${template("1")}</nb-notebook>`);
    const strict = await visit({ "index.html": { body, csp: "script-src 'self'" } });
    const lax = await visit({ "index.html": { body, csp: "script-src 'self' 'unsafe-eval'" } });
    expect([strict.notebook.status, seen(lax.notebook)]).to.eql(["error", "1"]);
    expect(seen(strict.notebook)).to.contain("Add 'unsafe-eval'");
  });

  describe("and a link to a cell", () => {
    const tall = (name) =>
      `Object.assign(document.createElement("p"), {textContent: "${name}", style: "margin: 0; height: 2000px"})`;
    const slow = `new Promise((resolve) => setTimeout(resolve, 50, ${tall("intro")}))`;
    const files = {
      "a.html": sourceText(["id=intro", slow], `const n = 0, appendix = display(${tall("appendix")});`),
      "a.js": `export default (runtime) => { const main = runtime.module(); main.define("intro", () => ${slow}); main.define("appendix", () => ${tall("appendix")}); };`,
    };
    async function arrival(frame) {
      const top = () =>
        [...frame.document.querySelectorAll("p")]
          .find((p) => p.textContent === "appendix")
          ?.getBoundingClientRect().top;
      while (!(frame.scrollY > 2000 && Math.abs(top()) < 1)) await new Promise(requestAnimationFrame);
    }

    for (const src of ["a.html", "a.js"]) {
      const index = page(`<a href="#appendix">Appendix</a><nb-notebook src="${src}"></nb-notebook>`);

      it(`scrolls to it in ${src} on first load`, async () => {
        const { frame } = await visit({ ...files, "index.html": index }, "#appendix");
        await arrival(frame);
        expect("appendix" in frame).to.equal(false);
      });

      it(`scrolls to it in ${src} on each click`, async () => {
        const { frame } = await visit({ ...files, "index.html": index });
        for (let i = 0; i < 2; i++) {
          frame.scrollTo(0, 0);
          frame.document.querySelector("a").click();
          await arrival(frame);
        }
        expect(frame.location.hash).to.equal("#appendix");
      });
    }

    it("loads a lazy notebook for it", async () => {
      const index = page(
        '<div style="height: 3000px"></div><nb-notebook src="a.html" loading=lazy><nb-cell name=intro></nb-cell><nb-cell name=appendix>…</nb-cell></nb-notebook>',
      );
      const { notebook, frame } = await visit({ ...files, "index.html": index }, "#appendix");
      await arrival(frame);
      expect(notebook.status).to.equal("ready");
    });
  });
});
