import { expect, oneEvent } from "@open-wc/testing";
import "../../../src/index.ts";
import { failure, mount, requestsFor, seen, serve, until } from "../../support/harness.js";
import { compile, counted, element, moveTo, slider } from "../../support/notebooks.js";
import { encode } from "../../support/reading.js";

/** A notebook whose `y` records every `x`. */
function withInput(input, outside = "", cells = {}) {
  const [x, received] = [counted(() => "own"), []];
  const mounted = mount(`<nb-notebook id=n cells=y>${input}</nb-notebook>${outside}`, {
    ...(cells["viewof x"] ? {} : { x }),
    y: [["x"], (x) => (received.push(x), x)],
    ...cells,
  });
  return {
    ...mounted,
    x,
    received,
    input: mounted.page.querySelector("nb-input"),
    y: () => mounted.notebook.value("y"),
  };
}

describe("<nb-input> with text", () => {
  const cases = {
    "type=number value='1,5'": ["", 1.5],
    "type=text value=42": ["", "42"],
    "type=boolean value=FALSE": ["", false],
    "type=date value=2024-02-29": ["", new Date("2024-02-29")],
    "type=ndjson": ["\n  1\n  2\n", [1, 2]],
    "data-is=csv": ["\n    name;n\n    a;1,5\n  ", [{ name: "a", n: 1.5 }]],
    "data-is=json": ['\n  {\n    "a": 1\n  }\n', { a: 1 }],
    "data-is=prose": ["\n  Dear all,\n    it works.\n", "Dear all,\n  it works."],
  };
  for (const [attributes, [text, value]] of Object.entries(cases)) {
    it(`reads ${attributes}, while dependents wait and the cell never runs`, async () => {
      const { y, x, received } = withInput(`<nb-input name=x ${attributes}>${text}</nb-input>`);
      await y();
      expect([received, x.runs]).to.eql([[value], 0]);
    });
  }

  it("follows a change of its text or type", async () => {
    const { input, y } = withInput(`<nb-input name=x type=csv>a\n1</nb-input>`);
    await y();
    input.textContent = "a\n2";
    expect(await y()).to.eql([{ a: 2 }]);
    input.type = "text";
    expect(await y()).to.equal("a\n2");
  });

  it("moves a view once it has its value", async () => {
    const { notebook, y, received } = withInput(
      `<nb-input name=x type=number value=7></nb-input><nb-cell name="viewof x"></nb-cell>`,
      "",
      { "viewof x": slider },
    );
    await y();
    await notebook.settled();
    expect([notebook.querySelector("input").value, received]).to.eql(["7", [7]]);
  });
});

describe("<nb-input src>", () => {
  it("reads a file, and the newest one wins", async () => {
    const folder = await serve({ "A.CSV": "n\n1", data: '{"n": 2}' });
    const { input, y, received } = withInput(`<nb-input name=x src=${folder}A.CSV></nb-input>`);
    expect(await y()).to.eql([{ n: 1 }]);
    input.src = `${folder}gone`;
    input.src = `${folder}data`;
    await y();
    expect(received).to.eql([[{ n: 1 }], { n: 2 }]);
  });

  it("keeps its place behind a script's write, however late it arrives", async () => {
    const { notebook, y } = withInput(
      `<nb-input name=x src=${await serve({ "a.json": "1" })}a.json></nb-input>`,
    );
    notebook.redefine("x", "script");
    await y();
    await new Promise((resolve) =>
      new PerformanceObserver(
        (list) => list.getEntries().some(({ name }) => name.endsWith("a.json")) && resolve(),
      ).observe({ type: "resource", buffered: true }),
    );
    expect(await y()).to.equal("script");
    notebook.reset();
    expect(await y()).to.equal(1);
  });

  it("fetches nothing until its notebook loads", async () => {
    const src = `${await serve({ "a.json": "1" })}a.json`;
    mount(`<nb-notebook><nb-input name=x src=${src}></nb-input></nb-notebook>`);
    expect(await requestsFor(src)).to.eql([]);
  });

  const bad = {
    "gone.csv": ["load", "HTTP 404"],
    "ragged.csv": ["bad-input", "line 3 has 3 values"],
    "page.csv": ["bad-input", "an HTML page"],
  };
  for (const [name, [code, message]] of Object.entries(bad)) {
    it(`reports ${name}, fails its dependents alone, and recovers`, async () => {
      const folder = await serve({
        "ragged.csv": "a,b\n1,2\n1,2,3",
        "page.csv": "<!doctype html><p>Home",
        "ok.json": "1",
      });
      const { notebook, input, y, x } = withInput(`<nb-input name=x src=${folder}${name}></nb-input>`, "", {
        other: 1,
      });
      expect((await failure(y(), code)).message)
        .to.contain(name)
        .and.contain(message);
      expect([
        seen(notebook.querySelector(".nb-problems")).includes(message),
        await notebook.value("other"),
        x.runs,
      ]).to.eql([true, 1, 0]);
      input.src = `${folder}ok.json`;
      expect([await y(), notebook.querySelector("[role=alert]")]).to.eql([1, null]);
    });
  }
});

describe("<nb-input> with a table", () => {
  it("reads it in its encoding, and again when that changes", async () => {
    const { input, y } = withInput("<nb-input name=x encoding=koi8-r></nb-input>");
    input.value = new File([encode("a\nда", "koi8-r")], "a.csv");
    expect(await y()).to.eql([{ a: "да" }]);
    input.encoding = "windows-1251";
    expect(await y()).to.eql([{ a: "ДБ" }]);
  });

  it("reads month names in the language around it", async () => {
    const { y } = withInput(`<p lang=de><nb-input name=x type=date value="3. März 2024"></nb-input></p>`);
    expect(await y()).to.eql(new Date("2024-03-03"));
  });

  for (const source of ["value", "file field"]) {
    it(`stops reading it when its ${source} has a newer one`, async () => {
      const { page, input, y, received } = withInput(
        `<nb-input name=x ${source === "value" ? "" : "from=f"}></nb-input>`,
        "<input type=file id=f>",
      );
      const give = (text) => {
        const file = new File([text], "a.csv");
        if (source === "value") return void (input.value = file);
        const [field, transfer] = [page.querySelector("#f"), new DataTransfer()];
        transfer.items.add(file);
        field.files = transfer.files;
        field.dispatchEvent(new Event("change", { bubbles: true }));
      };
      // The first warning comes early in the older file, and the second would at its end.
      const warnings = [];
      const replaced = new Promise((resolve) => {
        input.reading = { warn: (text) => warnings.push(text) === 1 && resolve(give("n\n2")) };
      });
      give("Title\na,b\n1,#REF!");
      await replaced;
      expect([await y(), warnings.length, received.at(-1)]).to.eql([[{ n: 2 }], 1, [{ n: 2 }]]);
    });
  }
});

describe("<nb-input from> a control", () => {
  const click = (selector) => (page) => page.querySelector(selector).click();
  const cases = {
    "a slider": ["<input id=c type=range value=5>", 5, (page) => moveTo(page.querySelector("#c"), 6), 6],
    "a text field": ["<input id=c value=12>", "12", (page) => moveTo(page.querySelector("#c"), "[a"), "[a"],
    "a menu": [
      "<select id=c><option>2020<option>all</select>",
      2020,
      (page) => moveTo(page.querySelector("#c"), "all"),
      "all",
    ],
    "a checkbox": ["<input id=c type=checkbox>", false, click("#c"), true],
    "a radio button's group": [
      "<input id=c type=radio name=g value=a checked><input type=radio name=g value=b>",
      "a",
      click("[value=b]"),
      "b",
    ],
    "a fieldset with nothing chosen": [
      "<fieldset id=c><input type=radio name=h value=b></fieldset>",
      "own",
      click("[value=b]"),
      "b",
    ],
  };
  for (const [title, [markup, first, change, second]] of Object.entries(cases)) {
    it(`follows ${title}`, async () => {
      const { page, y, received } = withInput("<nb-input name=x from=c></nb-input>", markup);
      await y();
      change(page);
      await y();
      expect(received).to.eql([first, second]);
    });
  }

  it("reads the file that a person picks, and until then leaves the cell alone", async () => {
    const { page, y } = withInput("<nb-input name=x from=c></nb-input>", "<input id=c type=file>");
    expect(await y()).to.equal("own");
    const transfer = new DataTransfer();
    transfer.items.add(new File(["n\n1"], "a.csv"));
    Object.assign(page.querySelector("#c"), { files: transfer.files }).dispatchEvent(new Event("change"));
    expect(await y()).to.eql([{ n: 1 }]);
  });

  it("says when there is no such element, and finds it when it comes", async () => {
    const { page, notebook, y } = withInput("<nb-input name=x from=late></nb-input>");
    expect((await failure(y(), "bad-input")).message).to.contain('"late"');
    page.append(element("<input id=late value=here>"));
    await until(notebook, "y", ({ value }) => value === "here");
  });
});

describe("<nb-input from> another notebook", () => {
  const other = (children = "") => `<nb-notebook id=other>${children}</nb-notebook>`;
  const load = (page, cells) => Object.assign(page.querySelector("#other"), { module: compile(cells) });

  it("waits for its cell, follows it, fails with it, and lets it stop", async () => {
    const { page, input, y, received } = withInput("<nb-input name=x from=other cell=b></nb-input>", other());
    const source = load(page, { a: 1, b: [["a"], (a) => a.toFixed(1)] });
    expect(await y()).to.equal("1.0");
    source.redefine("a", 2);
    await source.settled();
    await y();
    expect(received).to.eql(["1.0", "2.0"]);
    source.redefine("a", null);
    await source.settled();
    expect((await failure(y(), "cell")).message).to.contain('Cell "b" failed');
    input.remove();
    expect([await y(), source.peek("b").status]).to.eql(["own", "idle"]);
  });

  it("names a cell that the other lacks", async () => {
    const { page, y } = withInput("<nb-input name=x from=other cell=totl></nb-input>", other());
    load(page, { total: 1 });
    expect((await y().catch((error) => error)).message).to.contain('Did you mean "total"?');
  });

  it("settles when two notebooks feed each other without a loop", async () => {
    const { page, y } = withInput(
      "<nb-input name=x from=other cell=b></nb-input>",
      other("<nb-input name=a from=n cell=k></nb-input>"),
      { k: 20 },
    );
    load(page, { a: 0, b: [["a"], (a) => a + 1] });
    expect(await y()).to.equal(21);
  });

  it("reports a loop, and recovers when it is broken", async () => {
    const { page, notebook, y, events } = withInput(
      "<nb-input name=x from=other cell=b></nb-input>",
      other("<nb-input name=a from=n cell=y></nb-input>"),
    );
    const source = load(page, { a: 0, b: [["a"], (a) => a + 1] });
    await oneEvent(page, "nb-error");
    expect((await failure(y(), "bad-input")).message).to.contain("form a loop");
    await Promise.all([notebook.settled(), source.settled()]);
    expect(events["nb-error"].length).to.be.below(6);
    source.querySelector("nb-input").remove();
    await until(notebook, "y", ({ value }) => value === 1);
  });
});
