// Waits until cells have stopped changing, by moving the clock ahead to whatever is due next.

import type { Activity } from "./activity.js";
import { finishAnimations, seekEndless } from "./animations.js";
import { Changes } from "./changes.js";
import { type Clock, FRAME } from "./clock.js";
import { loaded } from "./loaded.js";
import { drawnFrame, real, within } from "./real-time.js";
import { isBusy, isPending, labelOf, outputOf } from "./shown-cells.js";

/** How far the clock is moved at most, in milliseconds. */
const LIMIT = 30_000;
/** A number of frames that nothing is likely to repeat in. */
const BETWEEN_LOOKS = 23 * FRAME;
/** After so many that change nothing, frames are taken to be for something else. A force layout that draws only at its end needs 300. */
const IDLE_FRAMES = 600;
/** Of a call's time-out, the part that may go on waiting. */
const SHARE = 1 / 4;

export interface Wait {
  cells: Element[];
  /** Resolves when the cells have their values. */
  ready(): Promise<unknown>;
  /** In real milliseconds. */
  timeout: number;
}

export class Stillness {
  readonly #clock: Clock;
  readonly #activity: Activity;

  constructor(clock: Clock, activity: Activity) {
    this.#clock = clock;
    this.#activity = activity;
  }

  /** Resolves with a warning for each cell that has not stopped. */
  async wait(wait: Wait): Promise<string[]> {
    const { cells, timeout } = wait;
    const end = real.now() + timeout;
    if (!(await this.#hasValues(wait)))
      return cells.filter(isPending).map((cell) => warningFor(cell, "was still running", LATER));
    const deadline = real.now() + (end - real.now()) * SHARE;
    this.#activity.expectsProgress = true;
    try {
      return await this.#play(wait, deadline);
    } finally {
      this.#activity.expectsProgress = false;
      this.#clock.resume();
    }
  }

  /** False for a cell that displays and then animates in a loop of its own, and so never has a value. */
  async #hasValues(wait: Wait): Promise<boolean> {
    const values = wait.ready();
    while (!(await within(wait.timeout * SHARE, values))) {
      const isAnimating = this.#clock.wantsFrame || this.#clock.nextTimer < this.#clock.now + 1000;
      if (isAnimating && this.#activity.isIdle && wait.cells.some(isPending) && !wait.cells.some(isBusy))
        return false;
    }
    return true;
  }

  async #play(wait: Wait, deadline: number): Promise<string[]> {
    const clock = this.#clock;
    const cells = wait.cells.filter(outputOf);
    const outputs = cells.map((cell) => outputOf(cell)!);
    const changes = outputs.map((output) => new Changes(output));
    // However busy the machine, what is done at once is in time.
    const inTime = (work: Promise<unknown>): Promise<boolean> =>
      within(Math.max(1000, deadline - real.now()), work);
    let [elapsed, nextLook, idleFrames] = [0, BETWEEN_LOOKS, 0];

    const untilDue = (): number => {
      const timer = Math.max(0, clock.nextTimer - clock.now);
      return clock.wantsFrame && idleFrames < IDLE_FRAMES ? FRAME : Math.max(FRAME, timer);
    };
    const look = (): void => {
      if (changes.filter((each) => each.look(elapsed)).length > 0) idleFrames = 0;
    };
    /** Returns whether there were any. Their listeners, which may start more, hear of it in a real frame. */
    const finish = async (): Promise<boolean> => {
      const skipped = finishAnimations(outputs);
      if (skipped === undefined) return false;
      elapsed += Math.min(Math.max(FRAME, skipped), BETWEEN_LOOKS);
      await drawnFrame();
      return true;
    };

    for (;;) {
      if (!(await inTime(this.#activity.idle()))) break;
      const step = untilDue();
      if (elapsed + step <= LIMIT) {
        if (elapsed > BETWEEN_LOOKS && real.now() > deadline) break;
        if (elapsed + step >= nextLook) {
          look();
          await finish();
          nextLook = elapsed + BETWEEN_LOOKS;
        }
        await clock.moveTo(clock.now + step);
        elapsed += step;
        idleFrames++;
        continue;
      }
      await wait.ready();
      if (!(await inTime(Promise.all(outputs.map(loaded))))) break;
      const hasFinished = await finish();
      const hasMore = hasFinished || !this.#activity.isIdle || elapsed + untilDue() <= LIMIT;
      if (hasMore && real.now() > deadline + 1000) break;
      if (hasMore && elapsed < LIMIT) continue;

      const isChained = hasFinished && finishAnimations(outputs) !== undefined;
      const isScheduled = clock.wantsFrame || clock.nextTimer < Infinity;
      if (isScheduled && nextLook > BETWEEN_LOOKS) look();
      return cells
        .filter(
          (_, i) =>
            seekEndless(outputs[i]!, LIMIT) || isChained || (isScheduled && changes[i]!.goesOnAt(LIMIT)),
        )
        .map((cell) => warningFor(cell, `was still changing after ${LIMIT / 1000} s`, MOMENT));
    }
    await wait.ready();
    const what = this.#activity.isIdle ? "was still changing" : "was still loading something";
    return cells.map((cell) => warningFor(cell, `${what} when the time to wait ran out`, LATER));
  }
}

const MOMENT = "Choose the moment with --at";
const LATER = `${MOMENT}, or allow more time with --timeout`;

const warningFor = (cell: Element, what: string, advice: string): string =>
  `"${labelOf(cell)}" ${what}, and was taken as it was then. ${advice}.`;
