// `benchmark` and `open`

import { ownModule } from "../bundle/own-modules.js";
import type { BenchmarkEvent } from "../prerender/notebook.js";
import { writeOut } from "../prerender/streams.js";
import { DEFAULT_TIMEOUT } from "../prerender/tab.js";
import { timelineOf } from "../prerender/timeline.js";
import { type RenderFlags, formatOf, usageError } from "./render-flags.js";
import { inBrowser, prepare } from "./rendering.js";
import { print, tell } from "./terminal.js";

/** Seconds to wait for the other cells, once the chosen ones have their values. */
const PATIENCE = 10;

export async function runBenchmark(
  notebook: string,
  cells: string[],
  flags: RenderFlags & { out?: string | true; format?: string | true },
): Promise<void> {
  const format = formatOf(flags, ["html", "json"], "html");
  if (flags.out === true) throw usageError("--out needs a file, or - for standard output.");
  const path = flags.out ?? `report.${format}`;
  const events: BenchmarkEvent[] = [];
  const onEvent = (text: string): unknown =>
    events.push({ type: "benchmark", data: JSON.parse(text) as BenchmarkEvent["data"] });
  const prepared = prepare(notebook, cells, flags, {
    keepAll: true,
    features: [ownModule("prerender/page/trace")],
  }).then(({ served, options }) => {
    const all = new Set([...served.plan.opened.outline.whole, ...options.cells]);
    return { served, options: { ...options, cells: [...all], trace: true, onEvent } };
  });

  await inBrowser(flags, prepared, async (session, { served: { plan } }) => {
    const patience = Math.min(PATIENCE, (flags.timeout || DEFAULT_TIMEOUT) / 2);
    const trace = await session.call("trace", cells.length > 0 ? plan.shown : [], patience * 1000);
    const own = trace.timings.filter(({ kind }) => kind !== "built-in");
    const known = new Set(own.map(({ label }) => label));
    const graph = own.map(({ name, inputs }) => ({
      name,
      inputs: inputs.filter((label) => known.has(label)),
    }));
    const report = {
      notebook: plan.opened.name.startsWith(".") ? notebook : plan.opened.name,
      cells,
      graph,
      events,
      metrics: await session.tab.page.metrics(),
      ...trace,
    };
    await writeOut(path, format === "json" ? JSON.stringify(report) : timelineOf(plan.title, trace));
  });
  if (flags.verbose || !(flags.out || flags.quiet)) tell(`Saved ${path}`);
}

export async function runOpen(notebook: string, cells: string[], flags: RenderFlags): Promise<void> {
  await inBrowser(
    flags,
    prepare(notebook, cells, flags, { keepAll: true }),
    async ({ tab: { page } }) => {
      tell("The notebook is loaded. Press Ctrl-C to close it.");
      print(page.browser().wsEndpoint());
      await new Promise(
        (resolve) => (page.once("close", resolve), page.browser().once("disconnected", resolve)),
      );
    },
    false,
  );
}
