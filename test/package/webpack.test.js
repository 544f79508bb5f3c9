import assert from "node:assert/strict";
import { it } from "node:test";
import { MAIN, assertDrawn, buildModules, pageWith } from "../support/module-app.js";
import { appWith } from "../support/packed.js";
import { visitSite } from "../support/project.js";

// Development mode is quick, and is where Lit would warn.
const BUILD = `import webpack from "webpack";
webpack({mode: "development", devtool: false}, (error, stats) => console.log(error ?? stats.toString("errors-warnings")));`;

it("webpack bundles the package and two built modules, with no configuration and no warning", async () => {
  const app = await appWith(
    { dependencies: { webpack: "5.114.1" } },
    {
      "build.js": BUILD,
      "src/index.js": MAIN,
      "dist/index.html": pageWith('<script src="main.js"></script>'),
    },
  );
  await buildModules(app, "src");
  assert.match((await app.npx("node", "build.js")).stdout, /^webpack .*compiled successfully\s*$/);

  const page = await visitSite(app.path("dist"), {
    before: () => void (console.warn = console.error),
    policy: "default-src 'self'; img-src data:",
  });
  await assertDrawn(page);
});
