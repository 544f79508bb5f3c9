/** Paces generators by animation frames. */
export class Frames {
  /** Whether the code that is running is a generator's, taking its next step. */
  isPulling = false;

  #pulls: (() => void)[] = [];
  #isPaused = false;
  #isStopped = false;

  /** Calls `pull` when generators next take a step. */
  readonly request = (pull: () => void): void => {
    if (this.#pulls.push(pull) === 1) this.#requestFrame();
  };

  /** While paused, generators are not asked for their next value. */
  set paused(paused: boolean) {
    if (this.#isPaused && !paused && this.#pulls.length > 0) this.#requestFrame();
    this.#isPaused = paused;
  }

  stop(): void {
    this.#isStopped = true;
    this.#pulls = [];
  }

  #requestFrame(): void {
    (globalThis.requestAnimationFrame ?? ((next) => setTimeout(next, 16)))(() => {
      if (this.#isPaused || this.#isStopped) return;
      this.isPulling = true;
      for (const pull of this.#pulls.splice(0)) pull();
      this.isPulling = false;
    });
  }
}
