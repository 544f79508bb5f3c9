// `animate`

import { join } from "node:path";
import { capture, imageOf } from "../prerender/capture.js";
import { safePart } from "../prerender/file-names.js";
import { ANIMATION_FORMATS, GIF_FPS, VIDEO_FORMATS } from "../prerender/formats.js";
import { writeOut } from "../prerender/streams.js";
import { type Video, findFfmpeg, startVideo } from "../prerender/video.js";
import { type RenderFlags, formatOf, usageError } from "./render-flags.js";
import { inBrowser, prepare } from "./rendering.js";
import { progressBar, tell, warn } from "./terminal.js";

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

export async function runAnimate(notebook: string, cells: string[], flags: Flags): Promise<void> {
  const { iter, iterWaitfor = [], duration, seed, now = Date.UTC(2020, 0), out, outDir = "." } = flags;
  const format = formatOf(flags, ANIMATION_FORMATS, "png");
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
