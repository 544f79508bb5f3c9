// Parcel, which by default does not read a package's `exports`.

import assert from "node:assert/strict";
import { it } from "node:test";
import { MAIN, assertDrawn, buildModules, pageWith } from "../support/module-app.js";
import { appWith } from "../support/packed.js";
import { visitSite } from "../support/project.js";

it("Parcel bundles the package and the modules with no configuration, and they draw", async () => {
  const app = await appWith(
    // Parcel cannot read its own JSON with @lezer/lr 1.4.14, which its range allows.
    { dependencies: { parcel: "2.16.4" }, overrides: { "@lezer/lr": "1.4.2" } },
    { "src/main.js": MAIN, "src/index.html": pageWith('<script type="module" src="main.js"></script>') },
  );
  await buildModules(app, "src");
  const { stderr } = await app.npx(
    "parcel",
    "build",
    "src/index.html",
    "--public-url",
    "./",
    "--no-autoinstall",
  );
  assert.equal(stderr, "");
  // Parcel writes an import map into the page.
  await assertDrawn(await visitSite(app.path("dist"), { policy: "script-src 'self' 'unsafe-inline'" }));
});
