// `render`, for one set of inputs or for a batch.

import { availableParallelism } from "node:os";
import { join } from "node:path";
import { inShard, isDone, jobsFor, runBatch } from "../prerender/batch.js";
import { Chrome } from "../prerender/browser.js";
import { capture, isPicture } from "../prerender/capture.js";
import { fieldsIn, safePart } from "../prerender/file-names.js";
import { FORMATS, type Format } from "../prerender/formats.js";
import { Session } from "../prerender/session.js";
import { writeOut } from "../prerender/streams.js";
import { NotebookError, messageOf } from "../shared/error.js";
import { type RenderFlags, browserOf, formatOf, usageError } from "./render-flags.js";
import { inBrowser, prepare, withChrome } from "./rendering.js";
import { progressBar, tell, warn } from "./terminal.js";

interface Flags extends RenderFlags {
  format?: string | true;
  out?: string | true;
  outDir?: string;
  quality?: number;
  each?: string;
  concurrency?: number;
  resume?: boolean;
  shard?: [number, number];
}

export async function runRender(notebook: string, cells: string[], flags: Flags): Promise<void> {
  const { out, outDir, each } = flags;
  const format = formatOf(flags, FORMATS, "svg");
  if (out === true) throw usageError("--out needs a file, or - for standard output.");
  if (out && outDir) throw usageError("Give either --out or --out-dir.");
  const isPage =
    format === "pdf" &&
    (cells.length === 0 || (cells.length > 1 && Boolean(out) && !out!.includes("{cell}")));
  if (cells.length === 0 && !isPage) throw usageError('Name the cells to save. "nb-embed cells" lists them.');
  if (each)
    return withChrome(flags, true, (chrome) =>
      runEach(notebook, cells, { ...flags, out }, format, isPage, chrome),
    );
  if (flags.resume || flags.shard) throw usageError("--resume and --shard are for --each.");
  if (out && cells.length > 1 && !isPage)
    throw usageError(`--out takes one cell, and there are ${cells.length}. Use --out-dir.`);

  await inBrowser(flags, prepare(notebook, cells, flags), async (session, { options }) => {
    for (const cell of isPage ? [undefined] : options.cells) {
      const path = out ?? join(outDir ?? ".", `${safePart(cell ?? "notebook")}.${format}`);
      await writeOut(path, await capture(session, cell, format, flags.quality));
      if (flags.verbose) tell(`Saved ${path}`);
    }
  });
}

async function runEach(
  notebook: string,
  cells: string[],
  flags: Flags & { out: string | undefined },
  format: Format,
  isPage: boolean,
  chrome: Promise<Chrome>,
): Promise<void> {
  if (flags.out === "-") throw usageError("A batch cannot be written to standard output.");
  const template = flags.out ?? join(flags.outDir ?? ".", isPage ? "{row}.pdf" : `{row}_{cell}.${format}`);
  const { readRows } = await import("./batch-rows.js");
  const { rows, typed } = await readRows(flags.each!, flags);
  const columns = [...new Set(rows.flatMap(Object.keys))];
  const { served, options } = await prepare(notebook, cells, flags, { inputs: columns });

  const { outline, main } = served.plan.opened;
  const inputs = columns.filter((column) => {
    try {
      return (
        Boolean(main.opaque && !fieldsIn(template).includes(column)) || (outline.checkInput(column), true)
      );
    } catch (error) {
      if (!fieldsIn(template).includes(column))
        warn(`The column "${column}" is not used. ${messageOf(error)}`);
      return false;
    }
  });
  if (inputs.length === 0 && rows.length > 0)
    throw new NotebookError(
      "bad-input",
      `No column of ${flags.each} is a cell of the notebook, so every row would give the same.`,
    );
  const all = inShard(
    jobsFor({ rows, typed, inputs }, isPage ? [undefined] : options.cells, template),
    flags.shard ?? [1, 1],
  );
  const jobs = flags.resume ? all.filter((job) => !isDone(job)) : all;

  const isUnseen = flags.headless !== false && !isPicture(format);
  let failed = 0;
  const step = progressBar(jobs.length, flags.quiet);
  if (jobs.length > 0) {
    await runBatch(jobs, {
      format,
      quality: flags.quality,
      concurrency: flags.concurrency ?? Math.min(8, availableParallelism()),
      chrome,
      openChrome: () => Chrome.open(browserOf(flags), true),
      openSession: (page) => Session.open(page, served, { ...options, isDeferred: true, isUnseen }),
      onRow({ number, outputs }, error) {
        if (error) tell(`Row ${number} (${outputs[0]!.path}) failed: ${(failed++, messageOf(error))}.`);
        else if (flags.verbose) tell(`Saved ${outputs.map(({ path }) => path).join(", ")}`);
        step();
      },
    });
  }
  const summary = `Rendered ${jobs.length - failed} of ${all.length} rows${all.length > jobs.length ? `, and skipped ${all.length - jobs.length} that were done` : ""}.`;
  if (failed > 0)
    throw new NotebookError("cell", `${summary} ${failed} failed. To try those again, add --resume.`);
  if (!flags.quiet) tell(summary);
}
