// These load the built script into pages of their own, so `npm test` builds first.

import { expect } from "@open-wc/testing";
import "../../src/index.ts";
import { moduleText, mount, nextTask, openPage, seen, serve } from "../support/harness.js";

const SCRIPT = '<script type=module src="/dist/nb-embed.js"></script>';
const book = moduleText({ a: 1, b: [["a"], (a) => a + 1] });

/** Opens a page beside `index.js`, and waits for its notebook. Anything that the page throws is in `errors`. */
async function pageWith(body, { files, csp } = {}) {
  const html = `<!doctype html><script src=errors.js></script>${body}`;
  const errors = `errors = []; for (const type of ["error", "unhandledrejection", "securitypolicyviolation"])
    addEventListener(type, (event) => errors.push(event.message ?? String(event.reason ?? event.violatedDirective)));`;
  const folder = await serve({
    "index.js": book,
    "errors.js": errors,
    ...files,
    "page.html": { body: html, ...(csp && { csp }) },
  });
  const page = await openPage(`${folder}page.html`);
  await page.customElements.whenDefined("nb-notebook");
  const notebook = page.document.querySelector("nb-notebook");
  await notebook.settled();
  return { page, notebook, folder };
}

describe("the elements", () => {
  it("can be made with createElement, adding nothing until they are in the page", async () => {
    const [notebook, cell] = [document.createElement("nb-notebook"), document.createElement("nb-cell")];
    expect([notebook.outerHTML, cell.status, cell.value]).to.eql([
      "<nb-notebook></nb-notebook>",
      "idle",
      undefined,
    ]);
    mount("").page.append(notebook);
    notebook.append(cell);
    cell.name = "b";
    notebook.src = await serve({ "index.js": book });
    await notebook.settled();
    expect(seen(notebook)).to.equal("b = 2");
  });

  const copiers = {
    cloneNode: (page, notebook) => page.append(notebook.cloneNode(true)),
    innerHTML: (page, notebook) => page.insertAdjacentHTML("beforeend", notebook.outerHTML),
  };
  for (const [way, copy] of Object.entries(copiers)) {
    for (const children of ["", "<nb-cell name=a></nb-cell><nb-cell name=b></nb-cell>"]) {
      it(`live on their own after ${way}, with ${children ? "cells" : "a bare tag"}`, async () => {
        const { page, notebook } = mount(
          `<nb-notebook src="${await serve({ "index.js": book })}" input-typo=1>${children}</nb-notebook>`,
        );
        await notebook.settled();
        copy(page, notebook);
        const twin = page.lastElementChild;
        twin.removeAttribute("input-typo");
        twin.setAttribute("input-a", 5);
        await twin.settled();
        expect([seen(twin).split(/\n+/), notebook.peek("b").value]).to.eql([["a = 5", "b = 6"], 2]);
      });
    }
  }

  it("leave their markup alone and start nothing while hydration is deferred", async () => {
    const src = await serve({ "index.js": book });
    const markup = `<nb-notebook defer-hydration="" src="${src}" inputs="{}"><nb-cell defer-hydration="" name="b"></nb-cell></nb-notebook>`;
    const { page, notebook, cell } = mount(markup);
    const value = notebook.value("b");
    await nextTask();
    expect([page.innerHTML, cell.status]).to.eql([markup, "idle"]);
    for (const element of [cell, notebook]) element.removeAttribute("defer-hydration");
    expect([await value, seen(cell)]).to.eql([2, "b = 2"]);
  });

  it("take properties that were set before they were defined", async () => {
    const { page, notebook } = await pageWith(`<nb-notebook id=n></nb-notebook><nb-cell></nb-cell>
      <script>
        Object.assign(document.querySelector("nb-notebook"), {module: import("./index.js"), inputs: {a: 7}, cells: ["a"], keepAlive: true});
        Object.assign(document.querySelector("body > nb-cell"), {name: "b", htmlFor: "n"});
      </script>${SCRIPT}`);
    expect([seen(page.document.body).split(/\n+/), notebook.keepAlive, [...page.errors]]).to.eql([
      ["a = 7", "b = 8"],
      true,
      [],
    ]);
  });

  it("work when the script is included twice", async () => {
    const { page } = await pageWith(
      `${SCRIPT}${SCRIPT.replace(".js", ".js?again")}<nb-notebook src=./ cells=b></nb-notebook>`,
    );
    expect([seen(page.document.body), [...page.errors]]).to.eql(["b = 2", []]);
  });

  it("give errors of the one class when the script's URL has a query", async () => {
    const { page, notebook } = await pageWith(
      `<script type=module>window.exported = import("/dist/nb-embed.js?v=2")</script><nb-notebook src=./></nb-notebook>`,
    );
    notebook.src = "./gone.js";
    expect(await notebook.ready.catch((error) => error)).to.be.instanceOf(
      (await page.exported).NotebookError,
    );
  });

  it("show the library's classes by their names, though the script is minified", async () => {
    const cells = {
      file: [["FileAttachment"], (F) => F("a")],
      client: [["SQLiteDatabaseClient"], (Client) => new Client()],
    };
    const attach = `(main, runtime) => main.builtin("FileAttachment", runtime.fileAttachments(() => "a"))`;
    const { notebook } = await pageWith(`${SCRIPT}<nb-notebook src=./></nb-notebook>`, {
      files: { "index.js": moduleText(cells, attach) },
    });
    expect(seen(notebook)).to.contain("FileAttachment {").and.contain("SQLiteDatabaseClient {");
  });

  it("work when the cell is defined before the notebook", async () => {
    const { page } = await pageWith(
      `<nb-notebook src=./><nb-cell name=b></nb-cell></nb-notebook><script type=module src=main.js></script>`,
      {
        files: {
          "main.js": `import {NbCell, NbNotebook} from "/src/elements/index.ts";
          if (customElements.get("nb-cell")) throw new Error("registered");
          customElements.define("nb-cell", NbCell);
          setTimeout(() => customElements.define("nb-notebook", NbNotebook));`,
        },
      },
    );
    expect([seen(page.document.body), [...page.errors]]).to.eql(["b = 2", []]);
  });

  it("do not take a tag for bare while the parser has yet to reach its children", async () => {
    const { page, folder } = await pageWith(`${SCRIPT}<nb-notebook src=./></nb-notebook>`);
    page.document.open();
    page.document.write(`<nb-notebook src="${folder}">`);
    const notebook = page.document.querySelector("nb-notebook");
    await notebook.settled();
    expect(notebook.peek("b").status).to.equal("idle");
    page.document.write("<nb-cell name=a></nb-cell></nb-notebook>");
    page.document.close();
    await notebook.settled();
    expect(seen(notebook)).to.equal("a = 1");
  });
});

describe("the page", () => {
  it("needs no unsafe-eval or unsafe-inline, even for CSV", async () => {
    const cells = {
      rows: [["FileAttachment"], (F) => F("a.csv").csv({ typed: true })],
      inferred: [["FileAttachment"], (F) => F("a.csv").csv({ typed: "auto" })],
      prose: [["md", "rows", "inferred"], (md, rows, inferred) => md`**${rows[0].n + inferred[0].n}**`],
      probe: () => new Function("return 1")(),
    };
    const attach = `(main, runtime) => main.builtin("FileAttachment", runtime.fileAttachments(() => new URL("a.csv", import.meta.url)))`;
    const { page, notebook } = await pageWith(
      `${SCRIPT}<nb-notebook src=./ cdn=/npm/ cells=prose,rows></nb-notebook>`,
      {
        files: { "index.js": moduleText(cells, attach), "a.csv": "n\n21" },
        csp: "default-src 'self'",
      },
    );
    expect([notebook.querySelector("strong").textContent, [...page.errors]]).to.eql(["42", []]);
    expect(page.getComputedStyle(notebook.querySelector(".observablehq--inspect")).whiteSpace).to.equal(
      "pre-wrap",
    );
    expect(await notebook.value("probe").catch(({ cause }) => cause.name)).to.equal("EvalError");
  });

  const FIGURES = `<nb-notebook src=./ sync-url=a><nb-cell name=a as=text></nb-cell>
    <nb-cell name=rows as=table actions show-source></nb-cell><nb-cell name=dot alt=Dot actions></nb-cell></nb-notebook>`;
  const figures = moduleText({
    a: () => 1,
    rows: () => Array.from({ length: 500 }, (_, n) => ({ n })),
    dot: [["DOM"], (DOM) => DOM.svg(20, 20)],
  });

  it("needs neither for text, tables, menus, source and pictures", async () => {
    const { page, notebook } = await pageWith(SCRIPT + FIGURES, {
      files: { "index.js": figures },
      csp: "default-src 'self'; img-src data:",
    });
    const [text, table, dot] = notebook.children;
    const styles = [
      page.getComputedStyle(text).display,
      page.getComputedStyle(table.querySelector("td")).textAlign,
      page.getComputedStyle(table.querySelector("th")).position,
      page.getComputedStyle(table.shadowRoot.querySelector("pre")).whiteSpace,
    ];
    expect(styles).to.eql(["inline", "right", "sticky", "pre-wrap"]);
    const types = await Promise.all(["svg", "png"].map(async (format) => (await dot.export(format)).type));
    await nextTask();
    expect([types, [...page.errors]]).to.eql([["image/svg+xml", "image/png"], []]);
  });

  it("loads the code of those only if it uses them", async () => {
    const marks = ["nb-table", "aria-haspopup", "copyByHand", "replaceState", "$lit$"];
    async function marksLoadedBy(markup) {
      const { page } = await pageWith(SCRIPT + markup, { files: { "index.js": figures } });
      const scripts = page.performance.getEntriesByType("resource").filter(({ name }) => /dist/.test(name));
      const code = await Promise.all(scripts.map(async ({ name }) => (await fetch(name)).text()));
      return marks.filter((mark) => code.join().includes(mark));
    }
    expect(await marksLoadedBy("<nb-notebook src=./></nb-notebook>")).to.eql([]);
    expect(await marksLoadedBy(FIGURES)).to.eql(marks);
  });

  it("keeps its RequireJS, which goes on loading while we do", async () => {
    const { page, notebook, folder } = await pageWith(
      `<script src=/npm/requirejs/require.js></script>${SCRIPT}<nb-notebook id=n src=./ cdn=/npm/></nb-notebook>`,
      {
        files: {
          "index.js": moduleText({ sum: [["d3"], (d3) => d3.sum([1, 2])] }),
          "theirs.js": "define(() => 'theirs')",
        },
      },
    );
    const { define } = page;
    const theirs = new Promise((resolve, reject) => page.requirejs([`${folder}theirs.js`], resolve, reject));
    expect(await Promise.all([notebook.value("sum"), theirs])).to.eql([3, "theirs"]);
    expect([page.define === define, page.d3, [...page.errors]]).to.eql([true, undefined, []]);
  });

  it("gains no globals from a notebook with libraries", async () => {
    const { page, notebook } = await pageWith(`${SCRIPT}<nb-notebook id=n src=./ cdn=/npm/></nb-notebook>`, {
      files: { "index.js": moduleText({ all: [["md", "Plot", "Inputs"], () => 1] }) },
    });
    const before = Object.getOwnPropertyNames(page);
    await notebook.value("all");
    expect(Object.getOwnPropertyNames(page).filter((name) => !before.includes(name))).to.eql([]);
  });
});
