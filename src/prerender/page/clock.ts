// Runs in the page: time that moves only when told to, and chance that repeats.

import { install } from "@sinonjs/fake-timers";
import type { LiveNotebook } from "../../core/notebook.js";
import { nameOf } from "../../core/runtime/internals.js";
import { nextTask } from "../../core/runtime/pacer.js";
import { traceRuns } from "../../core/runtime/trace.js";

export interface ClockOptions {
  /** What `Date.now()` is at the start. */
  now: number;
  seed: number;
}

const FRAME = 1000 / 60;
/** How long, in real milliseconds, cells may be pending with nothing loading before they are taken to be waiting for the clock. */
const PATIENCE = 250;

const sleep = (
  (real) => (time: number) =>
    new Promise((resolve) => real(resolve, time))
)(setTimeout);

export class Clock {
  /** How many requests are under way. Node keeps this, since a page cannot see those for scripts. */
  loading = 0;

  readonly #timers: ReturnType<typeof install>;
  readonly #seed: number;
  readonly #callbacks = new Map<number, FrameRequestCallback>();
  /** When each CSS or SVG animation was first seen. */
  readonly #starts = new WeakMap<object, number>();
  #notebook!: LiveNotebook;
  #random = 0;
  #frame = 0;
  /** The frame at which the shown cells were first ready. */
  #origin: number | undefined;
  /** The cells that have turned out to wait for the clock. */
  readonly #timed = new Set<unknown>();

  constructor({ now, seed }: ClockOptions) {
    this.#seed = this.#random = seed;
    this.#timers = install({
      now,
      toFake: [
        "Date",
        "performance",
        "setTimeout",
        "clearTimeout",
        "setInterval",
        "clearInterval",
        "requestIdleCallback",
        "cancelIdleCallback",
      ],
    });
    let id = 0;
    // The library's own frames are 16 ms long, which would drift from a video's.
    globalThis.requestAnimationFrame = (callback) => (this.#callbacks.set(++id, callback), id);
    globalThis.cancelAnimationFrame = (each) => void this.#callbacks.delete(each);
    Math.random = () => this.#next();
  }

  /** Cells start in the order that their files arrive, so each run gets numbers of its own. */
  attach(notebook: LiveNotebook): void {
    this.#notebook = notebook;
    const runs = new WeakMap<object, number>();
    const sample = notebook.variableOf(notebook.graph()[0]?.index ?? NaN);
    if (!sample) return;
    traceRuns(sample, {
      pending() {},
      settled() {},
      around: (variable, run) => {
        runs.set(variable, (runs.get(variable) ?? 0) + 1);
        this.#random = [...`${notebook.labelOf(variable) ?? nameOf(variable)} ${runs.get(variable)}`].reduce(
          (hash, letter) => Math.imul(hash ^ letter.charCodeAt(0), 16777619),
          this.#seed,
        );
        return run();
      },
    });
  }

  /** Time counts from the first frame at which the page `isReady`. */
  async advance(time: number, isReady: () => boolean): Promise<void> {
    await this.#quiet();
    while (this.#origin === undefined) {
      if (isReady()) this.#origin = this.#frame;
      else await this.#step();
    }
    while ((this.#frame + 0.5 - this.#origin) * FRAME < time) await this.#step();
  }

  async #step(): Promise<void> {
    const due = Math.round(++this.#frame * FRAME) - Math.round((this.#frame - 1) * FRAME);
    this.#random = Math.imul(this.#seed ^ this.#frame, 0x9e3779b1);
    // One millisecond at a time, with promises in between, or a chain of short delays would take a frame each.
    for (let i = 0; i < due; i++) {
      const isBusy = this.#timers.countTimers() > 0;
      this.#timers.tick(1);
      if (isBusy) await nextTask();
    }
    const callbacks = [...this.#callbacks.keys()];
    for (const id of callbacks) {
      const callback = this.#callbacks.get(id);
      this.#callbacks.delete(id);
      try {
        callback?.(performance.now());
      } catch (error) {
        reportError(error);
      }
    }
    await this.#quiet();
  }

  /** Lets all happen that can without the clock, and then puts animations where the clock is. */
  async #quiet(): Promise<void> {
    for (let idle = 0, seen = ""; idle < PATIENCE;) {
      await nextTask();
      await nextTask();
      const pending = this.#notebook.pendingCells();
      if (this.loading === 0 && pending.every((ref) => this.#timed.has(ref))) break;
      idle = this.loading > 0 || seen !== String(pending) ? 0 : idle + 5;
      seen = String(pending);
      await sleep(5);
      if (idle >= PATIENCE) for (const ref of pending) this.#timed.add(ref);
    }
    const elapsed = (thing: object): number => {
      if (!this.#starts.has(thing)) this.#starts.set(thing, this.#frame);
      return (this.#frame - this.#starts.get(thing)!) * FRAME;
    };
    for (const animation of document.getAnimations()) {
      const time = elapsed(animation) * animation.playbackRate;
      if (time >= Number(animation.effect?.getComputedTiming().endTime)) animation.finish();
      else Object.assign((animation.pause(), animation), { currentTime: time });
    }
    for (const svg of document.querySelectorAll<SVGSVGElement>(
      "svg:has(animate, animateTransform, animateMotion, set)",
    )) {
      svg.pauseAnimations();
      svg.setCurrentTime(elapsed(svg) / 1000);
    }
  }

  /** Mulberry32. */
  #next(): number {
    let t = (this.#random = (this.#random + 0x6d2b79f5) | 0);
    t = Math.imul(t ^ (t >>> 15), t | 1);
    t ^= t + Math.imul(t ^ (t >>> 7), t | 61);
    return ((t ^ (t >>> 14)) >>> 0) / 2 ** 32;
  }
}
