import { expect } from "@open-wc/testing";
import { openNotebook } from "../../src/core/index.ts";
import { afterTest, failure, frames, keep, nextTask, open, stub, until } from "../support/harness.js";
import { compile, counted, element, slider, ticker } from "../support/notebooks.js";

describe("running cells", () => {
  it("runs only what is asked for and what that needs", async () => {
    const [a, other] = [counted(() => 1), counted(() => 2)];
    const notebook = await open({ a, b: [["a"], (a) => a + 1], other, _anonymous: other });
    await notebook.settled();
    expect(a.runs).to.equal(0);
    expect(await notebook.value("b")).to.equal(2);
    expect([a.runs, other.runs]).to.eql([1, 0]);
  });

  it("ends a generator and fires invalidation when the last watcher goes", async () => {
    const [tick, invalidated] = [ticker(), Promise.withResolvers()];
    const notebook = await open({
      tick,
      b: [["tick", "invalidation"], (_, done) => void done.then(invalidated.resolve)],
    });
    const [first, second] = keep(notebook, "b", "b");
    first();
    await frames(3);
    expect(tick.frames).to.be.above(1);
    second();
    await Promise.all([tick.stopped, invalidated.promise]);
    expect([notebook.peek("b").status, notebook.peek("tick").status]).to.eql(["idle", "idle"]);
  });

  it("does not start a cell that was let go while it waited for an input", async () => {
    const [slow, late] = [Promise.withResolvers(), counted(() => 1)];
    const notebook = await open({ slow: () => slow.promise, late: [["slow"], late] });
    const [, stop] = keep(notebook, "slow", "late");
    await nextTask();
    stop();
    await nextTask();
    slow.resolve();
    await notebook.settled();
    await nextTask();
    expect(late.runs).to.equal(0);
  });

  it("recomputes a cell whose previous run never finishes", async () => {
    const notebook = await open({ a: 0, b: [["a"], (a) => a || new Promise(() => {})] });
    keep(notebook, "b");
    await nextTask();
    notebook.redefine("a", 5);
    expect(await notebook.value("b")).to.equal(5);
  });

  it("gives a cell its previous value as this", async () => {
    const notebook = await open({
      a: 1,
      history: [
        ["a"],
        function (a) {
          return [...(this ?? []), a];
        },
      ],
    });
    keep(notebook, "history");
    await notebook.settled();
    notebook.redefine("a", 2);
    expect(await notebook.value("history")).to.eql([1, 2]);
  });

  it("takes page globals as inputs, but not an element that has the name as its id", async () => {
    const impostor = document.body.appendChild(element("<p id=chart>"));
    afterTest(() => impostor.remove());
    const notebook = await open({ host: [["location"], (l) => l.host], user: [["chart"], (chart) => chart] });
    expect(await notebook.value("host")).to.equal(location.host);
    expect((await failure(notebook.value("user"), "cell")).message).to.contain('"chart" is not defined');
    await failure(notebook.value("chart"), "unknown-cell");
  });

  it("takes built-ins from the host as values", async () => {
    const builtins = { Secret: (name) => `key for ${name}`, md: "replaced" };
    const notebook = await open(
      { a: [["Secret", "md"], (Secret, md) => [Secret("maps"), md]] },
      { builtins },
    );
    expect(await notebook.value("a")).to.eql(["key for maps", "replaced"]);
    expect(notebook.has("Secret")).to.equal(false);
  });
});

describe("watch and peek", () => {
  it("tells the state now and on each change, until stopped", async () => {
    const notebook = await open({ a: 1 });
    const states = [];
    const stop = notebook.watch("a", (state) => states.push(state));
    expect(states).to.eql([{ status: "pending" }]);
    await notebook.settled();
    notebook.redefine("a", 2);
    await notebook.settled();
    stop();
    notebook.redefine("a", 3);
    await notebook.value("a");
    expect(states.map(({ status, value }) => value ?? status)).to.eql(["pending", 1, "pending", 2]);
  });

  it("follows a cell as it is added, broken and removed", async () => {
    const notebook = await open({ a: 1 });
    const statuses = [];
    notebook.watch("b", ({ status }) => statuses.push(status));
    notebook.define("b", ["a"], (a) => a + 1);
    expect(await notebook.value("b")).to.equal(2);
    notebook.define("b", [], () => null.x);
    await notebook.settled();
    notebook.undefine("b");
    expect(statuses).to.eql(["missing", "pending", "fulfilled", "pending", "rejected", "missing"]);
    expect(notebook.has("b")).to.equal(false);
  });

  it("peeks without computing, at watched cells and those upstream", async () => {
    const a = counted(() => 1);
    const notebook = await open({ a, b: [["a"], (a) => a + 1] });
    expect(["a", "nope", "md", 7].map((name) => notebook.peek(name).status)).to.eql([
      "idle",
      "missing",
      "missing",
      "missing",
    ]);
    await nextTask();
    expect(a.runs).to.equal(0);
    keep(notebook, "b");
    await notebook.settled();
    expect(notebook.peek("a")).to.eql({ status: "fulfilled", value: 1 });
  });

  it("never peeks a value that a write has outdated", async () => {
    const notebook = await open({ a: 1, b: [["a"], (a) => a + 1], c: 3 });
    keep(notebook, "b", "c");
    await notebook.settled();
    notebook.redefine("a", 2);
    expect([notebook.peek("b").status, notebook.peek("c").status]).to.eql(["pending", "fulfilled"]);
  });

  it("reports a listener that throws, and tells the others", async () => {
    const reported = [];
    stub(window, "reportError", (error) => reported.push(error.message));
    const notebook = await open({ a: 1 });
    notebook.watch("a", ({ value }) => {
      if (value) throw new Error("mine");
    });
    await until(notebook, "a", ({ value }) => value === 1);
    expect(reported).to.eql(["mine"]);
  });
});

describe("graph", () => {
  it("lists each cell in order, and computes nothing", async () => {
    const run = counted(() => 1);
    const child = compile({ far: run });
    const cells = { _title: [["md"], run], "viewof x": slider, "mutable m": run, y: [["x", "far"], run] };
    const notebook = await open(compile(cells, (main, runtime) => main.import("far", runtime.module(child))));
    expect(
      notebook.graph().map((row) => [row.index, row.name, row.kind, row.dependencies, row.displayed]),
    ).to.eql([
      [0, "far", "import", [], false],
      [1, null, "cell", ["md"], true],
      [2, "viewof x", "view", [], true],
      [3, "x", "view", ["Generators", "viewof x"], false],
      [4, "initial m", "mutable", [], false],
      [5, "mutable m", "mutable", ["Mutable", "initial m"], false],
      [6, "m", "mutable", ["mutable m"], true],
      [7, "y", "cell", ["x", "far"], true],
    ]);
    expect(["far", "y", "md", "location"].map((name) => notebook.has(name))).to.eql([
      true,
      true,
      false,
      false,
    ]);
    await nextTask();
    expect(run.runs).to.equal(0);
  });

  it("keeps indexes as cells come and go", async () => {
    const notebook = await open({ a: 1, b: 2, _c: 3 });
    notebook.undefine("a");
    notebook.define("b", [], () => 4);
    notebook.define("d", [], () => 5);
    expect(notebook.graph().map(({ name, index }) => [name, index])).to.eql([
      ["b", 1],
      [null, 2],
      ["d", 3],
    ]);
    expect(await notebook.value(2)).to.equal(3);
  });

  it("refuses a definition that is not a name, names and a function", async () => {
    const notebook = await open({ a: 1 });
    expect(() => notebook.define("a", () => 2)).to.throw(/define takes a name/);
    expect(await notebook.value("a")).to.equal(1);
  });
});

describe("failures", () => {
  it("names the cell that threw, and keeps its error as the cause", async () => {
    const thrown = new RangeError("too big");
    const fail = () => {
      throw thrown;
    };
    const notebook = await open({ a: fail, b: [["a"], (a) => a], c: [["b"], (b) => b], fine: 1 });
    const error = await failure(notebook.value("c"), "cell");
    expect(error).to.include({
      cell: "c",
      cause: thrown,
      message: 'Cell "c" failed because "a" did: RangeError: too big.',
    });
    expect((await failure(notebook.value("a"), "cell")).message).to.equal(
      'Cell "a" failed: RangeError: too big.',
    );
    expect(await notebook.value("fine")).to.equal(1);
  });

  for (const thrown of ["text", undefined, Object.create(null)]) {
    it(`reports a cell that throws a bare ${typeof thrown}`, async () => {
      const notebook = await open({ a: () => Promise.reject(thrown), b: [["a"], (a) => a] });
      expect((await failure(notebook.value("b"), "cell")).cause).to.equal(thrown);
    });
  }

  it("reports a generator that throws after its first value", async () => {
    const notebook = await open({
      a: function* () {
        yield 1;
        throw new Error("ran dry");
      },
      b: [["a"], (a) => a],
    });
    const { error } = await until(notebook, "b", ({ error }) => error);
    expect(error.message).to.equal('Cell "b" failed because "a" did: ran dry.');
  });

  it("suggests the nearest names for an unknown one", async () => {
    const notebook = await open({ chart: 1, "viewof year": slider, data: 2 });
    expect((await failure(notebook.value("chrat"), "unknown-cell")).message).to.contain(
      'Did you mean "chart"?',
    );
    expect((await failure(notebook.value("viewof Year"), "unknown-cell")).message).to.contain(
      '"viewof year"',
    );
    expect((await failure(notebook.value("zzz"), "unknown-cell")).message).not.to.contain("Did you mean");
  });

  it("names a circular definition, which an override breaks", async () => {
    const notebook = await open({ a: [["b"], (b) => b], b: [["a"], (a) => a], c: [["a"], (a) => a] });
    expect((await failure(notebook.value("c"), "cell")).message).to.match(
      /circular definition: "a" needs "b", which needs "a"/,
    );
    notebook.redefine("b", 1);
    expect(await notebook.value("c")).to.equal(1);
  });

  it("names a duplicate, which define mends", async () => {
    const notebook = await open(compile({ a: 1, b: [["a"], (a) => a] }, (main) => main.define("a", 2)));
    keep(notebook, "a", "b");
    expect((await failure(notebook.value("b"), "cell")).message).to.contain('"a" is defined more than once');
    expect((await failure(notebook.value("a"), "cell")).message).to.contain('"a" is defined more than once');
    expect(() => notebook.redefine("a", 3)).to.throw(/more than once/);
    notebook.define("a", [], () => 4);
    expect([await notebook.value("a"), await notebook.value("b")]).to.eql([4, 4]);
  });
});

describe("settled and dispose", () => {
  it("waits for slow cells, failures and a generator's first value", async () => {
    const slow = Promise.withResolvers();
    const notebook = await open({ slow: () => slow.promise, bad: () => null.x, tick: ticker() });
    keep(notebook, "slow", "bad", "tick");
    let done = false;
    const settled = notebook.settled().then(() => (done = true));
    await frames(2);
    expect(done).to.equal(false);
    slow.resolve();
    await settled;
  });

  it("names the pending cells on time-out", async () => {
    const notebook = await open({ never: () => new Promise(() => {}), b: [["never"], (x) => x], fine: 1 });
    keep(notebook, "b", "fine");
    const { message } = await failure(notebook.settled({ timeout: 5 }), "timeout");
    expect(message).to.contain('"never" and "b"').and.not.contain("fine");
  });

  it("stops generators, fires invalidation and rejects waiting calls", async () => {
    const [tick, invalidated] = [ticker(), Promise.withResolvers()];
    const notebook = await open({
      tick,
      resource: [["invalidation"], (invalidation) => void invalidation.then(invalidated.resolve)],
      never: () => new Promise(() => {}),
    });
    keep(notebook, "tick", "resource");
    await notebook.settled();
    const waiting = [notebook.value("never"), notebook.settled()];
    await nextTask();
    notebook.dispose();
    await Promise.all([
      tick.stopped,
      invalidated.promise,
      ...waiting.map((call) => failure(call, "disposed")),
    ]);
    await failure(notebook.value("tick"), "disposed");
  });

  it("abandons a load when its signal aborts, and disposes after it", async () => {
    const [early, late, tick] = [new AbortController(), new AbortController(), ticker()];
    const loading = openNotebook(new Promise(() => {}), { signal: early.signal });
    early.abort();
    expect(await loading.catch((error) => error.name)).to.equal("AbortError");

    const notebook = await open({ tick }, { signal: late.signal });
    await until(notebook, "tick", ({ value }) => value);
    late.abort();
    await tick.stopped;
  });
});
