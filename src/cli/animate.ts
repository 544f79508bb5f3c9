// `animate`

import { join } from "node:path";
import { type Command, InvalidArgumentError } from "commander";
import { parseDate } from "../data/text.js";
import { IMAGE_FORMATS, capture, imageOf } from "../prerender/capture.js";
import { safePart } from "../prerender/file-names.js";
import { writeOut } from "../prerender/streams.js";
import { GIF_FPS, VIDEO_FORMATS, type Video, findFfmpeg, startVideo } from "../prerender/video.js";
import { integer, positive, withExamples } from "./options.js";
import {
  type RenderFlags,
  formatOf,
  inBrowser,
  prepare,
  renderCommand,
  usageError,
  withMoment,
  withRendering,
} from "./rendering.js";
import { progressBar, tell, warn } from "./terminal.js";

const FORMATS = [...IMAGE_FORMATS, "svg", ...VIDEO_FORMATS] as const;

interface Flags extends RenderFlags {
  iter?: [cell: string, list: string];
  iterWaitfor?: string[];
  iterIndex?: boolean;
  duration?: number;
  frames?: number;
  clock?: boolean;
  fps: number;
  seed: number;
  now?: number;
  format?: string;
  out?: string;
  outDir?: string;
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
    .option("-f, --format <format>", `${FORMATS.join(", ")} (default: that of --out, else png)`)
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
    .action(run);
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

async function run(notebook: string, cells: string[], flags: Flags): Promise<void> {
  const { iter, iterWaitfor = [], duration, seed, now = Date.UTC(2020, 0), out, outDir = "." } = flags;
  const format = formatOf(flags, FORMATS, "png");
  const video = VIDEO_FORMATS.find((each) => each === format);
  const fps = video === "gif" ? Math.min(flags.fps, GIF_FPS) : flags.fps;
  const limit = flags.frames ?? (duration && Math.max(1, Math.round(duration * fps)));
  if (cells.length === 0) throw usageError('Name the cells to save. "nb-embed cells" lists them.');
  if (!iter && !limit) throw usageError("Say what to step: --iter, --duration or --frames.");
  if (out && (!video || cells.length > 1 || flags.outDir))
    throw usageError("--out is for the video of one cell. For frames, use --out-dir.");
  if (video) findFfmpeg();
  if (fps < flags.fps)
    warn(
      `The GIF has ${fps} frames a second, and not ${flags.fps}: browsers play a faster one slowly. For more, write an MP4.`,
    );

  const clock = !iter || flags.clock ? { now, seed } : undefined;
  const prepared = prepare(notebook, [...cells, ...iterWaitfor], flags, {
    inputs: iter,
  });
  const checked = prepared.then(({ served, options }) => {
    const { outline, main } = served.plan.opened;
    for (const name of main.opaque ? [] : (iter ?? [])) outline.checkInput(name);
    return { served, options: clock ? { ...options, clock, at: undefined } : options };
  });
  await inBrowser(flags, checked, async (session, { options }) => {
    const [saved, awaited] = [options.cells.slice(0, cells.length), options.cells.slice(cells.length)];
    const count = Math.min(iter ? await session.call("items", iter[1]) : Infinity, limit || Infinity);
    const step = progressBar(count, flags.quiet);
    const videos: Video[] = video && count > 0 ? saved.map(() => startVideo(video, fps)) : [];
    try {
      for (let frame = 0; frame < count; frame++) {
        if (iter) await session.call("item", iter[0], frame, Boolean(flags.iterIndex));
        if (clock) await session.call("advance", ((flags.at ?? 0) + frame / fps) * 1000);
        for (const cell of clock ? [] : awaited) await session.call("waitFor", cell, "fulfilled");
        for (const [i, cell] of saved.entries()) {
          const content = await (video
            ? imageOf(session, cell, { type: "png", isOpaque: true })
            : capture(session, cell, format as "png"));
          const path = join(
            outDir,
            `${String(frame).padStart(String(count - 1).length, "0")}_${safePart(cell)}.${format}`,
          );
          await (video ? videos[i]!.add(content) : writeOut(path, content));
          if (flags.verbose && !video) tell(`Saved ${path}`);
        }
        step();
      }
      for (const [i, each] of videos.entries())
        await writeOut(out ?? join(outDir, `${safePart(saved[i])}.${format}`), await each.finish());
    } finally {
      for (const each of videos) each.discard();
    }
  });
}
