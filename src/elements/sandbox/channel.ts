// Messages and questions over one port, in order, and in one batch for each task. A library for calls between frames
// would run each as it came, where the page has to check and pace them first.

import { received, sendable } from "./clone.js";

/** The methods of the other side. */
export type Methods = Record<string, (...args: never[]) => unknown>;

/** A question has a number, and its answer has the same. Anything else has 0. */
export type Message = [number: number, type: string, ...args: unknown[]];

/** The most that one batch has. */
export const BATCH = 10_000;

export interface Side {
  /** Runs one of this side's methods. */
  run(type: string, args: unknown[]): unknown;
  /** Called before each batch. What it sends goes first. */
  report(): void;
  /** Whether a batch may go now. */
  isFree(): boolean;
}

export class Channel<Other extends Methods> {
  /** Batches, counting the one that started the frame. */
  posted = 0;
  taken = 0;

  readonly #port: MessagePort;
  readonly #side: Side;
  /** Unlike a timer, it is not slowed in a tab or a frame that is out of sight. */
  readonly #task = new MessageChannel();
  readonly #questions = new Map<number, { resolve(value: never): void; reject(error: unknown): void }>();
  #queue: Message[] = [];
  #asked = 0;
  #isDue = false;
  #closedBy: Error | undefined;

  constructor(port: MessagePort, side: Side) {
    this.#port = port;
    this.#side = side;
    this.#task.port1.onmessage = () => this.#post();
  }

  send<Type extends keyof Other & string>(type: Type, ...args: Parameters<Other[Type]>): void {
    this.#add([0, type, ...args]);
  }

  ask<Type extends keyof Other & string>(
    type: Type,
    ...args: Parameters<Other[Type]>
  ): Promise<Awaited<ReturnType<Other[Type]>>> {
    return new Promise((resolve, reject) => {
      if (this.#closedBy) return reject(this.#closedBy);
      this.#questions.set(++this.#asked, { resolve, reject });
      this.#add([this.#asked, type, ...args]);
    });
  }

  /** Asks for a batch, if the side turns out to have anything to report. */
  schedule(): void {
    if (!this.#isDue) this.#task.port2.postMessage(0);
    this.#isDue = true;
  }

  take(batch: Message[]): void {
    this.taken++;
    for (const [number, type, ...args] of batch) {
      if (this.#closedBy) return;
      if (type === "answer" || type === "failure") this.#settle(number, type, args[0]);
      else if (number) void this.#answer(number, () => this.#side.run(type, args));
      else this.#side.run(type, args);
    }
    if (this.#queue.length > 0) this.schedule();
  }

  /** The questions that are open, and any later one, fail with the reason. */
  close(reason: Error): void {
    this.#closedBy ??= reason;
    for (const port of [this.#port, this.#task.port1]) port.close();
    for (const question of this.#questions.values()) question.reject(reason);
    this.#questions.clear();
  }

  #settle(number: number, type: string, outcome: unknown): void {
    const question = this.#questions.get(number);
    this.#questions.delete(number);
    if (type === "answer") question?.resolve(outcome as never);
    else question?.reject(received(outcome));
  }

  async #answer(number: number, run: () => unknown): Promise<void> {
    try {
      this.#add([number, "answer", await run()]);
    } catch (error) {
      this.#add([number, "failure", sendable(error)]);
    }
  }

  #add(message: Message): void {
    if (this.#closedBy) return;
    this.#queue.push(message);
    this.schedule();
  }

  #post(): void {
    if (this.#closedBy || !this.#side.isFree()) return void (this.#isDue = false);
    const waiting = this.#queue.splice(0);
    this.#side.report();
    const all = this.#queue.concat(waiting);
    [this.#queue, this.#isDue] = [all.splice(BATCH), false];
    if (all.length === 0) return;
    this.posted++;
    this.#port.postMessage(all);
    if (this.#queue.length > 0) this.schedule();
  }
}
