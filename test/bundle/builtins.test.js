import assert from "node:assert/strict";
import { existsSync, readFileSync, readdirSync } from "node:fs";
import { describe, it } from "node:test";
import { shipmentFor } from "../../dist/esm/bundle/builtins.js";
import { fileOfModule } from "../../dist/esm/bundle/own-modules.js";
import { builtinFor } from "../../dist/esm/eject/builtins.js";
import { excerptsFor } from "../../dist/esm/eject/plain-declarations.js";
import { CLASSIC } from "../../dist/esm/library/catalogue/classic.js";
import { SOURCE } from "../../dist/esm/library/catalogue/source.js";
import { repository } from "../support/project.js";

const rows = [CLASSIC, SOURCE].flatMap((table) => Object.keys(table).map((name) => [name, table === SOURCE]));

describe("the catalogue of built-ins", () => {
  it("tells a build which lazy modules each one imports", () => {
    assert.deepEqual(shipmentFor("DOM", false, "").modules, ["library/builtins/dom"]);
    assert.deepEqual(shipmentFor("penguins", true, "").modules, ["library/builtins/lazy-loaders"]);
    assert.deepEqual(shipmentFor("md", true, "").modules, ["library/builtins/source/markdown"]);
    for (const [name, isSource] of rows)
      for (const module of shipmentFor(name, isSource, "").modules)
        assert.ok(existsSync(fileOfModule(module)), `${name} imports ${module}`);
  });

  it("gives each one a plain form that eject has, or a reason for refusing it", () => {
    // Eject rewrites each `import` by itself.
    for (const [name, isSource] of rows.filter(([name]) => name !== "import")) {
      const form = builtinFor(name, isSource);
      assert.ok(form, `${name} has no eject column`);
      const declaration = form.declaration ?? form.loader;
      if (declaration) assert.notDeepEqual(excerptsFor([declaration], new Map()), [], declaration);
    }
  });

  it("reaches a page without the columns that only Node reads", () => {
    const scripts = readdirSync(repository("dist")).filter((name) => name.endsWith(".js"));
    const copies = ["classic", "source"].map((table) => `esm/library/catalogue/${table}.page.js`);
    for (const file of [...scripts, ...copies])
      assert.doesNotMatch(readFileSync(repository(`dist/${file}`), "utf8"), /no plain form|loadMark/, file);
  });
});
