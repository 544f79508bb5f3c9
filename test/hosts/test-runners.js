// The recipes for Jest and Vitest in docs/bundlers.md.

import { it } from "node:test";
import { IN_JSDOM, buildModules } from "../support/module-app.js";
import { appWith } from "../support/packed.js";

const TEST = `import "nb-embed";
import sales from "./sales/index.js";
import report from "./report/index.js";
const same = (actual, expected) => expect(actual).toEqual(expected);
test("draws", async () => {${IN_JSDOM}}, 60_000);`;

it("Jest runs the modules", async () => {
  const app = await appWith(
    {
      type: undefined,
      dependencies: { jest: "30.5.2", "jest-environment-jsdom": "30.5.2", "@babel/preset-env": "7.29.20" },
    },
    {
      "jest.config.cjs": `module.exports = {
        testEnvironment: "jsdom",
        transformIgnorePatterns: ["/node_modules/(?!(.pnpm|nb-embed|@observablehq|isoformat)/)"],
        setupFiles: ["./jest.setup.cjs"],
      };`,
      "jest.setup.cjs": `const { deserialize, serialize } = require("node:v8");
        globalThis.TextDecoder ??= require("node:util").TextDecoder;
        globalThis.structuredClone ??= (value) => deserialize(serialize(value)); // for <nb-graph>`,
      "babel.config.cjs":
        'module.exports = { presets: [["@babel/preset-env", { targets: { node: "current" } }]] };',
      "sales.test.js": TEST,
    },
  );
  await buildModules(app, ".");
  await app.npx("jest");
});

it("Vitest runs the modules", async () => {
  const app = await appWith(
    { dependencies: { vitest: "3.2.7", jsdom: "26.1.0" } },
    { "sales.test.js": TEST },
  );
  await buildModules(app, ".");
  await app.npx("vitest", "run", "--environment=jsdom", "--globals");
});
