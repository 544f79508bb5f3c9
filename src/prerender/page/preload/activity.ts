// What the browser is doing for the page, which moving the clock cannot hurry.

import { nextTask } from "../../../core/runtime/pacer.js";
import { drawnFrame, sleep, within } from "./real-time.js";

type Method<T> = (this: T, ...args: unknown[]) => unknown;

/** Tells `listener` of each call of a method, once that has returned. */
function afterCalls<T extends object>(
  owner: T,
  name: keyof T,
  listener: (result: unknown, self: T, args: unknown[]) => unknown,
): void {
  owner[name] = new Proxy(owner[name] as Method<T>, {
    apply(method, self: T, args): unknown {
      const result = method.apply(self, args);
      listener(result, self, args);
      return result;
    },
  }) as T[keyof T];
}

const firstOf = (target: EventTarget, ...types: string[]): Promise<unknown> =>
  new Promise((resolve) => types.forEach((type) => target.addEventListener(type, resolve, { once: true })));

/** A worker does not say when it has finished. These are the real milliseconds that it gets to answer, and to say more. */
const WORKER = { answer: 5000, silence: 500 };

export class Activity {
  /** Set once cells have their values. What a worker says after that is no answer that a cell awaits, and more may follow. */
  expectsProgress = false;

  readonly #underWay = new Set<Promise<unknown>>();
  #endRequests: (() => void) | undefined;

  constructor() {
    const track = (work: unknown): void => this.track(work as Promise<unknown>);
    for (const name of ["fetch", "createImageBitmap"] as const) afterCalls(window, name, track);
    for (const name of ["arrayBuffer", "blob", "json", "text"] as const)
      afterCalls(Response.prototype, name, track);
    for (const name of ["arrayBuffer", "text"] as const) afterCalls(Blob.prototype, name, track);
    afterCalls(ReadableStreamDefaultReader.prototype, "read", track);
    afterCalls(XMLHttpRequest.prototype, "send", (_, request) => {
      if (request.readyState !== request.DONE) track(firstOf(request, "loadend"));
    });
    // A chart that draws once it knows its size hears of that in a real frame. Our own elements' observers are not waited for.
    afterCalls(ResizeObserver.prototype, "observe", (_, __, [target]) => {
      const element = target as Element;
      const isInCell = element.parentElement?.closest(".nb-output");
      if (isInCell || !(element.isConnected || element.matches(".nb-output"))) track(drawnFrame());
    });
    this.#followImages();
    this.#followWorkers();
  }

  get isIdle(): boolean {
    return this.#underWay.size === 0;
  }

  track(work: Promise<unknown>): void {
    const end = (): unknown => this.#underWay.delete(ending);
    const ending: Promise<unknown> = work.then(end, end);
    this.#underWay.add(ending);
  }

  /** Node tells of this, later than the page knows of its own, since a page cannot see those for modules and styles. */
  set hasRequests(hasRequests: boolean) {
    this.#endRequests?.();
    if (hasRequests) this.track(new Promise<void>((resolve) => (this.#endRequests = resolve)));
  }

  /** Resolves once nothing is under way, and what waited for it has had its turn. */
  async idle(): Promise<void> {
    do {
      await Promise.all(this.#underWay);
      await nextTask();
    } while (!this.isIdle);
  }

  #followWorkers(): void {
    const followed = new WeakSet<Worker>();
    afterCalls(Worker.prototype, "postMessage", (_, worker) => {
      this.track(within(WORKER.answer, firstOf(worker, "message", "error", "nb-terminate")));
      if (followed.has(worker)) return;
      followed.add(worker);
      worker.addEventListener("message", () => this.expectsProgress && this.track(sleep(WORKER.silence)));
    });
    afterCalls(Worker.prototype, "terminate", (_, worker) => worker.dispatchEvent(new Event("nb-terminate")));
  }

  /** One that is to be drawn on a canvas is in no document, where it could be found. */
  #followImages(): void {
    const src = Object.getOwnPropertyDescriptor(HTMLImageElement.prototype, "src")!;
    const follow = (image: HTMLImageElement): void => {
      if (!image.complete && image.loading !== "lazy" && image.ownerDocument === document)
        this.track(firstOf(image, "load", "error"));
    };
    afterCalls(src, "set", (_, image) => queueMicrotask(() => follow(image as HTMLImageElement)));
    Object.defineProperty(HTMLImageElement.prototype, "src", src);
  }
}
