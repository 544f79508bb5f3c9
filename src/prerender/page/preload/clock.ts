// The page's dates, timers and frames. They follow real time unless they are held, and can be moved ahead of it.

import { nextTask } from "../../../core/runtime/pacer.js";
import { real } from "./real-time.js";

export const FRAME = 1000 / 60;

interface Timer {
  due: number;
  run(): void;
  /** The real timer that runs it, unless the clock is moved past it first. */
  alarm?: number;
}

export class Clock {
  readonly #timers = new Map<number, Timer>();
  readonly #callbacks = new Map<number, FrameRequestCallback>();
  #lastId = 0;
  #skipped = 0;
  /** The part of what was skipped that dates do not count. */
  #forgotten = 0;
  /** While it is held, the date that it started from. */
  #start: number | undefined;
  #hasAskedForFrame = false;

  /** Takes the place of the page's own. */
  constructor() {
    const date = (): number => Math.floor((this.#start ?? real.Date.now()) + this.#skipped - this.#forgotten);
    const clear = (id: unknown): void => this.#clear(Number(id));
    const OwnDate = new Proxy(Date, {
      construct: (target, args, made): object =>
        Reflect.construct(target, args.length > 0 ? args : [date()], made) as object,
      apply: () => String(new real.Date(date())),
      get: (target, key): unknown => (key === "now" ? date : Reflect.get(target, key)),
    });
    Date.prototype.constructor = OwnDate;
    performance.now = () => this.now;
    Object.assign(globalThis, {
      Date: OwnDate,
      setTimeout: (handler: unknown, delay: unknown, ...args: unknown[]) =>
        this.#set(handler, delay, args, false),
      setInterval: (handler: unknown, delay: unknown, ...args: unknown[]) =>
        this.#set(handler, delay, args, true),
      requestIdleCallback: (handler: unknown) =>
        this.#set(handler, 1, [{ didTimeout: false, timeRemaining: () => 50 }], false),
      clearTimeout: clear,
      clearInterval: clear,
      cancelIdleCallback: clear,
      requestAnimationFrame: (callback: FrameRequestCallback) => this.#requestFrame(callback),
      cancelAnimationFrame: (id: number) => void this.#callbacks.delete(id),
    });
  }

  /** From here on it moves only when told to. Call it before the page's scripts run. */
  hold(date: number): void {
    this.#start = date;
  }

  get isHeld(): boolean {
    return this.#start !== undefined;
  }

  /** What `performance.now()` gives. */
  get now(): number {
    return (this.isHeld ? 0 : real.now()) + this.#skipped;
  }

  get wantsFrame(): boolean {
    return this.#callbacks.size > 0;
  }

  /** When the first timer is due. Infinity without one. */
  get nextTimer(): number {
    let first = Infinity;
    for (const { due } of this.#timers.values()) first = Math.min(first, due);
    return first;
  }

  /** Runs each timer that is due by that time, and then a frame. */
  async moveTo(time: number): Promise<void> {
    for (let due; (due = this.nextTimer) <= time;) {
      this.#skipTo(Math.min(Math.ceil(due), time));
      const now = Math.max(this.now, due);
      const ripe = [...this.#timers].filter(([, timer]) => timer.due <= now);
      for (const [id, timer] of ripe.sort(([, a], [, b]) => a.due - b.due))
        if (this.#timers.has(id)) timer.run();
      // Promises come in between, or a chain of short delays would take a frame each.
      await nextTask();
    }
    this.#skipTo(time);
    this.#runFrame();
  }

  /** Call when it has been moved, since the timers that are left are then due sooner. */
  resume(): void {
    for (const timer of this.#timers.values()) this.#setAlarm(timer, timer.due - this.now);
  }

  /** Puts the date back to where it would be had nothing been skipped. */
  resetDate(): void {
    this.#forgotten = this.#skipped;
  }

  #skipTo(time: number): void {
    this.#skipped += Math.max(0, time - this.now);
  }

  #set(handler: unknown, given: unknown, args: unknown[], repeats: boolean): number {
    const [id, delay] = [++this.#lastId, Math.max(0, Number(given) | 0)];
    const schedule = (): void => {
      // Never at once, or a timer that sets itself again would keep time from moving.
      timer.due = this.now + Math.max(1, delay);
      this.#setAlarm(timer, delay);
    };
    const timer: Timer = {
      due: 0,
      run: () => {
        if (repeats) schedule();
        else this.#clear(id);
        reporting(() =>
          typeof handler === "function" ? Reflect.apply(handler, window, args) : window.eval(String(handler)),
        );
      },
    };
    this.#timers.set(id, timer);
    schedule();
    return id;
  }

  #setAlarm(timer: Timer, delay: number): void {
    real.clearTimeout(timer.alarm);
    if (!this.isHeld) timer.alarm = real.setTimeout(() => timer.run(), Math.ceil(delay));
  }

  #clear(id: number): void {
    real.clearTimeout(this.#timers.get(id)?.alarm);
    this.#timers.delete(id);
  }

  #requestFrame(callback: FrameRequestCallback): number {
    if (!this.isHeld && !this.#hasAskedForFrame) {
      this.#hasAskedForFrame = true;
      real.requestAnimationFrame(() => {
        this.#hasAskedForFrame = false;
        this.#runFrame();
      });
    }
    this.#callbacks.set(++this.#lastId, callback);
    return this.#lastId;
  }

  #runFrame(): void {
    const { now } = this;
    for (const [id, callback] of [...this.#callbacks])
      if (this.#callbacks.delete(id)) reporting(() => callback(now));
  }
}

function reporting(work: () => unknown): void {
  try {
    work();
  } catch (error) {
    reportError(error);
  }
}
