import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { LIBRARIES, sideBySide } from "../support/ejected.js";
import { exported, version1 } from "../support/exports.js";
import { project } from "../support/project.js";

const has = (pattern) => (text) => pattern.test(text);
const withCode = (text, code) => text.replace("return main;", `${code}\nreturn main;`);
const define = (name, inputs, code) =>
  `main.variable(observer()).define("${name}", ${JSON.stringify(inputs)}, ${code});`;

describe("eject, of a compiled file that was edited", () => {
  it("keeps what a cell does to its inputs within that cell", async () => {
    const cells = [
      "n = 1",
      "pair = Promise.resolve({a: 2, b: [3]})",
      "viewof k(html) = html`<input id=k type=range value=4>`",
      "assigned(n, d3) = { const was = n; n = d3.sum([n, 10]); d3 = null; return [was, n].join(); }",
      "counter(n) = () => ++n",
      "counted(counter, n) = [counter(), counter(), n].join()",
      "looped(k, n) = { for (n of [5]) k += n; return (this ?? '') + k; }",
      'read(FileAttachment, n) = (n = await FileAttachment("a.txt").text())',
    ];
    const tangled = [
      define("apart", ["pair", "n"], "({a, b: [c]}, m, extra = 7) => [a, c, m, extra].join()"),
      define("rest", ["n", "k"], "(...all) => all.join()"),
      define("listed", ["n", "k"], "function () { return [...arguments].join(); }"),
      define("evaluated", ["n"], 'function (other) { return other ? other + 1 : eval("other"); }'),
    ];
    const text = exported(cells, { files: { "a.txt": ["./a", "text/plain"] } });
    const here = project({ "a.js": withCode(text, tangled.join("\n")), a: "text" });
    const shown = ["viewof k", ..."assigned counted looped read apart rest listed evaluated n".split(" ")];
    const { same, move } = await sideBySide(here, "a.js", shown);
    await same(has(/"1,11"\n.*"2,3,1"\n.*"9"\n.*"text"\n.*"2,3,1,7"\n.*"1,4"\n.*"1,4"\n.*2\nn = 1$/));
    await move("#k", 6);
    await same(has(/looped = "911"[^]*rest = "1,6"/));
    await (await sideBySide(here, "a.js", ["assigned"])).same(has(/"1,11"/));
    assert.match(here.read("plain/main.js"), /const assigned = await createAssigned\(n, d3\);/);
  });

  it("keeps the code outside the cells that they need, and its variables stay shared", async () => {
    const outside = `import { triple } from "./triple.js";
      // How many were made.
      let made = 0;
      export const sizes = { small: 1 }, show = "mine";
      sizes.large = triple(sizes.small);
      globalThis.marked = "yes";
      const unused = "never", data = new URL("./a.txt", import.meta.url);
      const idle = "left out";
      function* steps() { yield make(); }
      const make = () => ++made;
      class Box { size = sizes.large; }\n`;
    const cells = [
      "first = make() + new Box().size",
      "third(second) = steps()",
      "text = (await fetch(data)).text()",
      "sizes = 0",
    ];
    const second = define("second", ["first"], "() => [make(), made, show, marked, inner].join()");
    const here = project({
      "a.js": outside + withCode(exported(cells), `const inner = 2;\n${second}`),
      "triple.js": "export const triple = (n) => n * 3;",
      "a.txt": "text",
    });
    await (
      await sideBySide(here, "a.js", [])
    ).same(has(/first = 4\nthird = 3\ntext = "text"\nsizes = 0\nsecond = "2,2,mine,yes,2"/));
    assert.match(here.read("plain/main.js"), /\/\/ How many were made\.\nlet made = 0;/);
    assert.doesNotMatch(here.read("plain/main.js"), /left out|runtime/);
  });

  it("does so in version 1, and for a cell that calls another's function", async () => {
    const here = project({
      "a.js": `const unit = "kg";\n${version1({ main: ["weight = 2 + unit"] })}`,
      "b.js": exported(["base(n) = n * 2", "n = 1", "again = _0(5)"]),
    });
    await (await sideBySide(here, "a.js", [])).same(has(/"2kg"/));
    await (await sideBySide(here, "b.js", [])).same(has(/base = 2\nn = 1\nagain = 10/));
  });

  it("refuses a cell that reaches for the notebook's own objects", async () => {
    const here = project({ "a.js": exported(["a = define.length"]) });
    const { stderr } = await here.exits(1, "eject", "a.js", "-o", "out", ...LIBRARIES);
    assert.match(stderr, /"a".*uses define, which needs a running notebook/);
  });
});
