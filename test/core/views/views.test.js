import { expect } from "@open-wc/testing";
import { keep, nextTask, open, until, withoutFrames } from "../../support/harness.js";
import { compile, counted, element, menu, moveTo, slider } from "../../support/notebooks.js";

/** A notebook with `viewof x`, and `y`, which records every `x` that it sees. */
async function withView(view, options) {
  const [seen, errors, changes] = [[], [], []];
  const notebook = await open(
    { "viewof x": view, y: [["x"], (x) => (seen.push(x), x)] },
    {
      onError: (error) => errors.push(error),
      onViewChange: (name, value) => changes.push([name, value]),
      ...options,
    },
  );
  return { notebook, seen, errors, changes };
}

describe("views", () => {
  it("are never built when overridden and not in use", async () => {
    const view = counted(slider);
    const { notebook } = await withView(view, { inputs: { x: 500 } });
    expect([await notebook.value("y"), view.runs]).to.eql([500, 0]);
  });

  it("are built and set before any dependent runs", async () => {
    const built = Promise.withResolvers();
    const { notebook, seen } = await withView(() => built.promise, { inputs: { x: 7 } });
    keep(notebook, "y", "viewof x");
    await nextTask();
    expect(seen).to.eql([]);
    built.resolve(slider());
    expect((await notebook.value("viewof x")).value).to.equal("7");
    await notebook.settled();
    expect(seen).to.eql([7]);
  });

  it("are in use when a running cell takes the control as an input", async () => {
    const notebook = await open(
      { "viewof x": slider, read: [["viewof x"], (view) => view.value] },
      { inputs: { x: 7 } },
    );
    expect(await notebook.value("read")).to.equal("7");
  });

  it("move with an override, move on with a person, and go back on reset, all without frames", async () => {
    withoutFrames();
    const { notebook, seen, changes } = await withView(() => slider(1));
    keep(notebook, "y", "viewof x");
    const control = await notebook.value("viewof x");
    await notebook.settled();
    for (const x of [2, 3]) {
      notebook.redefine("x", x);
      await nextTask();
      expect([control.valueAsNumber, notebook.peek("y").value]).to.eql([x, x]);
    }
    moveTo(control, 4);
    expect(await notebook.value("y")).to.equal(4);
    notebook.redefine("x", 3);
    expect(await notebook.value("y")).to.equal(3);
    notebook.reset();
    expect(await notebook.value("y")).to.equal(1);
    expect(await notebook.value("viewof x")).to.equal(control);
    expect(seen).to.eql([1, 2, 3, 4, 3, 1]);
    expect(changes).to.eql([["x", 4]]);
  });

  it("compute nothing when given the value that a person has just chosen", async () => {
    const { notebook, seen } = await withView(() => slider(1));
    keep(notebook, "y", "viewof x");
    await notebook.settled();
    moveTo(await notebook.value("viewof x"), 4);
    await notebook.settled();
    notebook.redefine("x", 4);
    await notebook.settled();
    expect(seen).to.eql([1, 4]);
  });

  it("keep their value as the control comes into use and leaves it", async () => {
    const { notebook } = await withView(() => slider(1), { inputs: { x: 7 } });
    keep(notebook, "y");
    await notebook.settled();
    const [hide] = keep(notebook, "viewof x");
    const control = await notebook.value("viewof x");
    expect(control.value).to.equal("7");
    moveTo(control, 8);
    await notebook.settled();
    hide();
    expect([await notebook.value("y"), notebook.peek("viewof x").status]).to.eql([8, "idle"]);
  });

  it("report a value that the control does not offer, and keep the one that they had", async () => {
    const { notebook, errors } = await withView(() => menu("north", "south"), { inputs: { x: "nrth" } });
    keep(notebook, "viewof x");
    expect(await notebook.value("y")).to.equal("north");
    expect(errors.map(({ code, cell }) => [code, cell])).to.eql([["bad-input", "x"]]);
    expect(errors[0].message).to.contain('"nrth"');
  });

  it("set a menu after the change that rebuilds it", async () => {
    const errors = [];
    const towns = { north: ["Oslo", "Bergen"], south: ["Rome", "Bari"] };
    const notebook = await open(
      {
        "viewof town": [["region"], (region) => menu(...towns[region])],
        "viewof region": () => menu("north", "south"),
      },
      { onError: (error) => errors.push(error) },
    );
    keep(notebook, "viewof town", "viewof region", "town");
    await notebook.settled();
    notebook.redefine({ town: "Bari", region: "south" });
    expect(await notebook.value("town")).to.equal("Bari");
    moveTo(await notebook.value("viewof region"), "north");
    expect(await notebook.value("town")).to.equal("Oslo");
    expect(errors).to.eql([]);
  });

  it("move an imported view, and so the imported cells that use it", async () => {
    const child = compile({ "viewof x": slider, far: [["x"], (x) => x * 2] });
    const define = compile({}, (main, runtime) => {
      for (const name of ["viewof x", "x", "far"]) main.import(name, runtime.module(child));
    });
    const notebook = await open(define, { inputs: { x: 7 } });
    expect(await notebook.value("far")).to.equal(14);
  });

  it("recompute nothing when a control that agrees comes into use and leaves", async () => {
    const { notebook, seen } = await withView(() => slider(1), { inputs: { x: 7 } });
    keep(notebook, "y");
    await notebook.settled();
    expect((await notebook.value("viewof x")).value).to.equal("7");
    await notebook.settled();
    expect(seen).to.eql([7]);
  });

  it("can be cleared to undefined and read at once", async () => {
    const { notebook } = await withView(() => Object.assign(new EventTarget(), { value: 1 }));
    keep(notebook, "y");
    await notebook.settled();
    moveTo(await notebook.value("viewof x"), undefined);
    await notebook.settled();
    await until(notebook, "y", ({ status, value }) => status === "fulfilled" && value === undefined);
  });

  it("keep an override when the cell sets its control up after yielding it", async () => {
    const setUp = Promise.withResolvers();
    const view = function* () {
      const control = slider(1);
      yield control;
      setUp.resolve(moveTo(control, 7));
    };
    const { notebook, changes } = await withView(view, { inputs: { x: 20 } });
    keep(notebook, "y", "viewof x");
    await setUp.promise;
    expect([await notebook.value("y"), changes]).to.eql([20, []]);
    notebook.redefine("x", 21);
    expect(await notebook.value("y")).to.equal(21);
  });

  it("take a late announcement of our own write for no change", async () => {
    class Echoing extends EventTarget {
      #value = 1;
      get value() {
        return this.#value;
      }
      set value(value) {
        this.#value = value;
        queueMicrotask(() => this.dispatchEvent(new Event("input")));
      }
    }
    const { notebook, changes } = await withView(() => new Echoing(), { inputs: { x: 2 } });
    keep(notebook, "viewof x");
    expect([await notebook.value("y"), changes]).to.eql([2, []]);
  });

  it("pass an override on to a control that is bound to this one", async () => {
    withoutFrames();
    const changes = [];
    const bound = [["Inputs", "viewof x"], (Inputs, x) => Inputs.bind(slider(), x)];
    const notebook = await open(
      { "viewof x": slider, "viewof twin": bound },
      { onViewChange: (name) => changes.push(name) },
    );
    keep(notebook, "x", "viewof twin");
    await notebook.settled();
    notebook.redefine("twin", 20);
    expect([await notebook.value("x"), changes]).to.eql([20, []]);
  });

  it("put a table back to nothing ticked", async () => {
    const rows = [{ n: 1 }, { n: 2 }];
    const { notebook } = await withView([["Inputs"], (Inputs) => Inputs.table(rows)]);
    keep(notebook, "y", "viewof x");
    notebook.redefine("x", [rows[1]]);
    expect(await notebook.value("y")).to.eql([rows[1]]);
    notebook.reset();
    expect([await notebook.value("y"), (await notebook.value("viewof x")).querySelector(":checked")]).to.eql([
      rows,
      null,
    ]);
  });

  const fields = {
    "a checkbox": ["<input type=checkbox>", true, (c) => c.checked],
    "a date field": ["<input type=date value=2020-01-01>", new Date("2024-02-29"), (c) => c.valueAsDate],
    "a text field": ["<input value=a>", "b", (c) => c.value],
    "a multiple choice": [
      "<select multiple><option>a<option>b<option>c</select>",
      ["a", "c"],
      (c) => [...c.selectedOptions].map((o) => o.value),
    ],
  };
  for (const [title, [markup, value, read]] of Object.entries(fields)) {
    it(`move ${title}`, async () => {
      const { notebook, seen } = await withView(() => element(markup), { inputs: { x: value } });
      keep(notebook, "y", "viewof x");
      await notebook.settled();
      expect([read(await notebook.value("viewof x")), seen]).to.eql([value, [value]]);
    });
  }

  const forms = {
    slider: ["<input name=i type=range value=5>", (form) => form.i.valueAsNumber, 9],
    "radio buttons": [
      "<input name=i type=radio value=a checked><input name=i type=radio value=b>",
      (form) => form.i.value,
      "b",
    ],
  };
  for (const [title, [markup, read, value]] of Object.entries(forms)) {
    it(`move the ${title} inside a form that copies its value in a listener`, async () => {
      const view = () => {
        const form = element(`<form>${markup}</form>`);
        (form.oninput = () => (form.value = read(form)))();
        return form;
      };
      const { notebook, changes } = await withView(view, { inputs: { x: value } });
      keep(notebook, "viewof x");
      expect([await notebook.value("y"), read(await notebook.value("viewof x"))]).to.eql([value, value]);
      expect(changes).to.eql([]);
    });
  }

  it("pass the value to listeners that read it from the event", async () => {
    const [control, heard] = [Object.assign(new EventTarget(), { value: 1 }), []];
    control.addEventListener("input", ({ detail }) => heard.push(detail));
    const { notebook } = await withView(() => control, { inputs: { x: 2 } });
    await notebook.value("viewof x");
    expect(heard).to.eql([2]);
  });

  for (const [attribute, town, refusals] of [
    ["name=town", "b", 0],
    ["", "a", 1],
  ]) {
    it(`${attribute ? "move the named fields of" : "report that they cannot move"} a form whose value is an object`, async () => {
      const form = element(`<form><select ${attribute}><option>a<option>b</select></form>`);
      (form.oninput = () => (form.value = { town: form.firstChild.value }))();
      const { notebook, errors } = await withView(() => form, { inputs: { x: { town: "b" } } });
      keep(notebook, "viewof x");
      expect([await notebook.value("y"), form.firstChild.value, errors.length]).to.eql([
        { town },
        town,
        refusals,
      ]);
    });
  }

  const inputs = {
    range: [(Inputs) => Inputs.range([0, 10], { step: 1 }), 3],
    select: [(Inputs) => Inputs.select(["a", "b"]), "b"],
    radio: [(Inputs) => Inputs.radio(["a", "b"]), "b"],
    checkbox: [(Inputs) => Inputs.checkbox(["a", "b", "c"]), ["a", "c"]],
    toggle: [(Inputs) => Inputs.toggle(), true],
    date: [(Inputs) => Inputs.date(), new Date("2024-02-29")],
    form: [(Inputs) => Inputs.form({ n: Inputs.number({ value: 1 }), t: Inputs.text() }), { n: 2, t: "x" }],
  };
  for (const [name, [make, value]] of Object.entries(inputs)) {
    it(`move Inputs.${name}, and put it back`, async () => {
      const { notebook, errors } = await withView([["Inputs"], make]);
      keep(notebook, "y", "viewof x");
      const initial = structuredClone(await notebook.value("y"));
      notebook.redefine("x", value);
      expect([await notebook.value("y"), errors]).to.eql([value, []]);
      notebook.reset();
      expect(await notebook.value("y")).to.eql(initial);
    });
  }
});
