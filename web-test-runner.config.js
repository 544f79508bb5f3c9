import { esbuildPlugin } from "@web/dev-server-esbuild";
import { chromeLauncher } from "@web/test-runner";
import { chromium, firefox } from "./scripts/browsers.js";
import { stdlibAlias } from "./scripts/stdlib-parts.js";
import { frameworkBundles } from "./test/support/bundles.js";
import { npmCdn, site } from "./test/support/server.js";

const launchers = { chromium, firefox };
const names = (process.env.BROWSERS ?? "chromium").split(",");

export default {
  files: ["test/**/*.test.js", "!test/package/**"],
  nodeResolve: { exportConditions: ["browser", "production"], mainFields: ["module", "main"] },
  hostname: "localhost",
  // One page at a time: a page in the background gets no animation frames.
  concurrency: 1,
  concurrentBrowsers: 1,
  browserStartTimeout: 120_000,
  testsStartTimeout: 120_000,
  testsFinishTimeout: 300_000,
  testFramework: { config: { timeout: 20_000 } },
  browsers: await Promise.all(
    names.map(async (name) => chromeLauncher({ launchOptions: await launchers[name]() })),
  ),
  middleware: [npmCdn, site, frameworkBundles],
  plugins: [
    {
      name: "stdlib-parts",
      resolveImport: ({ source }) =>
        Object.keys(stdlibAlias).some((prefix) => source.startsWith(prefix))
          ? `/node_modules/${source}`
          : undefined,
    },
    esbuildPlugin({ ts: true, target: "es2022", tsconfig: "tsconfig.json" }),
  ],
};
