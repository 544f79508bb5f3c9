import { esbuildPlugin } from "@web/dev-server-esbuild";
import { chromeLauncher } from "@web/test-runner";
import { chromium, firefox } from "./scripts/browsers.js";
import { ID as FRAME_CODE } from "./scripts/frame-code.js";
import { IN_NODE } from "./scripts/test-folders.js";
import { vendorAlias } from "./scripts/vendor-modules.js";
import { webkitLauncher } from "./scripts/webkit.js";
import { PREBUNDLED, bundles } from "./test/support/bundles.js";
import { npmCdn, site } from "./test/support/server.js";

const launchers = {
  chromium: async () => chromeLauncher({ launchOptions: await chromium() }),
  firefox: () => chromeLauncher({ launchOptions: firefox() }),
  webkit: webkitLauncher,
};
const names = (process.env.BROWSERS ?? "chromium").split(",");

export default {
  files: ["test/**/*.test.js", `!test/{${IN_NODE},hosts}/**`],
  nodeResolve: { exportConditions: ["browser", "production"], mainFields: ["module", "main"] },
  hostname: "localhost",
  // One page at a time: a page in the background gets no animation frames.
  concurrency: 1,
  browserStartTimeout: 120_000,
  testsStartTimeout: 120_000,
  testsFinishTimeout: 300_000,
  testFramework: { config: { timeout: 20_000 } },
  browsers: await Promise.all(names.map((name) => launchers[name]())),
  middleware: [npmCdn, site, bundles],
  plugins: [
    {
      name: "vendor-modules",
      resolveImport({ source, context }) {
        if (PREBUNDLED.includes(source) && context.path.startsWith("/src/")) return `/bundles/${source}`;
        if (source.startsWith(FRAME_CODE)) return `/bundles/${source}`;
        if (Object.keys(vendorAlias).some((prefix) => source.startsWith(prefix)))
          return `/node_modules/${source}`;
      },
    },
    esbuildPlugin({ ts: true, target: "es2022", tsconfig: "tsconfig.json" }),
  ],
};
