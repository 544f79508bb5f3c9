// Moves a held clock frame by frame, so that every run gives the same picture of a moment.

import { nextTask } from "../../../core/runtime/pacer.js";
import type { Activity } from "./activity.js";
import { HeldAnimations } from "./animations.js";
import { type Clock, FRAME } from "./clock.js";
import { sleep } from "./real-time.js";

/** How long, in real milliseconds, cells may be pending with nothing loading before they are taken to be waiting for the clock. */
const PATIENCE = 250;

export class Stepper {
  /** Gives the cells that are computing. */
  pending: () => unknown[] = () => [];
  onFrame: ((frame: number) => void) | undefined;

  readonly #clock: Clock;
  readonly #activity: Activity;
  readonly #animations = new HeldAnimations();
  #frame = 0;
  /** The frame at which the cells were first ready. */
  #origin: number | undefined;
  /** The cells that have turned out to wait for the clock. */
  readonly #timed = new Set<unknown>();

  constructor(clock: Clock, activity: Activity) {
    this.#clock = clock;
    this.#activity = activity;
  }

  /** Time counts from the first frame at which the page `isReady`. */
  async advance(time: number, isReady: () => boolean): Promise<void> {
    await this.until(() => this.#origin !== undefined || isReady());
    const origin = (this.#origin ??= this.#frame);
    while ((this.#frame + 0.5 - origin) * FRAME < time) await this.#step();
  }

  async until(isDone: () => boolean): Promise<void> {
    await this.#quiet();
    while (!isDone()) await this.#step();
  }

  /** Time is to count afresh. */
  restart(): void {
    this.#origin = undefined;
  }

  async #step(): Promise<void> {
    this.#frame++;
    this.onFrame?.(this.#frame);
    await this.#clock.moveTo(Math.round(this.#frame * FRAME));
    await this.#quiet();
  }

  /** Lets all happen that can without the clock, and then puts animations where the clock is. */
  async #quiet(): Promise<void> {
    for (let idle = 0, seen = ""; idle < PATIENCE;) {
      if (!this.#activity.isIdle) idle = 0;
      await nextTask();
      await this.#activity.idle();
      const pending = this.pending();
      if (pending.every((cell) => this.#timed.has(cell))) break;
      idle = seen === String(pending) ? idle + 5 : 0;
      seen = String(pending);
      await sleep(5);
      if (idle >= PATIENCE) for (const cell of pending) this.#timed.add(cell);
    }
    this.#animations.seek(this.#frame * FRAME);
  }
}
