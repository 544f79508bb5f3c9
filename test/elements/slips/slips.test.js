import { expect } from "@open-wc/testing";
import "../../../src/index.ts";
import { lookAt } from "../../../src/elements/slips/index.ts";
import {
  moduleText,
  mount,
  nextTask,
  openPage,
  seen,
  serve,
  stub,
  untilSeen,
} from "../../support/harness.js";

const book = moduleText({
  n: 1,
  a: [["html", "n"], (html, n) => html`<b>A${n}</b>`],
  b: [["html"], (html) => html`<i>B</i>`],
  _: [["html"], (html) => html`<u>anonymous</u>`],
});
const TAGS = "nb-notebook, nb-cell, nb-input, nb-check, nb-graph";
const words = (node) => seen(node).split(/\s+/).join(" ");

let src, markdown;
before(async () => {
  src = await serve({ "index.js": book });
  await import("/npm/markdown-it/dist/markdown-it.min.js");
  markdown = window.markdownit({ html: true });
});

/** Mounts markup, where SRC is the notebook's address. Patience runs out at once. */
function mountHurried(markup) {
  const [warnings, { setTimeout }] = [[], window];
  const told = Promise.withResolvers();
  stub(console, "warn", (message) => told.resolve(warnings.push(message)));
  stub(window, "setTimeout", (run, delay, ...rest) => setTimeout(run, delay >= 1000 ? 0 : delay, ...rest));
  return { ...mount(markup.replaceAll("SRC", src)), warnings, told: told.promise };
}

/** Has every tag looked at closely, whether it seemed wrong or not. */
async function lookAtAll(page) {
  const loaded = [...page.querySelectorAll("nb-notebook[src]:not([loading])")];
  await Promise.all(loaded.map((notebook) => notebook.settled()));
  await Promise.all([...page.querySelectorAll(TAGS)].map(lookAt));
  await nextTask();
}

async function expectShown(markup, text) {
  const { page, warnings } = mountHurried(markup);
  await untilSeen(page, new RegExp(`^${text.replaceAll(" ", "\\s+")}$`));
  await lookAtAll(page);
  expect([words(page), warnings]).to.eql([text, []]);
  return page;
}

async function expectMessage(markup, pattern) {
  const { page, warnings, told } = mountHurried(markup);
  await told;
  await lookAtAll(page);
  expect(warnings).to.have.length(1);
  expect(warnings[0]).to.match(pattern);
}

const N = '<nb-notebook id="n" src="SRC"></nb-notebook>\n';

describe("a self-closed tag", () => {
  it("is closed if it has taken in another cell", () =>
    expectShown(
      `${N}<nb-cell for=n name="a" />\n<p>between</p>\n<nb-cell for=n name="b" />\n`,
      "A1 between B",
    ));

  it("is closed inside its notebook", () =>
    expectShown(
      '<nb-notebook src="SRC">\n  <nb-input name="n" value="5" />\n  <nb-cell name="a" />\n  <nb-cell name="b" />\n</nb-notebook>\n<p>rest</p>',
      "A5 B rest",
    ));

  it("is closed if it is a check", () =>
    expectShown(
      `${N}<nb-check for=n name="n" hidden />\n<nb-cell for=n name="b"></nb-cell>\n<p>rest</p>`,
      "B rest",
    ));

  it("is named if what it holds could be a placeholder", () =>
    expectMessage(
      `${N}<nb-cell for=n name="a" />\n<p>rest</p>\n`,
      /<nb-cell for="n" name="a"> seems not to be closed.*<\/nb-cell>/,
    ));

  it("is named in a sentence", () =>
    expectMessage(`${N}<p>It is <nb-cell for=n name="n" /> in all.</p>`, /name="n"> seems not to be closed/));

  it("is named if it is a notebook that then shows nothing", () =>
    expectMessage(
      '<nb-notebook src="SRC" />\n<p>rest</p>\n',
      /<nb-notebook src=.* shows nothing.*<\/nb-notebook>/,
    ));

  for (const [markup, text] of [
    [`${N}<nb-cell for=n name="a" />\n<nb-cell for=n name="b" />\n<p>rest</p>\n`, "A1 B rest"],
    [`${N}<p>It is <nb-cell for=n name="a" /> in all.</p>`, "It is A1 in all."],
    ['<nb-notebook src="SRC" />\n<p>rest</p>\n', "n = 1 A1 B anonymous rest"],
    [
      '<nb-notebook src="SRC" cells="a" />\n<p>mid</p>\n<nb-notebook src="SRC" cells="b" />\n<p>rest</p>\n',
      "A1 mid B rest",
    ],
    [
      '<nb-notebook id="n" src="SRC" hidden />\n<nb-cell for="n" name="b"></nb-cell>\n<p>rest</p>\n',
      "B rest",
    ],
  ]) {
    it(`is closed where the page's source shows it, to give "${text}"`, async () => {
      const html = `<!doctype html><script type=module src="/dist/nb-embed.js"></script><body>\n${markup.replaceAll("SRC", src)}`;
      const page = await openPage(`${await serve({ "page.html": html })}page.html`);
      await untilSeen(page.document.body, new RegExp(`^${text.replaceAll(" ", "\\s+")}$`));
    });
  }
});

describe("a cell that Markdown moved out of its notebook", () => {
  const [A, B] = ['<nb-cell name="a"></nb-cell>', '<nb-cell name="b"></nb-cell>'];
  for (const [how, text, shown] of [
    ["a tag on two lines", `<nb-notebook\n  src="SRC">\n${A}\n\n${B}\n</nb-notebook>`, "A1 B"],
    [
      "text above the tag",
      `See:\n<nb-notebook src="SRC">\n${A}\n\nprose\n\n${B}\n</nb-notebook>`,
      "See: A1 prose B",
    ],
    [
      "a blank line before every cell",
      `<nb-notebook\n  src="SRC">\n\n${A}\n\n${B}\n\n</nb-notebook>`,
      "A1 B",
    ],
    [
      "two notebooks",
      [2, 3]
        .map(
          (n) =>
            `<nb-notebook\n  src="SRC">\n${B}\n\n<nb-input name="n" value="${n}"></nb-input>\n${A}\n</nb-notebook>`,
        )
        .join("\n\n"),
      "B A2 B A3",
    ],
  ]) {
    it(`finds it, with ${how}, also in the saved page`, async () => {
      const page = await expectShown(markdown.render(text), shown);
      page.innerHTML = `${page.innerHTML}`;
      await lookAtAll(page);
      await lookAtAll(page);
      expect(words(page)).to.equal(shown);
      expect([...page.querySelectorAll("nb-cell")].every((cell) => cell.status === "fulfilled")).to.equal(
        true,
      );
    });
  }
});

describe("a tag that leads nowhere", () => {
  it('takes for="#id" for the id', () => expectShown(`${N}<nb-cell for="#n" name="b"></nb-cell>`, "B"));

  for (const [what, markup, pattern] of [
    [
      "cells whose `for` names nothing",
      `${N}<nb-cell for=m name=a></nb-cell> <nb-cell for=m name=b></nb-cell>`,
      /<nb-cell for="m" name="a"> has no notebook \(nor has 1 more\).*id "m".*or name "n"/,
    ],
    [
      "a `for` that names another element",
      "<p id=p></p><nb-check for=p name=a></nb-check>",
      /<nb-check .*belongs to <p id="p">/,
    ],
    [
      "a cell outside any notebook",
      `${N}<nb-cell name=a></nb-cell>`,
      /<nb-cell name="a"> has no notebook.*`for`/,
    ],
    [
      "a cell with no name",
      '<nb-notebook src="SRC"><nb-cell cell=a></nb-cell></nb-notebook>',
      /<nb-cell> chooses no cell/,
    ],
    ["a notebook with only an id", N, /<nb-notebook id="n" .*has an id but no <nb-cell>.*cells="\*"/],
    [
      "a notebook with only text",
      '<nb-notebook src="SRC">Loading…</nb-notebook>',
      /has content but no <nb-cell>/,
    ],
    ["a notebook with empty `cells`", '<nb-notebook src="SRC" cells=""></nb-notebook>', /`cells` is empty/],
    [
      "a notebook with `href`",
      '<nb-notebook href="SRC"><nb-cell name=a></nb-cell></nb-notebook>',
      /`src` in place of `href`/,
    ],
  ]) {
    it(`is named once: ${what}`, () => expectMessage(markup, pattern));
  }
});

describe("a correct page stays quiet", () => {
  const cell = (content) => `<nb-cell for=n name=a>${content}</nb-cell>`;
  for (const [what, markup] of Object.entries({
    placeholders: `${N}<div>${cell("<p>Loading…</p>")}</div><p>See\n${cell("\nLoading…\n")}</p><div>\n${cell("\n  <p>Wait</p>\n")}</div>`,
    "a notebook that only feeds another": `${N}<nb-notebook src="SRC" cells=a loading=lazy hidden><nb-input name=n from=n cell=n></nb-input></nb-notebook>`,
    "a notebook for a handler": `${N}<button onclick="document.getElementById('n').value('a')"></button>`,
    "a hidden notebook": '<nb-notebook id=n src="SRC" hidden></nb-notebook>',
    "a notebook in a template": `${cell("")}<template>${N}</template>`,
    "a notebook with no source yet": `<nb-notebook id=n></nb-notebook>${cell("")}`,
  })) {
    it(`with ${what}`, async () => {
      const { page, warnings } = mountHurried(markup);
      await lookAtAll(page);
      expect(warnings).to.eql([]);
    });
  }

  it("with a notebook that a script reads", async () => {
    const { page, notebook, warnings } = mountHurried(N);
    expect(await (await notebook.ready).evaluate("n")).to.equal(1);
    await lookAtAll(page);
    expect(warnings).to.eql([]);
  });

  it("with a notebook that arrives late", async () => {
    const { page, warnings } = mountHurried("");
    const [waits, { setTimeout }] = [[], window];
    stub(window, "setTimeout", (run, delay, ...rest) =>
      delay ? waits.push(() => run(...rest)) : setTimeout(run),
    );
    page.innerHTML = cell("");
    await lookAtAll(page);
    expect(waits).not.to.be.empty;
    page.insertAdjacentHTML("beforeend", N.replace("SRC", src));
    await page.lastElementChild.settled();
    for (const end of waits) end();
    expect([seen(page), warnings]).to.eql(["A1", []]);
  });
});

describe("a folder without its slash", () => {
  it("is loaded", () => expectShown(`<nb-notebook src="${src.slice(0, -1)}" cells="a"></nb-notebook>`, "A1"));
});

describe("digits in `cells`", () => {
  it("are an index", async () => {
    const { notebook, events } = mount(`<nb-notebook src="${src}" cells="3, a, 2"></nb-notebook>`);
    await notebook.settled();
    expect([words(notebook), events["nb-error"]]).to.eql(["anonymous A1 B", []]);
  });

  it("are a source cell's id if one has it, unless they are given as a number", async () => {
    const { notebook } = mount(`<nb-notebook cells="1, 2"><template>
      <script id=1 type=module>10</script><script id=x type=module>20</script><script id=y type=module>30</script>
    </template></nb-notebook>`);
    await notebook.settled();
    expect(words(notebook)).to.equal("10 30");
    notebook.cells = [1, "1"];
    await notebook.settled();
    expect(words(notebook)).to.equal("20 10");
  });
});
