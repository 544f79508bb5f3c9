// The browser's own time, taken before the clock replaces it.

export const real = {
  Date,
  now: performance.now.bind(performance),
  setTimeout: window.setTimeout.bind(window),
  clearTimeout: window.clearTimeout.bind(window),
  requestAnimationFrame: requestAnimationFrame.bind(window),
};

export const sleep = (time: number): Promise<void> =>
  new Promise((resolve) => real.setTimeout(resolve, time));

/** Whether the work was done within so many milliseconds. */
export function within(time: number, work: Promise<unknown>): Promise<boolean> {
  return new Promise((resolve, reject) => {
    const timer = real.setTimeout(resolve, Math.min(time, 2 ** 31 - 1), false);
    work.then(() => resolve(true), reject).finally(() => real.clearTimeout(timer));
  });
}

/** Resolves once the browser has drawn a frame, and so sent the events that it keeps for one. A hidden tab draws none. */
export const drawnFrame = (): Promise<unknown> =>
  within(1000, new Promise((resolve) => real.requestAnimationFrame(() => real.setTimeout(resolve))));
