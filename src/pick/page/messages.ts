// What the picker and its preview, which is a page of its own, tell each other.

/** Where both find the notebook, which the command has built. */
export const SERVED = "./notebook/index.js";

export interface ToPreview {
  /** Absent if only the colours change. */
  markup?: string;
  isDark: boolean;
}

/** A moved control has no `text` if no attribute could hold its value. */
export type ToPicker = { type: "ready" } | { type: "moved"; name: string; text: string | undefined };
