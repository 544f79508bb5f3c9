/** Milliseconds of work between two turns of the page. */
const SLICE = 12;

/** Does long work in steps, between which the page can respond and the signal can stop it. */
export class Pace {
  readonly #signal: AbortSignal | undefined;
  #since = performance.now();

  constructor(signal?: AbortSignal) {
    this.#signal = signal;
  }

  /** Calls `step` for each range of `size` up to `count`, until it returns false. Gives whether it never did. */
  async through(
    count: number,
    size: number,
    step: (from: number, to: number) => boolean | void,
  ): Promise<boolean> {
    for (let from = 0; from < count; from += size) {
      if (performance.now() - this.#since > SLICE) {
        await nextTask();
        this.#since = performance.now();
      }
      this.#signal?.throwIfAborted();
      if (step(from, Math.min(from + size, count)) === false) return false;
    }
    return true;
  }
}

/** A timer would wait 4 ms each time, and a second in a background tab. */
function nextTask(): Promise<void> {
  return new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel();
    port1.addEventListener("message", () => (port1.close(), resolve()));
    port1.start();
    port2.postMessage(0);
  });
}
