// The README names the oldest browsers that work. Lowering our code for those must find nothing to change.

import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { describe, it } from "node:test";
import { transformSync } from "rolldown/utils";

const read = (path) => readFileSync(new URL(`../../${path}`, import.meta.url), "utf8");

const [, chrome, firefox, safari] = /Chrome and Edge (\d+), Firefox (\d+) and Safari ([\d.]*\d)/.exec(
  read("README.md"),
);
const OLDEST = [`chrome${chrome}`, `edge${chrome}`, `firefox${firefox}`, `safari${safari}`, `ios${safari}`];

function isTooNew(code) {
  const [lowered, kept] = [OLDEST, "esnext"].map((target) =>
    transformSync("a.js", code, { target, sourceType: "module" }),
  );
  assert.deepEqual(kept.errors, []);
  return lowered.code !== kept.code || lowered.errors.length + lowered.warnings.length > 0;
}

describe("the oldest browsers", () => {
  it("are told from newer ones", () => {
    const samples = [
      "{ using a = b; }",
      "export const a = /[\\w--\\d]/v;",
      "export class A { static {} #a = /(?<=a)b/; }",
    ];
    assert.deepEqual(samples.map(isTooNew), [true, true, false]);
  });

  it("have all the syntax of the script and its chunks", () => {
    const scripts = readdirSync(new URL("../../dist", import.meta.url)).filter((name) =>
      name.endsWith(".js"),
    );
    assert.ok(scripts.includes("nb-embed.js"));
    assert.deepEqual(
      scripts.filter((name) => isTooNew(read(`dist/${name}`))),
      [],
    );
  });
});
