// The language that an element is in, now and when the page changes it.

import type { ReactiveController, ReactiveElement } from "@lit/reactive-element";

const followers = new Set<ReactiveElement>();
const observer = new MutationObserver(() => followers.forEach((host) => host.requestUpdate()));

export function languageController(host: ReactiveElement): ReactiveController {
  return {
    hostConnected() {
      followers.add(host);
      for (const root of [host.getRootNode(), host.ownerDocument])
        observer.observe(root, { attributeFilter: ["lang"], subtree: true });
    },
    hostDisconnected() {
      followers.delete(host);
      if (followers.size === 0) observer.disconnect();
    },
  };
}
