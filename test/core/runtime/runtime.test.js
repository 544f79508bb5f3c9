// What src/core/runtime/internals.ts assumes about the inside of @observablehq/runtime. If an upgrade fails these, start there.

import { Runtime } from "@observablehq/runtime";
import { expect } from "@open-wc/testing";

describe("the runtime's private fields", () => {
  it("are all there", async () => {
    const source = await (await fetch("/src/core/runtime/internals.ts")).text();
    const used = new Set(source.match(/(?<![\w#])_[a-z]\w+/g));
    const runtime = new Runtime();
    const module = runtime.module();
    const known = (field) => [runtime, module, module.variable()].some((object) => field in object);
    expect(used.size).to.be.above(20);
    expect([...used].filter((field) => !known(field))).to.eql(["_node"]);
  });

  it("tell defined variables from implicit ones by type, and imports by their input's module", () => {
    const runtime = new Runtime();
    const [main, other] = [runtime.module(), runtime.module()];
    const defined = main.define("a", ["unknown"], (x) => x);
    expect([defined._type, defined._inputs[0]._type]).to.eql([1, 2]);
    expect(main.import("b", other)._inputs.map((input) => input._module)).to.eql([other]);
    expect([...runtime._variables]).to.include(defined);
  });

  it("schedule through _computeSoon, and start every variable within _computeNow", () => {
    const runtime = new Runtime();
    const calls = [];
    runtime._computeSoon = () => (calls.push("soon"), Promise.resolve());
    const variable = runtime.module().variable(true).define("a", 1);
    variable._pending = () => calls.push("pending");
    expect([runtime._updates.has(variable), Boolean(runtime._computing)]).to.eql([true, true]);
    runtime._computeNow();
    expect([calls, runtime._computing, variable._version]).to.eql([["soon", "pending"], null, 1]);
  });

  it("read _promise after _pending, so that replacing it there skips the previous run", async () => {
    const variable = new Runtime().module().variable(true).define("a", 1);
    variable._promise = new Promise(() => {});
    variable._pending = () => (variable._promise = Promise.resolve());
    expect(await new Promise((resolve) => (variable._fulfilled = resolve))).to.equal(1);
  });

  it("ask for a generator's next value through _precompute alone", async () => {
    const runtime = new Runtime();
    const pull = new Promise((resolve) => (runtime._precompute = resolve));
    const variable = runtime
      .module()
      .variable(true)
      .define("a", function* () {
        yield* [1, 2];
      });
    const next = await pull;
    await variable._promise;
    const second = new Promise((resolve) => (variable._fulfilled = resolve));
    next();
    expect(await second).to.equal(2);
  });

  it("make visibility wait for the observer's _node", async () => {
    const _node = document.createElement("div");
    const module = new Runtime().module();
    let isVisible = false;
    module
      .variable({ _node })
      .define("a", ["visibility"], (visibility) => ({ seen: visibility().then(() => (isVisible = true)) }));
    const { seen } = await module.value("a");
    expect(isVisible).to.equal(false);
    document.body.append(_node);
    await seen;
    _node.remove();
  });
});
