import { expect } from "@open-wc/testing";
import "../../../src/index.ts";
import { afterTest, collectWarnings, mount, nextTask, seen, stub } from "../../support/harness.js";
import { counted, element, menu, moveTo, slider } from "../../support/notebooks.js";
import { SLIDER, serveSource } from "../../support/source.js";

/** The test runner's own parameter. */
const START = location.href;
const OWN = location.search;

const query = () => location.search.slice(OWN.length + 1);

function arriveWith(parameters, hash = "", state = null) {
  history.replaceState(state, "", `${OWN}${parameters && "&"}${parameters}${hash}`);
}

/** Resolves with the query once the address has next been replaced. */
function written() {
  return new Promise((resolve) => {
    history.replaceState = (...args) => {
      delete history.replaceState;
      history.replaceState(...args);
      resolve(query());
    };
  });
}

/** As Back and Forward do. */
function goTo(parameters) {
  arriveWith(parameters);
  dispatchEvent(new PopStateEvent("popstate"));
}

const CELLS = {
  "viewof year": () => slider(10),
  "viewof city": () => menu("Oslo", "São Paulo & more"),
  size: () => 3,
  label: [["year", "city", "size"], (...parts) => parts.join()],
};

async function shown(attributes, cells = CELLS, list = "viewof year, viewof city, label") {
  const mounted = mount(`<nb-notebook cdn=/npm/ cells="${list}" ${attributes}></nb-notebook>`, cells);
  await mounted.notebook.settled();
  const [year, city] = mounted.page.querySelectorAll("input, select");
  return { ...mounted, year, city };
}

describe("sync-url", () => {
  let warnings;
  beforeEach(() => {
    warnings = collectWarnings();
    afterTest(() => (delete history.replaceState, history.replaceState(null, "", START)));
  });

  it("sets the shown views from a link before anything computes, over the page's own, and no other name", async () => {
    arriveWith("n.year=40&n.city=S%C3%A3o+Paulo+%26+more&n.size=9&n.label=x&year=5");
    const label = counted(CELLS.label[1]);
    const { notebook, year, events } = await shown("id=n sync-url input-year=20", {
      ...CELLS,
      label: [CELLS.label[0], label],
    });
    expect([await notebook.value("label"), year.value, label.runs]).to.eql([
      "40,São Paulo & more,3",
      "40",
      1,
    ]);
    expect([events["nb-view-change"], warnings]).to.eql([[], []]);
  });

  it("writes changes in place, keeps all else of the address, and leaves defaults out", async () => {
    arriveWith("q=a%20b~&flag", "#top", { from: "router" });
    const { year, city } = await shown("id=n sync-url input-year=20");
    const { length } = history;
    moveTo(year, 10);
    moveTo(city, "São Paulo & more");
    expect(await written()).to.equal("q=a%20b~&flag&n.year=10&n.city=S%C3%A3o+Paulo+%26+more");
    moveTo(year, 20);
    moveTo(city, "Oslo");
    expect(await written()).to.equal("q=a%20b~&flag");
    expect([location.hash, history.state, history.length]).to.eql(["#top", { from: "router" }, length]);
  });

  it("takes a link's parameter out when its control returns to the default", async () => {
    arriveWith("year=40");
    const { year } = await shown("sync-url");
    moveTo(year, 10);
    expect(await written()).to.equal("");
  });

  it("writes once for a drag, and then no sooner than Safari allows", async () => {
    const { year } = await shown("sync-url");
    moveTo(year, 11);
    await written();
    const [start, next] = [performance.now(), written()];
    for (let value = 12; value <= 60; value++) moveTo(year, value);
    expect([await next, performance.now() - start > 300]).to.eql(["year=60", true]);
  });

  it("follows Back and Forward", async () => {
    const { notebook, year } = await shown("sync-url input-year=20");
    moveTo(year, 30);
    await written();
    for (const [parameters, value] of [
      ["", 20],
      ["year=70", 70],
      ["other=1", 20],
    ]) {
      goTo(parameters);
      expect([await notebook.value("year"), year.valueAsNumber]).to.eql([value, value]);
    }
  });

  it("ignores a value that does not fit, with a warning", async () => {
    arriveWith("year=soon&city=Atlantis&size=big");
    const { notebook, events } = await shown('sync-url="year, city size" input-year=20');
    expect([await notebook.value("label"), events["nb-error"]]).to.eql(["20,Oslo,3", []]);
    expect(warnings.map((text) => /"(\w+)" is ignored/.exec(text)[1]).sort()).to.eql([
      "city",
      "size",
      "year",
    ]);
  });

  it("follows the inputs that it lists, shown or not, whoever changes them", async () => {
    arriveWith("size=5&city=S%C3%A3o+Paulo+%26+more&year=1");
    const { notebook } = await shown('sync-url="size city"', CELLS, "label");
    expect(await notebook.value("label")).to.equal("10,São Paulo & more,5");
    notebook.redefine({ size: 8, city: "Oslo" });
    expect(await written()).to.equal("size=8&city=Oslo&year=1");
    notebook.redefine("size", 3);
    expect(await written()).to.equal("city=Oslo&year=1");
    goTo("size=6");
    expect(await notebook.value("label")).to.equal("10,Oslo,6");
    notebook.redefine("size", 7);
    await written();
    goTo("");
    expect(await notebook.value("size")).to.equal(3);
  });

  it("names a listed input that the notebook lacks", async () => {
    const { notebook } = await shown('sync-url="yaer"', CELLS, "size");
    expect(seen(notebook)).to.include('For sync-url, the notebook has no cell named "yaer". Did you mean');
  });

  const PLACES = [{ name: "Oslo" }, { name: "Lima" }];
  for (const [kind, view, value, text] of [
    ["date", (Inputs) => Inputs.date({ value: "2020-01-01" }), new Date("2024-03-01"), "2024-03-01"],
    ["toggle", (Inputs) => Inputs.toggle({ value: true }), false, "false"],
    ["checkbox group", (Inputs) => Inputs.checkbox(["a", "b"]), ["a", "b"], '["a","b"]'],
    ["text field", (Inputs) => Inputs.text({ value: "a" }), '"12"', '"\\"12\\""'],
    ["emptied field", (Inputs) => Inputs.text({ value: "a" }), "", ""],
    ["menu of codes", (Inputs) => Inputs.select(["01", "12"]), "12", "12"],
    ["menu of objects", (Inputs) => Inputs.select(PLACES, { format: (d) => d.name }), PLACES[1], "Lima"],
    [
      "radio group of objects",
      (Inputs) => Inputs.radio(PLACES, { format: (d) => d.name }),
      PLACES[1],
      "Lima",
    ],
    ["form", (Inputs) => Inputs.form({ a: Inputs.select([1, 2]) }), { a: 2 }, '{"a":2}'],
  ]) {
    it(`gives the next reader the same ${kind}`, async () => {
      const open = () => shown("sync-url", { "viewof x": [["Inputs"], view] }, "viewof x");
      const first = await open();
      first.notebook.redefine("x", value);
      expect(new URLSearchParams(await written()).get("x")).to.equal(text);
      first.page.remove();
      expect([await (await open()).notebook.value("x"), warnings]).to.eql([value, []]);
    });
  }

  it("never writes or reads a password or a file", async () => {
    arriveWith("key=planted");
    const { page, notebook } = mount(
      `<nb-notebook cdn=/npm/ sync-url="key login upload fed year" cells="viewof key, viewof login, viewof upload, viewof year, fed">
        <nb-input name=fed from=field></nb-input></nb-notebook><input id=field type=password>`,
      {
        "viewof key": [["Inputs"], (Inputs) => Inputs.password()],
        "viewof login": [["Inputs"], (Inputs) => Inputs.form({ pin: Inputs.password() })],
        "viewof upload": () => element("<input type=file>"),
        "viewof year": CELLS["viewof year"],
        fed: "",
      },
    );
    expect(await notebook.value("key")).to.equal("");
    for (const field of page.querySelectorAll("[type=password]")) moveTo(field, "secret");
    const files = new DataTransfer();
    files.items.add(new File(["x"], "secret.txt"));
    Object.assign(page.querySelector("[type=file]"), { files: files.files }).dispatchEvent(
      new Event("change"),
    );
    await notebook.settled();
    moveTo(page.querySelector("[type=range]"), 50);
    expect([await written(), await notebook.value("fed")]).to.eql(["year=50", "secret"]);
  });

  it("keeps the views of a source notebook that is shown whole, beside another notebook's", async () => {
    arriveWith("a.n=7");
    const src = await serveSource([`const n = view(${SLIDER});`, "display(n * 2)"]);
    const { page } = mount(
      ["a", "b"].map((id) => `<nb-notebook id=${id} src=${src} cells=* sync-url></nb-notebook>`).join(""),
    );
    await Promise.all(Array.from(page.children, (each) => each.settled()));
    expect(Array.from(page.children, seen)).to.eql(["14", "2"]);
    moveTo(page.querySelector("#b input"), 9);
    expect(await written()).to.equal("a.n=7&b.n=9");
  });

  it("says that it has nothing to keep", async () => {
    const hints = [];
    stub(console, "info", (hint) => hints.push(hint));
    await shown("sync-url", CELLS, "label");
    await nextTask();
    expect(hints.join()).to.include("sync-url finds no view");
  });
});
