import { expect } from "@open-wc/testing";
import { collectWarnings } from "../../support/harness.js";
import { doc, expectText, fence, show } from "./support.js";

const ojs = (...lines) => fence("{ojs}", ...lines);
const quiet = (...lines) => ({ "doc.qmd": doc("---", "execute:", "  echo: false", "---", ...lines) });
const KATEX = { libraries: { "@observablehq/katex": "/npm/katex/dist/katex.min.js" } };
const p = (text) => `html\`<p>${text}</p>\``;

describe("a Quarto document", () => {
  it("has several cells to a fence, and shows only nodes of the named ones", () =>
    expectText(
      quiet(ojs("a = 1", `b = ${p("b#{a}")}`, p("sum #{a + 1}")), "Inline #{a} and `{ojs} a + 2`."),
      "b1 sum 2 Inline 1 and 3.",
    ));

  it("shows its title, and its source unless told not to", () =>
    expectText(
      { "doc.qmd": doc("---", "title: <Hi>", "---", ojs("a = 1"), ojs("//| echo: false", "b = 2")) },
      "<Hi> a = 1",
    ));

  it("follows the options of a fence", () =>
    expectText(
      quiet(
        ojs("//| output: false", `a = ${p("hidden")}`),
        ojs("//| eval: false", "//| echo: true", "a = 2"),
        ojs("//| include: false", "//| echo: true", "c = 3"),
        ojs("//| output: all", "d = c"),
        ojs("//| echo: true", "//| code-fold: true", "//| code-summary: How", "e = 5"),
      ),
      "a = 2 d = 3 How",
    ));

  it("gives a fence by its label", async () => {
    const files = quiet(
      "Text",
      ojs("//| label: fig-one", p("one")),
      ojs("//| label: fig-two", p("two"), p("three")),
    );
    await expectText(files, "one", 'cells="fig-one"');
    await expectText(files, "two three", 'cells="fig-two"');
  });

  const FROM_R = quiet(
    fence("{r}", "ojs_define(sales = df)"),
    fence("{r}", "plot(1)"),
    fence("{python}", "1"),
    "#{transpose(sales)[1].n}",
  );
  const NOTICE = "Left out, since only Quarto can run them: 2 R chunks, 1 Python chunk.";

  it("takes a name of ojs_define from the page, by columns or by rows", async () => {
    collectWarnings();
    for (const sales of ['{"n": [1, 2]}', '[{"n": 1}, {"n": 2}]'])
      await expectText(FROM_R, `${NOTICE} 2`, `inputs='{"sales": ${sales}}'`);
  });

  it("says so when the page gives none", async () => {
    collectWarnings();
    expect((await show(FROM_R)).text()).to.match(
      /"sales" comes from ojs_define at line 7.*<nb-input name="sales"/,
    );
  });

  it("imports by extension", () =>
    expectText(
      {
        ...quiet(ojs('import {a} from "./a.js"', 'import {b as c} from "./b.ojs"'), "#{a + c}"),
        "a.js": "export const a = 1;",
        "b.ojs": "b = 2",
      },
      "3",
    ));

  it("includes files, and gives an error its line there", async () => {
    const files = {
      ...quiet("{{< include _part.qmd >}}", "", "#{a}"),
      "_part.qmd": doc("Part", ojs("a = 1", "", "b = )")),
    };
    expect((await show(files)).text()).to.match(/^Part .*line 6.*_part\.qmd.* 1$/);
  });

  it("names a loop of includes", async () => {
    const files = { ...quiet("{{< include a.qmd >}}"), "a.qmd": "{{< include doc.qmd >}}" };
    expect((await show(files)).text()).to.contain("doc.qmd includes a.qmd includes doc.qmd");
  });

  it("has divs, attributes and mathematics, and leaves prices alone", async () => {
    const { find } = await show(
      quiet("## Top {#top}", "", "::: {.callout-tip #box}", "$x^2$ costs $5 or $6", ":::"),
      "",
      KATEX,
    );
    expect(find("h2#top").textContent).to.equal("Top");
    expect(find("#box.callout-tip annotation").textContent).to.equal("x^2");
    expect(find("#box p").lastChild.data).to.equal(" costs $5 or $6");
  });
});

describe("an .ojs file", () => {
  it("runs its cells, and a fault in one fails no other", async () => {
    const { text, errors } = await show({
      "a.OJS": `a = {\r\n  return 1;\r\n}\r\n\r\nb = (\r\n\r\n${p("a is ${a}")}`,
    });
    expect(errors()).to.have.length(1);
    expect(text()).to.match(/line 5\b.* a is 1$/);
  });
});
