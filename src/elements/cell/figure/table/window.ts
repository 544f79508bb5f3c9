// Which rows of a long table are in the page, and how much room stands for the others.

export interface RowWindow {
  start: number;
  end: number;
  /** In pixels. */
  above: number;
  below: number;
}

/** A table with no more is in the page whole, where it can be searched and printed. */
export const WHOLE = 200;

/** Beyond each end of the box, for a scroll that is ahead of the script. */
const SPARE = 20;

/** Firefox lays out nothing taller than about twice this. A longer table scrolls more than a pixel for each pixel. */
const TALLEST = 8e6;

export function windowOf(count: number, rowHeight: number, { scrollTop, clientHeight }: Element): RowWindow {
  if (count <= WHOLE) return { start: 0, end: count, above: 0, below: 0 };
  const height = Math.min(count * rowHeight, TALLEST);
  const range = Math.max(1, height - clientHeight);
  const skipped = Math.min(1, scrollTop / range) * (count * rowHeight - height);
  const size = Math.min(WHOLE, Math.ceil(clientHeight / rowHeight) + 2 * SPARE);
  const first = Math.floor((scrollTop + skipped) / rowHeight);
  const start = Math.max(0, Math.min(first - SPARE, count - size));
  const above = Math.max(0, Math.min(start * rowHeight - skipped, height - size * rowHeight));
  return { start, end: start + size, above, below: height - size * rowHeight - above };
}
