// What runs in the frame: the same elements as in any page, driven through the channel.

import type { LiveNotebook } from "../../../core/notebook.js";
import { NbCell } from "../../cell/nb-cell.js";
import { NbNotebook } from "../../notebook/nb-notebook.js";
import { owners } from "../../owner/owner.js";
import { Channel, type Message } from "../channel.js";
import { cloned, sendable } from "../clone.js";
import type { Opening, ToFrame, ToPage } from "../messages.js";
import { Height } from "./height.js";
import { Served } from "./methods.js";
import { letScroll, setUpPage, takeFonts, takeLook } from "./page.js";
import { routeRequests } from "./requests.js";
import type { OwnCode } from "./shim-options.js";

export function start(port: MessagePort, opening: Opening, ownCode: OwnCode): void {
  const { src, api, base, look, tokens } = opening;
  let { options } = opening;
  let served: Served | undefined;
  /** The last batch that had anything in it to act on. Answering any other would never end. */
  let actedOn = 0;
  let isCut = false;

  customElements.define("nb-notebook", NbNotebook);
  customElements.define("nb-cell", NbCell);
  const element = Object.assign(new NbNotebook(), { src, api, cells: [] }, options.library);

  const own: Partial<ToFrame> = {
    next() {},
    configure: (given) => void Object.assign(element, (options = given).library),
    look: takeLook,
    fonts: takeFonts,
    isCut: (given) => void (isCut = given),
  };
  const channel: Channel<ToPage> = new Channel(port, {
    run(type, args) {
      if (type !== "next") actedOn = channel.taken;
      const method = own[type as "next"] ?? served!.methods[type as "settled"];
      return Reflect.apply(method, undefined, args) as unknown;
    },
    report() {
      served?.report(actedOn);
      const pixels = served && height.measure();
      if (pixels !== undefined) channel.send("height", pixels);
      letScroll(isCut || height.isLooping);
    },
    isFree: () => channel.posted < channel.taken,
  });
  channel.taken = 1;
  port.onmessage = ({ data }: MessageEvent<Message[]>) => {
    channel.take(data);
    // Before anything computes, since which views are shown decides the way of an override.
    owners.get(element)!.sync();
    channel.schedule();
  };

  ownCode.load = (name) => channel.ask("code", name);
  routeRequests(channel, () => options.allowed);
  setUpPage(base, tokens);
  takeLook(look);
  const height = new Height(() => channel.schedule());

  element.addEventListener("nb-error", (event) => {
    if (served && event.target === element) channel.send("problem", 0, sendable(event.error));
  });
  element.addEventListener("nb-view-change", (event) => {
    const { name, value } = event;
    channel.send("moved", served!.twins.idOf(event.target), name, clonedIfAble(value));
  });
  // An element with a template and no source starts an empty notebook.
  if (!src) element.append(document.createElement("template"));
  document.body.append(element);
  element.ready.then(
    (notebook) => {
      served = new Served(element, notebook as LiveNotebook, channel);
      channel.schedule();
    },
    (error) => channel.send("failed", sendable(error)),
  );
}

function clonedIfAble(value: unknown): unknown {
  try {
    return cloned(value);
  } catch {
    return undefined;
  }
}
