import { readWhole } from "../values/format.js";
import { Numbers } from "../values/numbers.js";
import type { Body } from "./body.js";

const SUMMED_COLUMNS = 50;
const ROWS_PER_STEP = 256;
/** A total of rounded figures may be off by this share. */
const ROUNDING = 0.002;

/** In how many columns a row has the sum of some others, in how many another number, and how many rows were added. */
export interface Sums {
  right: number;
  wrong: number;
  count: number;
}

interface Addends {
  from: number;
  to: number;
  skipped: Set<number>;
  isMean?: boolean;
  isRounded?: boolean;
}

export async function checkSums(body: Body, at: number, addends: Addends): Promise<Sums> {
  const sums = { right: 0, wrong: 0, count: 0 };
  for (let column = 0; column < Math.min(body.width, SUMMED_COLUMNS); column++) {
    const cell = body.grid.cell(body.rows[at]!, column);
    let count: number | undefined;
    // The file's convention is not known yet.
    for (const format of [new Numbers("."), new Numbers(",")]) {
      const total = count ? undefined : readWhole(format, cell);
      // Zeros add up anywhere.
      if (total) count = await countIfRight(body, column, format, total, addends);
    }
    if (count === undefined) continue;
    sums[count > 0 ? "right" : "wrong"]++;
    sums.count = Math.max(sums.count, count);
  }
  return sums;
}

/** How many numbers make the total, or 0 if they do not. */
async function countIfRight(
  { grid, rows, pace }: Body,
  column: number,
  format: Numbers,
  total: number,
  { from, to, skipped, isMean, isRounded }: Addends,
): Promise<number> {
  let [sum, size, count] = [0, 0, 0];
  await pace.through(to - from, ROWS_PER_STEP, (first, last) => {
    for (let at = from + first; at < from + last; at++) {
      const value = skipped.has(at) ? undefined : readWhole(format, grid.cell(rows[at]!, column));
      if (value === undefined) continue;
      sum += value;
      size += Math.abs(value);
      count++;
    }
    // Any table's last row is checked, and seldom is a total.
    return isMean || isRounded || size < 100 * Math.abs(total);
  });
  const tolerance = Math.abs(total) * (isMean ? 10 * ROUNDING : isRounded ? ROUNDING : 1e-9);
  return Math.abs((isMean ? sum / count : sum) - total) <= tolerance ? count : 0;
}
