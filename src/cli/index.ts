#!/usr/bin/env node

import { constants } from "node:os";
import { run } from "./program.js";
import { report, silence } from "./terminal.js";

for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
  process.once(signal, () => {
    silence();
    // On exit, Puppeteer kills a browser that has not closed by then.
    const exit = (): never => process.exit(128 + constants.signals[signal]);
    setTimeout(exit, 2000);
    void import("../prerender/browser.js").then(({ closeAllBrowsers }) => closeAllBrowsers()).then(exit);
  });
}

// As in `nb-embed cells big.js | head`.
process.stdout.on("error", (error: NodeJS.ErrnoException) =>
  process.exit(error.code === "EPIPE" ? 0 : report(error)),
);

void run(process.argv.slice(2)).then((code) => (process.exitCode = code));
