import { expect } from "@open-wc/testing";
import { failure, frames, keep, nextTask, open, until } from "../../support/harness.js";
import { compile, counted, ticker } from "../../support/notebooks.js";

const model = { a: 1, k: 10, y: [["a", "k"], (a, k) => a * k] };
const asks = (ask) => [["Notebook"], ask];

describe("the Notebook built-in", () => {
  it("evaluates, sweeps and makes functions", async () => {
    const all = asks(async (Notebook) => {
      const y = Notebook.callable("y");
      return [
        await Notebook.evaluate("y", { a: 2 }),
        await Notebook.sweep("y", [{ a: 3 }]),
        await y({ k: 4 }),
        y.parameters,
        await y.defaults(),
      ];
    });
    expect(await (await open({ ...model, all })).value("all")).to.eql([
      20,
      [30],
      4,
      ["a", "k"],
      { a: 1, k: 10 },
    ]);
  });

  it("reruns the asking cell when the answer changes, and only then", async () => {
    const ask = counted((Notebook) => Notebook.evaluate("y", { a: 2 }));
    const notebook = await open({ ...model, z: asks(ask) });
    keep(notebook, "z", "y");
    await notebook.settled();
    notebook.redefine("a", 5);
    expect([await notebook.value("z"), ask.runs]).to.eql([20, 1]);
    notebook.redefine("k", 100);
    expect([await notebook.value("z"), ask.runs]).to.eql([200, 2]);
    notebook.define("y", ["a", "k"], (a, k) => a + k);
    expect([await notebook.value("z"), ask.runs]).to.eql([102, 3]);
  });

  it("lets a teacher's check follow an answer as it is added, broken, mended and removed", async () => {
    const check = asks((Notebook) => async (name) => {
      const { status, value } = await Notebook.state(name);
      return value ?? status;
    });
    const run = counted(() => 42);
    const notebook = await open({
      check,
      verdict: [["check"], (check) => check("answer")],
      exists: asks((Notebook) => Notebook.has("answer")),
    });
    keep(notebook, "verdict", "exists");
    const steps = [
      () => {},
      () => notebook.define("answer", [], () => null.x),
      () => notebook.define("answer", [], run),
      () => notebook.undefine("answer"),
    ];
    const seen = [];
    for (const step of steps) {
      step();
      await notebook.settled();
      seen.push([notebook.peek("verdict").value, notebook.peek("exists").value]);
    }
    expect([seen, run.runs]).to.eql([
      [
        ["missing", false],
        ["rejected", true],
        [42, true],
        ["missing", false],
      ],
      1,
    ]);
  });

  it("does not run a cell for has", async () => {
    const a = counted(() => 1);
    expect([await (await open({ a, z: asks((Notebook) => Notebook.has("a")) })).value("z"), a.runs]).to.eql([
      true,
      0,
    ]);
  });

  it("follows a generator without restarting it, and lets it stop with the asking cell", async () => {
    const tick = ticker();
    const start = counted(tick);
    const notebook = await open({
      tick: start,
      z: asks(async (Notebook) => (await Notebook.state("tick")).value),
    });
    const reached = Promise.withResolvers();
    const stop = notebook.watch("z", ({ value }) => value > 3 && reached.resolve());
    await reached.promise;
    stop();
    await tick.stopped;
    expect(start.runs).to.equal(1);
  });

  it("refuses a question about oneself, however roundabout", async () => {
    const notebook = await open({
      me: asks((Notebook) => Notebook.evaluate("me")),
      up: asks((Notebook) => Notebook.evaluate("down")),
      down: [["up"], (up) => up],
      ping: asks((Notebook) => Notebook.evaluate("pong")),
      pong: asks((Notebook) => Notebook.evaluate("ping")),
      calm: asks(async (Notebook) => (await Notebook.state("calm")).status),
      cut: asks((Notebook) => Notebook.evaluate("uses", { cut: 1 })),
      uses: [["cut"], (cut) => cut + 1],
      k: 0,
    });
    for (const name of ["me", "up", "ping"]) {
      expect((await failure(notebook.value(name), "cell")).message).to.contain("asks Notebook about");
      await failure(notebook.evaluate(name, { k: 1 }), "cell");
    }
    expect([await notebook.value("calm"), await notebook.value("cut")]).to.eql(["rejected", 2]);
  });

  it("settles after a loop of questions has been refused", async () => {
    const ask = counted((Notebook) => Notebook.state("pong"));
    const notebook = await open({ ping: asks(ask), pong: asks((Notebook) => Notebook.state("ping")) });
    keep(notebook, "ping", "pong");
    await notebook.settled();
    await frames(2);
    const { runs } = ask;
    await nextTask();
    expect(ask.runs).to.equal(runs);
  });

  it("asks under the overrides of the what-if that it runs in", async () => {
    const notebook = await open({ ...model, z: asks((Notebook) => Notebook.evaluate("y", { a: 2 })) });
    expect(await notebook.evaluate("z", { k: 7 })).to.equal(14);
  });

  it("asks about its own notebook when imported, and gives way to a cell of its name", async () => {
    const child = compile({ ...model, z: asks((Notebook) => Notebook.evaluate("y", { a: 2 })) });
    const notebook = await open(
      compile({ y: 0, Notebook: "mine", uses: asks((own) => own) }, (main, runtime) =>
        main.import("z", runtime.module(child)),
      ),
    );
    expect([await notebook.value("uses"), (await until(notebook, "z", ({ value }) => value)).value]).to.eql([
      "mine",
      20,
    ]);
  });
});
