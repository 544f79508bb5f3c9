// The page's overrides, on their way to the frame.

import type { Input, Write } from "../../../core/overrides/input.js";
import { nextSerial } from "../../../shared/serial.js";
import type { Channel } from "../channel.js";
import { type SentError, crossing, received, sendable } from "../clone.js";
import type { ToFrame } from "../messages.js";

const isPromise = (value: unknown): value is PromiseLike<unknown> =>
  typeof (value as Partial<PromiseLike<unknown>> | null | undefined)?.then === "function";

export const overrideCrossing = <T>(value: T, name: string): T =>
  crossing(value, `The override of "${name}"`, "Give data, or write the cell's code with defineSource", name);

function sentInput(input: Input, name: string): Input {
  if ("text" in input) return { text: input.text };
  return { value: overrideCrossing(input.value, name), isJson: input.isJson };
}

export class Writes {
  readonly #channel: Channel<ToFrame>;
  readonly #all = new Map<number, { name: string; write: Write; hasFailed?: boolean }>();

  constructor(channel: Channel<ToFrame>) {
    this.#channel = channel;
  }

  has(name: string): boolean {
    return [...this.#all.values()].some((each) => each.name === name);
  }

  /** Throws if the value cannot cross. Returns the function that takes the write away, which says whether it was there. */
  add(name: string, write: Write): () => boolean {
    const id = nextSerial();
    const awaited = "value" in write && isPromise(write.value) && (write.later ?? this.#valueOf(write.value));
    this.#channel.send("override", id, name, awaited ? { isAwaited: true } : sentInput(write, name));
    this.#all.set(id, { name, write });
    if (awaited) void this.#fulfil(id, name, awaited);
    return () => this.#all.delete(id) && (this.#channel.send("end", id), true);
  }

  /** One write has one error at a time, however many the frame sends. */
  hear(id: number, error: SentError | undefined): void {
    const entry = this.#all.get(id);
    if (!entry) return;
    if (entry.hasFailed) entry.write.onRecovery?.();
    entry.hasFailed = Boolean(error);
    if (error) entry.write.onError(received(error));
  }

  async #valueOf(promise: PromiseLike<unknown>): Promise<Input> {
    return { value: await promise };
  }

  async #fulfil(id: number, name: string, awaited: Promise<Input>): Promise<void> {
    try {
      this.#channel.send("fulfil", id, { input: sentInput(await awaited, name) });
    } catch (error) {
      this.#channel.send("fulfil", id, { error: sendable(error) });
    }
  }
}
