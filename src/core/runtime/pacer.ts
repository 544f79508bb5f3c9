const BURST = 100;

/**
 * Says when to compute: in a microtask, unless that has gone on for long without the page getting a turn. A
 * listener that answers every value with a new input would otherwise freeze the tab.
 */
export class Pacer {
  #count = 0;
  #turn = Promise.resolve();

  next(): Promise<void> {
    // Asked for halfway, so that changes which are spread over many tasks never wait for it.
    if (++this.#count === BURST) this.#turn = nextTask().then(() => void (this.#count = 0));
    return this.#count > 2 * BURST ? this.#turn : Promise.resolve();
  }
}

/** Unlike a timer, a message is not held back in a background tab. */
export function nextTask(): Promise<void> {
  return new Promise((resolve) => {
    if (!globalThis.MessageChannel) return void setTimeout(resolve);
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => {
      port1.close();
      resolve();
    };
    port2.postMessage(null);
  });
}
