// Next, with Turbopack and with webpack. It imports the modules on its server too.

import assert from "node:assert/strict";
import { before, it } from "node:test";
import { assertDrawn, buildModules } from "../support/module-app.js";
import { appWith } from "../support/packed.js";
import { visitSite } from "../support/project.js";

const PAGE = `"use client";
import { Notebook } from "nb-embed/react";
import sales from "./sales";
import report from "./report";

export default function Page() {
  return <>
    <Notebook module={sales} inputs={{ scale: 20 }} cells="chart, note, formula" />
    <Notebook module={report} inputs={{ scale: 20 }} cells="chart, note" />
  </>;
}`;

let app;

before(async () => {
  app = await appWith(
    { dependencies: { next: "16.5.2", react: "19.3.1", "react-dom": "19.3.1" } },
    {
      "next.config.js": 'export default { output: "export" };',
      "app/layout.js": `export default function Layout({ children }) {
        return <html><head><link rel="icon" href="data:," /></head><body>{children}</body></html>;
      }`,
      "app/page.js": PAGE,
    },
  );
  await buildModules(app, "app");
});

for (const bundler of ["--turbopack", "--webpack"]) {
  it(`Next builds the modules with ${bundler}, and they draw`, async () => {
    const { stdout, stderr } = await app.npx("env", "NEXT_TELEMETRY_DISABLED=1", "next", "build", bundler);
    assert.doesNotMatch(stdout + stderr, /warning|Critical dependency/i);
    assert.match(app.read("out/index.html"), /<nb-notebook/);
    await assertDrawn(
      await visitSite(app.path("out"), { base: "/", policy: "script-src 'self' 'unsafe-inline'" }),
    );
  });
}
