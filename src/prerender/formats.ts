// The kinds of file that cells are saved as.

export const IMAGE_FORMATS = ["png", "jpeg", "webp"] as const;
export const FORMATS = ["svg", ...IMAGE_FORMATS, "pdf", "html", "text", "txt", "json", "csv"] as const;
export type Format = (typeof FORMATS)[number];

export const VIDEO_FORMATS = ["mp4", "gif"] as const;
export type VideoFormat = (typeof VIDEO_FORMATS)[number];
export const ANIMATION_FORMATS = [...IMAGE_FORMATS, "svg", ...VIDEO_FORMATS] as const;

/** Browsers show a frame that is shorter than two hundredths of a second for a tenth. */
export const GIF_FPS = 50;
