import { expect } from "@open-wc/testing";
import { Vue, renderToString, wrapper } from "/bundles/vue.js";
import {
  afterTest,
  collectWarnings,
  frames,
  moduleText,
  mount,
  nextTask,
  requestsFor,
  seen,
  serve,
  stub,
  untilSeen,
} from "../support/harness.js";
import { compile, counted, moveTo, slider, ticker } from "../support/notebooks.js";

const { createApp, createSSRApp, isProxy, reactive, ref, shallowRef, toRaw } = Vue;
const { Cell, Notebook, useCell, useNotebook } = wrapper;

const State = {
  props: ["name"],
  setup: (props) => useCell(() => props.name),
  template: "<output>{{ status }} {{ error?.code ?? value }}</output>",
};

const component = (template, state, components) => ({
  template,
  components: { Cell, Notebook, State, ...components },
  setup: typeof state === "function" ? state : () => state,
});

/** Mounts a template. `settled` waits for Vue, the notebooks, and Vue again. */
async function start(...parts) {
  const { page } = mount("");
  const app = createApp(component(...parts));
  app.mount(page);
  afterTest(() => app.unmount());
  const settled = async () => {
    await nextTask();
    await Promise.allSettled([...page.querySelectorAll("nb-notebook")].map((notebook) => notebook.settled()));
    await nextTask();
  };
  await settled();
  return { page, settled };
}

describe("Vue", () => {
  let warnings;
  beforeEach(() => void (warnings = collectWarnings()));
  afterEach(() => expect(warnings, warnings.join("\n")).to.be.empty);

  it("runs a notebook in a sandbox, with reactive inputs and its hooks", async () => {
    const src = await serve({
      "index.js": moduleText({ a: 1, b: [["a"], (a) => `${a.n} in ${self.origin}`] }),
    });
    const inputs = reactive({ a: { n: 2 } });
    const { page } = await start(
      '<Notebook :src="src" sandbox :inputs="inputs"><State name="b" /></Notebook>',
      { src, inputs },
    );
    await untilSeen(page, /^fulfilled 2 in null$/);
    inputs.a.n = 3;
    await untilSeen(page, /^fulfilled 3 in null$/);
    expect(page.querySelectorAll("iframe")).to.have.length(1);
  });

  it("gives a figure its props, and follows a change inside them", async () => {
    const [module, format] = [
      compile({ rate: 0.25, rows: () => [{ n: 1 }] }),
      reactive({ style: "percent" }),
    ];
    const { page, settled } = await start(
      `<Notebook :module="module" :words="{download: 'Laden'}" show-source="all" sync-url="rate">
        <Cell name="rate" as="text" :format="format" /><Cell name="rows" as="table" actions />
      </Notebook>`,
      { module, format },
    );
    const [text, table] = page.querySelectorAll("nb-cell");
    const parts = Array.from(
      table.shadowRoot.querySelectorAll("[part=download], [part=copy]"),
      (button) => button.textContent,
    );
    expect([seen(text), parts, text.notebook.syncUrl]).to.eql(["25%", ["Laden", "Copy"], "rate"]);
    format.minimumFractionDigits = 1;
    await settled();
    expect(seen(text)).to.equal("25.0%");
  });

  it("shows cells with their inputs in place first, and passes attributes on", async () => {
    const [a, b] = [counted(() => 1), counted((a, c) => a + c)];
    const module = compile({ a, c: 0, b: [["a", "c"], b], _anonymous: 7 });
    const { page } = await start(
      `<Notebook :module :inputs="{a: 5}" input-c="1" class="wide" effects><Cell name="b">Wait</Cell><Cell index="3" /><Cell name="c" hidden /><State name="b" /></Notebook>`,
      { module },
    );
    expect([seen(page).split(/\n+/), a.runs, b.runs]).to.eql([["b = 6", "7", "fulfilled 6"], 0, 1]);
    expect([page.firstChild.className, page.firstChild.effects]).to.eql(["wide", true]);
  });

  it("computes nothing for equal inputs, only dependents for a changed key, and resets a dropped one", async () => {
    const [x, y, loads] = [counted((a) => a.length), counted((b) => b), []];
    const state = {
      module: compile({ a: () => [], b: 0, x: [["a"], x], y: [["b"], y] }),
      inputs: ref({ a: [1], b: 1 }),
      loads,
    };
    const { page, settled } = await start(
      `<Notebook :module :inputs @load="loads.push(1)" cells="x, y" />`,
      state,
    );
    const step = async (change) => (
      change(state.inputs),
      await settled(),
      [x.runs, y.runs, seen(page).replace(/\s+/g, " ")]
    );
    expect(await step((inputs) => (inputs.value = { a: [1], b: 1 }))).to.eql([1, 1, "x = 1 y = 1"]);
    expect(await step((inputs) => inputs.value.b++)).to.eql([1, 2, "x = 1 y = 2"]);
    expect(await step((inputs) => delete inputs.value.a)).to.eql([2, 2, "x = 0 y = 2"]);
    expect(loads).to.have.length(1);
  });

  it("does not undo what a person has done since, when a view's value comes back late", async () => {
    const [module, x] = [compile({ "viewof x": slider }), ref(1)];
    const { page, settled } = await start(`<Notebook :module :inputs="{x}" cells="viewof x" />`, {
      module,
      x,
    });
    const input = page.querySelector("input");
    stub(performance, "now", () => 0);
    for (const value of [2, 3]) moveTo(input, value);
    const positions = [];
    for (x.value of [2, 3, 2]) positions.push(await settled().then(() => input.valueAsNumber));
    expect(positions).to.eql([3, 3, 2]);
  });

  it("unwraps proxies at any depth, and notices a deep change", async () => {
    const raw = [{ n: 1 }, { n: 2 }];
    const [rows, b, received] = [ref(raw), ref(0), []];
    const [other, sum] = [
      counted((b) => b),
      (data) => (received.push(data), data.rows.reduce((total, { n }) => total + n, 0)),
    ];
    const module = compile({ data: 0, b: 0, sum: [["data"], sum], other: [["b"], other] });
    const { page, settled } = await start(
      `<Notebook :module :inputs="{data: {rows}, b}" cells="sum, other" />`,
      { module, rows, b },
    );
    expect(received[0].rows).to.equal(raw);

    rows.value[0].n = 10;
    await settled();
    expect([seen(page).split("\n")[0], other.runs]).to.eql(["sum = 12", 1]);
    // With a render in the same tick, which makes the objects around it anew.
    rows.value.push({ n: 100 });
    b.value++;
    await settled();
    expect(seen(page)).to.contain("sum = 112");
    // Filtering a reactive array gives a plain one of proxies.
    rows.value = rows.value.filter(({ n }) => n > 2);
    await settled();
    expect([seen(page).split("\n")[0], received.length]).to.eql(["sum = 110", 4]);
    expect(received.flatMap((data) => [data, data.rows, ...data.rows]).some(isProxy)).to.equal(false);
  });

  it("unwraps the other props too, and follows a change inside them", async () => {
    const store = reactive({});
    const version1 = {
      id: "a",
      modules: [
        {
          id: "a",
          variables: [
            {
              name: "all",
              inputs: ["store", "d3", "FileAttachment"],
              value: async (...[store, d3, F]) => [store, d3, await F("a").text()],
            },
          ],
        },
      ],
    };
    const props = reactive({
      module: version1,
      builtins: { store },
      libraries: { d3: {} },
      files: { a: new Blob(["one"]) },
    });
    const { page, settled } = await start(`<Notebook v-bind="props" />`, { props });
    props.files.a = new Blob(["two"]);
    await settled();
    const all = await page.firstChild.value("all");
    expect([all[0] === toRaw(store), all.some(isProxy), all[2]]).to.eql([true, false, "two"]);
  });

  it("keeps v-model:inputs and the views in step, both ways", async () => {
    const sum = counted((x, y) => x + y);
    const state = {
      module: compile({ "viewof x": slider, "viewof y": slider, k: 0, sum: [["x", "y"], sum] }),
      inputs: ref({ x: 5, k: 1 }),
      names: [],
    };
    const { page, settled } = await start(
      `<Notebook :module v-model:inputs="inputs" @view-change="names.push($event.name)" cells="viewof x, viewof y, sum" />`,
      state,
    );
    const [x, y] = page.querySelectorAll("input");
    moveTo(x, 6);
    moveTo(y, 7);
    await settled();
    expect([toRaw(state.inputs.value), state.names, sum.runs]).to.eql([{ x: 6, y: 7, k: 1 }, ["x", "y"], 2]);
    state.inputs.value.x = 9;
    await settled();
    moveTo(y, 1);
    await settled();
    expect([x.value, state.inputs.value.x, seen(page)]).to.eql(["9", 9, "sum = 10"]);
  });

  it("moves a multiple choice for a change inside the list that a person's click gave", async () => {
    const state = {
      module: compile({ "viewof tags": [["Inputs"], (Inputs) => Inputs.checkbox(["a", "b"])] }),
      inputs: ref({}),
    };
    const { page, settled } = await start(`<Notebook :module cdn="/npm/" v-model:inputs="inputs" />`, state);
    page.querySelector("input").click();
    await settled();
    state.inputs.value.tags.push("b");
    await settled();
    expect(page.querySelectorAll(":checked")).to.have.length(2);
  });

  it("follows a list of cells, writes input-* as JSON, and gives a cell a copy for inputs of its own", async () => {
    const state = { module: compile({ a: 0, y: [["a"], (a) => a.length] }), cells: ref([]), a: ref([1]) };
    const { page, settled } = await start(
      `<Notebook :module :cells :input-a="[1, 2, 3]"><Cell name="y" :inputs="{a}" /></Notebook>`,
      state,
    );
    state.cells.value.push("y");
    state.a.value.push(2);
    await settled();
    expect(seen(page).split(/\n+/)).to.eql(["y = 2", "y = 3"]);
  });

  it("pauses in KeepAlive with its state, and stops when it is let go", async () => {
    const [tick, view] = [ticker(), counted(slider)];
    const Tab = component(`<Notebook :module><Cell name="viewof x" /><Cell name="tick" /></Notebook>`, {
      module: compile({ tick, "viewof x": view }),
    });
    const state = { shown: ref(true), kept: ref(true) };
    const { page, settled } = await start(`<KeepAlive v-if="kept"><Tab v-if="shown" /></KeepAlive>`, state, {
      Tab,
    });
    moveTo(page.querySelector("input"), 9);
    state.shown.value = false;
    await settled();
    const paused = tick.frames;
    await frames(3);
    expect(tick.frames).to.equal(paused);
    state.shown.value = true;
    await settled();
    await frames(3);
    expect([page.querySelector("input").value, view.runs, tick.frames > paused]).to.eql(["9", 1, true]);

    state.shown.value = false;
    await settled();
    state.kept.value = false;
    await tick.stopped;
  });

  it("keeps running through a keyed reordering and a teleport", async () => {
    const [run, aside] = [counted(() => 1), mount("").page];
    const state = {
      module: compile({ a: run, b: run, c: run }),
      names: ref(["a", "b"]),
      away: ref(true),
      aside,
      values: [],
    };
    const { page, settled } = await start(
      `<Notebook :module @value="values.push($event.name)"><Teleport :to="aside" :disabled="!away"><Cell v-for="name in names" :key="name" :name /></Teleport></Notebook>`,
      state,
    );
    expect([seen(page), seen(aside).split(/\n+/), state.values.sort()]).to.eql([
      "",
      ["a = 1", "b = 1"],
      ["a", "b"],
    ]);
    state.names.value.reverse();
    state.away.value = false;
    await settled();
    expect([seen(page).split(/\n+/), run.runs]).to.eql([["b = 1", "a = 1"], 2]);
  });

  it("leaves the output alone when the placeholder changes", async () => {
    const state = { module: compile({ "viewof x": slider }), text: ref("Loading") };
    const { page, settled } = await start(
      `<Notebook :module id="n" /><Cell for="n" name="viewof x"><b v-if="text">{{ text }}</b>{{ text }}</Cell>`,
      state,
    );
    const input = page.querySelector("input");
    input.focus();
    for (const text of ["Wait", "", "Again"]) {
      state.text.value = text;
      await settled();
    }
    expect([document.activeElement === input, seen(page)]).to.eql([true, ""]);
  });

  it("gives failures to @error and useCell, and stays mounted", async () => {
    const state = { source: shallowRef({ src: await serve({}) }), codes: [] };
    const { page, settled } = await start(
      `<Notebook v-bind="source" @error="codes.push($event.error.code)"><Cell name="a" /><State name="a" /></Notebook>`,
      state,
    );
    expect(seen(page.querySelector("output"))).to.equal("rejected load");
    state.source.value = { module: compile({ a: () => null.x }) };
    await settled();
    expect([seen(page.querySelector("output")), state.codes]).to.eql(["rejected cell", ["load", "cell"]]);
  });

  it("follows a composable's name, and offers the notebook through useNotebook and a template ref", async () => {
    const [tick, name, template] = [ticker(), ref("tick"), ref()];
    let injected;
    const Grab = { setup: () => ((injected = useNotebook()), () => null) };
    const module = compile({ tick, a: 1 });
    const setup = () => ({ module, name, template, a: useCell("a", template).value });
    const { page, settled } = await start(
      `<Notebook ref="template" :module><Grab /><State :name /></Notebook><p>{{ a }}</p>`,
      setup,
      { Grab },
    );
    name.value = "a";
    await tick.stopped;
    template.value.redefine("a", 2);
    await settled();
    const element = page.querySelector("nb-notebook");
    expect([
      seen(page).split(/\n+/),
      injected.value === element,
      template.value.$el === element,
      template.value.status,
    ]).to.eql([["fulfilled 2", "2"], true, true, "ready"]);
  });

  it("hydrates its server markup however late, and starts only then, with all its props", async () => {
    const src = await serve({ "index.js": moduleText({ n: 0, f: 0, y: [["n", "f"], (n, f) => f(n)] }) });
    const root = component(
      `<Notebook :src :inputs><Cell name="y">Loading</Cell><State name="y" /></Notebook>`,
      { src, inputs: { n: 2, f: (n) => n * 10 } },
    );
    // In a browser, the server renderer takes only components that are compiled already.
    for (const each of [root, State]) each.render = Vue.compile(each.template);
    const { page } = mount(await renderToString(createSSRApp(root)));
    await nextTask();
    const served = page.firstChild;
    expect([served.getAttribute("inputs"), seen(page), await requestsFor(`${src}index.js`)]).to.eql([
      '{"n":2}',
      "Loadingpending",
      [],
    ]);

    const app = createSSRApp(root);
    app.mount(page);
    afterTest(() => app.unmount());
    await untilSeen(page, /^y = 20\s+fulfilled 20$/);
    expect(page.firstChild).to.equal(served);
  });
});
