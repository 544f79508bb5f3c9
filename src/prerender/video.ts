// Frames to a video, through the user's ffmpeg.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { NotebookError } from "../shared/error.js";
import type { Content } from "../store/write.js";
import { findProgram, onPath } from "./find-browser.js";
import type { VideoFormat } from "./formats.js";

/** Players want this layout of colours, and it wants an even size. Left to itself, ffmpeg converts as BT.601 and does not say so. */
const MP4_FILTERS = [
  "pad=ceil(iw/2)*2:ceil(ih/2)*2:color=white",
  "scale=out_color_matrix=bt709:out_range=tv:flags=accurate_rnd+full_chroma_int",
  "format=yuv420p",
  // Newer versions take the tags from the frames, and older ones from the options.
  "setparams=color_primaries=bt709:color_trc=bt709:colorspace=bt709",
];
const BT_709 = ["-colorspace", "-color_primaries", "-color_trc"].flatMap((tag) => [tag, "bt709"]);

const ENCODING: Record<VideoFormat, string[]> = {
  mp4: ["-vf", MP4_FILTERS.join(","), ...BT_709, "-color_range", "tv", "-movflags", "+faststart"],
  gif: ["-vf", "split[a][b];[a]palettegen[p];[b][p]paletteuse"],
};

export function findFfmpeg(): string {
  const found = findProgram("FFMPEG_PATH", onPath("ffmpeg"));
  if (found) return found;
  throw new NotebookError(
    "setup",
    "A video needs ffmpeg on the PATH. Install it, or write frames with --format png.",
  );
}

export interface Video {
  add(png: Content): Promise<void>;
  finish(): Promise<Uint8Array>;
  /** Call in any case. */
  discard(): void;
}

export function startVideo(format: VideoFormat, fps: number): Video {
  const folder = mkdtempSync(join(tmpdir(), "nb-embed-"));
  const file = join(folder, `video.${format}`);
  // The first frame sets the size, and one of another size is scaled to it.
  const input = [
    "-loglevel",
    "error",
    "-reinit_filter",
    format === "gif" ? "0" : "1",
    "-f",
    "image2pipe",
    "-framerate",
    String(fps),
    "-i",
    "-",
  ];
  const child = spawn(findFfmpeg(), [...input, ...ENCODING[format], "-fflags", "+bitexact", file], {
    stdio: ["pipe", "ignore", "pipe"],
  });
  const ended = Promise.all([once(child, "close"), text(child.stderr)]).then(([[code], log]) => {
    if (code !== 0) throw new NotebookError("setup", `ffmpeg failed: ${log.trim().split("\n").at(-1)}`);
  });
  ended.catch(() => {});
  // Its exit says more than a broken pipe does.
  child.stdin.on("error", () => {});

  function discard(): void {
    process.off("exit", discard);
    child.kill("SIGKILL");
    rmSync(folder, { recursive: true, force: true });
  }
  process.on("exit", discard);
  return {
    add: (png) =>
      new Promise((resolve) => child.stdin.write(png, (error) => resolve(error ? ended : undefined))),
    finish: async () => (child.stdin.end(), await ended, readFile(file)),
    discard,
  };
}
