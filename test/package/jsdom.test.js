import assert from "node:assert/strict";
import { it } from "node:test";
import { IN_JSDOM, buildModules } from "../support/module-app.js";
import { appWith } from "../support/packed.js";

// As a test runner does, but with none of Node's own globals that Jest leaves out, except the one that its recipe adds.
const RUN = `import assert from "node:assert/strict";
import { JSDOM } from "jsdom";
const { window } = new JSDOM("<!doctype html>", {url: "http://localhost/#chart"});
const own = /^(?:[A-Z]|(?:window|document|location|navigator|customElements|getComputedStyle)$)/;
for (const name of Object.getOwnPropertyNames(window))
  if (own.test(name) && (!(name in globalThis) || /Event|Abort|Blob|navigator/.test(name)))
    Object.defineProperty(globalThis, name, {value: window[name]});
delete globalThis.MessageChannel;
delete globalThis.fetch;
await import("nb-embed");
const [{default: sales}, {default: report}] = [await import("./sales/index.js"), await import("./report/index.js")];
const same = assert.deepEqual;
${IN_JSDOM}`;

it("notebooks draw in jsdom, and say what it cannot load", async () => {
  const app = await appWith({ dependencies: { jsdom: "26.1.0" } }, { "run.js": RUN });
  await buildModules(app, ".");
  assert.deepEqual(await app.npx("node", "run.js"), { stdout: "", stderr: "" });
});
