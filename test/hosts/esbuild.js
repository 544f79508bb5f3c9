import assert from "node:assert/strict";
import { before, it } from "node:test";
import { MAIN, assertDrawn, buildModules, pageWith } from "../support/module-app.js";
import { appWith } from "../support/packed.js";
import { visitSite } from "../support/project.js";

const SPLIT = ["--splitting", "--format=esm"];
const LEAN = ["--conditions=nb-embed-lean"];

let app;

before(async () => {
  app = await appWith({ dependencies: { esbuild: "0.28.2" } });
  await buildModules(app, ".");
});

/** Bundles a script into a folder of its own, beside a page, and returns that folder's name. */
async function bundled(script, flags) {
  const folder = `out-${crypto.randomUUID()}`;
  app.write({
    "main.js": script,
    [`${folder}/index.html`]: pageWith('<script type="module" src="main.js"></script>'),
  });
  await app.npx("esbuild", "main.js", "--bundle", "--minify", `--outdir=${folder}`, ...flags);
  return folder;
}

for (const flags of [[], SPLIT, LEAN]) {
  it(`esbuild bundles the modules with [${flags}], and they draw`, async () => {
    await assertDrawn(await visitSite(app.path(await bundled(MAIN, flags))));
  });
}

it("keeps the script small with either recipe", async (t) => {
  const over = [];
  for (const [flags, limit] of [
    [[], 1000],
    [SPLIT, 62],
    [LEAN, 205],
  ]) {
    const folder = await bundled('import "nb-embed";', flags);
    const { log } = await visitSite(app.path(folder), { settle: false });
    const size = log.reduce((sum, { bytes }) => sum + bytes, 0) / 1000;
    t.diagnostic(`[${flags}]: ${size} KB gzipped`);
    if (size >= limit) over.push(`[${flags}]: ${size} KB`);
  }
  assert.deepEqual(over, []);
});

it("says what the lean build lacks", async () => {
  const script = `${MAIN} document.getElementById("report").src = "index.html";`;
  const page = await visitSite(app.path(await bundled(script, LEAN)), { settle: false });
  const alert = await page.waitForSelector("#report [role=alert]");
  assert.match(await alert.evaluate((node) => node.textContent), /nb-embed-lean.*nb-embed build --module/);
});

for (const format of ["esm", "iife"]) {
  it(`says where the attachments of a notebook imported as it is have gone, in ${format}`, async () => {
    const script = MAIN.replace("./sales", "./notebooks/sales");
    const page = await visitSite(
      app.path(await bundled(script, [`--format=${format}`, "--external:npm:*"])),
      { settle: false },
    );
    const message = await page.inNotebook((notebook) =>
      notebook.value("rows").catch((error) => error.message),
    );
    assert.match(message, /such as esbuild, leave attachments behind.*--module/);
  });
}
