// The arguments of `render`, `animate`, `benchmark` and `open`.

import { type Command, InvalidArgumentError } from "commander";
import { parseDate } from "../../data/text.js";
import { ANIMATION_FORMATS, FORMATS, GIF_FPS } from "../../prerender/formats.js";
import { renderCommand, withMoment, withRendering } from "./browser.js";
import { integer, lazily, positive, withExamples } from "./options.js";

export function addRenderCommand(program: Command): void {
  const command = withMoment(
    renderCommand(
      program,
      "render",
      "save cells as SVG, images, PDF, HTML or data",
      "the cells to save, each as <cell>.<format>; none for a PDF of the whole notebook",
    ),
  )
    .option("-f, --format [format]", `${FORMATS.join(", ")} (default: that of --out, else svg)`)
    .option(
      "-o, --out [file]",
      "the file for one cell; - for standard output; with --each, a pattern such as maps/{name}.png",
    )
    .option("--out-dir <dir>", "the folder to write into (default: the current one)")
    .option("--quality <percent>", "for jpeg and webp", integer(0, 100))
    .optionsGroup("Batches:")
    .option("--each <file>", "render once for each row of a CSV, JSON or NDJSON file of inputs")
    .option(
      "--concurrency <pages>",
      "how many rows to render at once (default: the number of cores, up to 8)",
      integer(1),
    )
    .option("--resume", "skip the rows whose files are there")
    .option("--shard <i/n>", "render every nth row; i may count from 0 or from 1", shardOf)
    .optionsGroup("Options:")
    .action(lazily(async () => (await import("../render.js")).runRender));
  withExamples(
    withRendering(command),
    "render ./sales chart --out chart.png --scale 2 --input year=2024",
    "render report.html --out report.pdf",
    'render ./map chart --each counties.csv --out "maps/{name}.png" --resume',
  );
}

function shardOf(text: string): [number, number] {
  const [index, count] = /^(\d+)\/(\d+)$/.exec(text)?.slice(1).map(Number) ?? [];
  if (!count || index! > count) throw new InvalidArgumentError("Write it like 2/5.");
  return [index!, count];
}

export function addAnimateCommand(program: Command): void {
  const command = withMoment(
    renderCommand(
      program,
      "animate",
      "save frames or a video, by stepping an input or a virtual clock",
      "the cells to save, each frame as <number>_<cell>.<format>",
    ),
  )
    .option("-f, --format <format>", `${ANIMATION_FORMATS.join(", ")} (default: that of --out, else png)`)
    .option(
      "-o, --out <file>",
      "the video of one cell, as .mp4 or .gif; - for standard output. It needs ffmpeg",
    )
    .option("--out-dir <dir>", "the folder to write into (default: the current one)")
    .option("--fps <number>", `frames a second; for a GIF, at most ${GIF_FPS}`, positive, 30)
    .optionsGroup("Stepping an input:")
    .option("--iter <cell:list>", "give a cell each item of another in turn", iterOf)
    .option("--iter-index", "give it each item's index")
    .option("--iter-waitfor <cells...>", "also run these cells, and wait for them before each frame")
    .option("--clock", "also step the virtual clock, by one frame for each item")
    .optionsGroup("Stepping the clock:")
    .option("--duration <seconds>", "how much virtual time to record", positive)
    .option("--frames <count>", "or how many frames", integer(1))
    .option("--seed <number>", "for Math.random", integer(0), 1)
    .option("--now <date>", "the time at the start (default: 2020-01-01)", dateOf)
    .optionsGroup("Options:")
    .action(lazily(async () => (await import("../animate.js")).runAnimate));
  withExamples(
    withRendering(command),
    "animate ./race chart --iter year:years --out-dir frames",
    "animate ./waves canvas --duration 4 --fps 25 --out waves.mp4",
  );
}

function iterOf(text: string): [string, string] {
  const [, cell, list] = /^([^:]+):(.+)$/.exec(text) ?? [];
  if (!cell || !list) throw new InvalidArgumentError("Write it as cell:list, such as year:years.");
  return [cell, list];
}

function dateOf(text: string): number {
  const date = parseDate(text);
  if (!date) throw new InvalidArgumentError("Write it like 2024-01-31 or 2024-01-31T12:00Z.");
  return +date;
}

export function addInspectCommands(program: Command): void {
  const benchmark = renderCommand(
    program,
    "benchmark",
    "time every cell, apart from its waiting",
    "the cells that the critical path leads to (default: the last to finish)",
  )
    .option("-o, --out [file]", "the report; - for standard output (default: report.<format>)")
    .option("-f, --format [format]", "html or json (default: that of --out, else html)")
    .action(lazily(async () => (await import("../inspect.js")).runBenchmark));
  withExamples(
    withRendering(benchmark),
    "benchmark ./sales chart",
    "benchmark report.html --format json --out -",
  );

  const open = renderCommand(
    program,
    "open",
    "load a notebook in a browser, print that browser's address, and keep it open",
    "the cells to show (default: the whole notebook)",
  ).action(lazily(async () => (await import("../inspect.js")).runOpen));
  withExamples(withRendering(open), "open ./sales chart --no-headless");
}
