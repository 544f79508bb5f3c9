// `sync-url`: the page keeps its address to itself, and gives the frame only the parameters of the synced inputs.

import { readParameter } from "../../notebook/sync-url/query.js";
import type { Synced } from "../../owner/sandboxed.js";
import type { Channel } from "../channel.js";
import type { ToFrame } from "../messages.js";

export class Links {
  readonly #channel: Channel<ToFrame>;
  /** By input, the parameter that it calls for, and whether that has yet to be written. */
  readonly #parameters = new Map<string, ReturnType<Synced["read"]>>();

  constructor(channel: Channel<ToFrame>) {
    this.#channel = channel;
  }

  sync(name: string, key: string, isFedSecret: () => boolean): Synced {
    const follow = (): void => {
      const text = isFedSecret() ? undefined : readParameter(key);
      this.#parameters.set(name, { text, isNew: false });
      this.#channel.send("link", name, key, text, isFedSecret());
    };
    const read = (): ReturnType<Synced["read"]> => {
      const { text, isNew } = this.#parameters.get(name)!;
      this.#parameters.set(name, { text, isNew: false });
      return { text: isFedSecret() ? undefined : text, isNew };
    };
    follow();
    return { key, follow, read, noteDefault() {} };
  }

  hear(name: string, text: string | undefined): void {
    if (this.#parameters.has(name)) this.#parameters.set(name, { text, isNew: true });
  }
}
