import { expect } from "@open-wc/testing";
import { collectWarnings, open, serve, untilSeen } from "../../support/harness.js";
import { eventually } from "../../support/sandbox.js";
import { doc, expectText, fence, show } from "./support.js";

const js = (...lines) => fence("js", ...lines);
const page = (...lines) => ({ "page.md": doc(...lines) });

describe("a Framework page", () => {
  it("shows values in text and in HTML, whatever the order of its fences", () =>
    expectText(
      page(
        "---",
        "title: Sums",
        "---",
        "# Sum",
        "It is #{a + b}.",
        "",
        "<div>Twice: <b>#{2 * a}</b></div>",
        js("const a = 2, b = 3;"),
      ),
      "Sum It is 5. Twice: 4",
    ));

  it("leaves an escaped placeholder, and one in code, as text", () =>
    expectText(page("\\#{a} `#{b}` #{`}`}"), "${a} ${b} }"));

  it("keeps the space between two nodes", () =>
    expectText(page("<div>", "#{html`<b>a</b>`}", "#{html`<b>b</b>`} <b>c</b>", "</div>"), "a b c"));

  it("displays an expression, and a program only where it asks", () =>
    expectText(
      page(
        js("html`<p>one</p>`"),
        js("html`<p>no</p>`;"),
        js("display(html`<p>two</p>`); display(html`<p>three</p>`);"),
      ),
      "one two three",
    ));

  it("follows echo and run=false", () =>
    expectText(
      page(
        fence("js echo", "const a = 1;"),
        fence("js run=false", "const a = 2;"),
        fence("python", "a = 3"),
        "#{a}",
      ),
      "const a = 1; const a = 2; a = 3 1",
    ));

  it("runs each kind of fence", async () => {
    const { find, errors } = await show(
      page(
        fence("ts", "const size: number = 7;"),
        fence("html", "<p id=h>#{size}</p>"),
        fence("svg", "<svg><circle r=#{size} /></svg>"),
        fence("tex", "x^#{size}"),
        fence("dot", "digraph { a -> b }"),
      ),
    );
    expect(errors()).to.eql([]);
    expect([find("#h").textContent, find("circle").getAttribute("r")]).to.eql(["7", "7"]);
    expect(find(".katex annotation").textContent).to.equal("x^7");
    expect(find("svg .edge title").textContent).to.equal("a->b");
  });

  const SLIDER = page(
    js("const n = view(html`<input type=range value=3 aria-label=n>`);"),
    js("const twice = n * 2;"),
    "Twice is #{twice}.",
  );

  it("follows its own control", async () => {
    const shown = await expectText(SLIDER, "Twice is 6.");
    Object.assign(shown.find("input"), { value: 5 }).dispatchEvent(new Event("input", { bubbles: true }));
    await untilSeen(shown.page, /Twice is 10/);
  });

  it("has names that can be overridden and read", async () => {
    const { notebook } = await expectText(SLIDER, "Twice is 16.", 'input-n="8"');
    expect(await notebook.value("twice")).to.equal(16);
  });

  it("gives one cell by its index, and runs no other", () =>
    expectText(
      page("# No", js('throw new Error("not needed");'), js("html`<p>#{x}</p>`"), js("const x = 4;")),
      "4",
      'cells="1"',
    ));

  it("lays out its grid, and gives resize the width of the card", async () => {
    const card = "<div class=card>#{resize((width) => html`<i>#{width}</i>`)}</div>";
    const { page: root } = await show(
      page('<div class="grid grid-cols-2">', card, card, "</div>"),
      'style="width:700px"',
    );
    await untilSeen(root, /\d+\s+\d+/);
    const [left, right] = Array.from(root.querySelectorAll(".card"), (each) => each.getBoundingClientRect());
    expect([left.top, left.width]).to.eql([right.top, 342]);
    expect(root.querySelector("i").textContent).to.equal("308");
  });

  it("imports local modules, with their own imports and attachments", () =>
    expectText(
      {
        "src/part/page.md": doc(
          js('import word, {total} from "../lib/total.js";', 'import {one} from "/lib/one.js";'),
          "#{word} #{total} #{one}",
        ),
        "src/lib/total.js": `import {FileAttachment} from "observablehq:stdlib"; import {sum} from "npm:d3"; import {one} from "./one.js";
          export const total = sum(await FileAttachment("./rows.json").json()) + one; export default "Total";`,
        "src/lib/one.ts": "export const one: number = 1;",
        "src/lib/rows.json": "[2, 3]",
      },
      "Total 6 1",
    ));

  it("names a module's missing export", async () => {
    const { errors } = await show({
      ...page(js('import {b} from "./a.js";', "display(b);")),
      "a.js": "export const a = 1;",
    });
    expect(errors()[0]).to.contain('./a.js has no export "b"');
  });

  it("queries the tables of its front matter, with values as parameters", async () => {
    const DuckDBClient = {
      sql:
        ({ sales }) =>
        async (strings, ...values) => [{ asked: `${await sales.text()} ${strings.join("?")} ${values}` }],
    };
    const text = doc(
      "---",
      "sql:",
      "  sales: ./sales.csv",
      "---",
      fence("sql id=[{asked}]", "FROM sales WHERE n > #{1}"),
    );
    const folder = await serve({ "page.md": text, "sales.csv": "rows" });
    const notebook = await open(`${folder}page.md`, { builtins: { DuckDBClient } });
    expect(await notebook.value("asked")).to.equal("rows FROM sales WHERE n > ? 1");
  });

  it("runs its scripts before its cells", () =>
    expectText(
      {
        ...page('<script src="./a.js"></script>', "", "#{window.fromScript}"),
        "a.js": 'window.fromScript = "ran";',
      },
      "ran",
    ));

  describe("with a data loader", () => {
    const files = {
      "src/page.md": doc('#{await FileAttachment("data/n.json").json()}'),
      "src/data/n.json.js": "console.log(1)",
    };
    it("takes its output from the cache", () =>
      expectText({ ...files, "src/.observablehq/cache/data/n.json": "42" }, "42"));
    it("says what to run when there is none", async () =>
      expect((await show(files)).text()).to.match(/data\/n\.json.*observable build/));
  });

  it("fails one cell for a syntax error, with the file's line", async () => {
    const { text, errors } = await show(
      page("---", "title: T", "---", js("const a = 1;", "const b = ;"), "#{1 + 1} left"),
    );
    expect(errors()).to.have.length(1);
    expect(text()).to.match(/line 7\b.* 2 left$/);
  });

  it("names an unclosed placeholder, an unclosed fence and bad YAML", async () => {
    collectWarnings();
    expect((await show(page("a", "", "b #{c"))).text()).to.contain("The ${ at line 3 is not closed");
    expect((await show(page("a", "", "~~~js", "1"))).text()).to.contain("The fence at line 3 is not closed");
    expect((await show(page("---", "a: 1", "b: [", "---"))).text()).to.match(
      /front matter .* not valid YAML.* line 4/,
    );
  });

  it("says that an empty file is empty", async () => {
    collectWarnings();
    for (const name of ["a.md", "a.qmd", "a.ojs"])
      await expectText({ [name]: "\n" }, "This file has no text and no cells.");
  });

  const CLEAN = doc("---", "title: É", "---", js("const a = `é", "b`;"), "#{JSON.stringify(a)}");
  const utf16 = (text) => new Blob([Uint16Array.from(`\uFEFF${text}`, (each) => each.charCodeAt(0))]);
  for (const [name, files] of Object.entries({
    "a byte-order mark": { "a.md": `\uFEFF${CLEAN}` },
    CRLF: { "a.md": CLEAN.replaceAll("\n", "\r\n") },
    "UTF-16": { "a.md": utf16(CLEAN) },
    "an upper-case extension": { "A.MD": CLEAN },
  }))
    it(`reads the same with ${name}`, () => expectText(files, '"é\\nb"'));

  it("runs in a sandbox", async () => {
    const { notebook } = await show(SLIDER, 'sandbox input-n="8"');
    expect(await notebook.value("twice")).to.equal(16);
    await eventually(() => notebook.getBoundingClientRect().height > 40);
  });

  it("imports from the other formats, and they from it", async () => {
    const folder = await serve({
      "a.md": doc(js('import {b} from "./b.qmd";', "const a = b + 1;")),
      "b.qmd": doc(fence("{ojs}", 'import {c} from "./c.ojs"', "b = c + 1")),
      "c.ojs": 'import {d} from "./d.md"\nc = d + 1',
      "d.md": doc(js("const d = 1;")),
    });
    expect(await (await open(`${folder}a.md`)).value("a")).to.equal(4);
  });
});
