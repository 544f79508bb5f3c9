import { expect } from "@open-wc/testing";
import "../../../../src/index.ts";
import { exported } from "../../../support/exports.js";
import { collectWarnings, mount, nextTask, seen, serve, stub } from "../../../support/harness.js";
import { serveSource } from "../../../support/source.js";

const sourcesIn = (page) =>
  Array.from(
    page.querySelectorAll("nb-cell"),
    (cell) => cell.shadowRoot.querySelector("code")?.textContent ?? null,
  );

const TYPED = '// <b>Six</b> sevens\nconst n: number = 6 * 7;\ndisplay(n + "!");';
const CELLS = [['pinned type="text/x-typescript"', TYPED], "n + 1", ["pinned", "n +"]];

async function shown(markup) {
  const mounted = mount(markup);
  await mounted.notebook.settled();
  return mounted;
}

describe("show-source", () => {
  it("shows the author's text of the pinned cells, or of all, also under an error", async () => {
    const { page, notebook } = await shown(
      `<nb-notebook src=${await serveSource(CELLS)} show-source=pinned></nb-notebook>`,
    );
    expect(sourcesIn(page)).to.eql([TYPED, null, "n +"]);
    expect(notebook.graph().map(({ source }) => source)).to.eql([TYPED, "n + 1", "n +"]);
    notebook.showSource = "all";
    await notebook.settled();
    expect(sourcesIn(page)).to.eql([TYPED, "n + 1", "n +"]);
    notebook.removeAttribute("show-source");
    await notebook.settled();
    expect(sourcesIn(page)).to.eql([null, null, null]);
  });

  it("is highlighted under the output, and readable on a light page and a dark one", async () => {
    const { page, cell } = await shown(
      `<nb-notebook src=${await serveSource(CELLS)}><nb-cell name=n show-source></nb-cell></nb-notebook>`,
    );
    const code = cell.shadowRoot.querySelector("code");
    const colours = new Set(Array.from(code.children, (token) => getComputedStyle(token).color));
    expect([seen(cell), colours.size, code.querySelector("b")]).to.eql(['"42!"', 4, null]);
    expect(code.getBoundingClientRect().top).to.be.above(
      cell.firstElementChild.getBoundingClientRect().bottom,
    );
    await expect(cell).to.be.accessible();
    Object.assign(page.style, { color: "#ddd", background: "#111" });
    await expect(cell).to.be.accessible();
  });

  it("shows a compiled function's body, whatever overrides it, and that of an import", async () => {
    const folder = await serve({
      "index.js": exported(["a = 1 + 1", "b(a) = {\n  const c = a;\n  return c;\n}"], {
        imports: [{ from: "./lib.js", names: ["far"] }],
      }),
      "lib.js": exported(['far = "away"']),
    });
    const { page, notebook } = await shown(
      `<nb-notebook src=${folder} cells=a,b,far input-a=5 show-source=all></nb-notebook>`,
    );
    expect(sourcesIn(page)).to.eql(["1 + 1", "{\n  const c = a;\n  return c;\n}", '"away"']);
    notebook.define("b", ["a"], (a) => a * 2);
    await notebook.settled();
    expect(sourcesIn(page)[1]).to.equal("a * 2");
  });

  it("copies the text, and says so", async () => {
    const { cell } = await shown(
      `<nb-notebook src=${await serveSource(CELLS)} words='{"copied": "Kopiert"}'><nb-cell name=n show-source></nb-cell></nb-notebook>`,
    );
    const copied = [];
    stub(navigator.clipboard, "writeText", async (text) => copied.push(text));
    const button = cell.shadowRoot.querySelector("button");
    button.click();
    await nextTask();
    expect([copied, button.textContent]).to.eql([[TYPED], "Kopiert"]);
    stub(navigator.clipboard, "writeText", () => Promise.reject(new Error("refused")));
    stub(document, "execCommand", () => false);
    button.click();
    await nextTask();
    expect(button.textContent).to.equal("Selected, for you to copy");
  });

  it("says once what is wrong with the notebook's attributes, and that nothing is pinned", async () => {
    const [errors, hints] = [collectWarnings(), []];
    stub(console, "info", (hint) => hints.push(hint));
    const { notebook, events } = mount(`<nb-notebook show-source=some words='{"kopy": "x"}'></nb-notebook>`, {
      a: 1,
      b: 2,
    });
    await notebook.settled();
    await nextTask();
    expect(events["nb-error"].map(({ error }) => error.message.slice(0, 34))).to.eql([
      '`show-source` is "pinned" or "all"',
      '`words` cannot use "kopy". It take',
    ]);
    notebook.showSource = "pinned";
    await notebook.settled();
    expect([errors.length, hints.length, /no pinned cell/.test(hints[0])]).to.eql([2, 1, true]);
  });
});
