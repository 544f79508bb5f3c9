import type { ReactiveController } from "@lit/reactive-element";
import { ancestors, elementById } from "../base/ancestors.js";
import { type Owned, type Owner, type OwnerLink, owners, seekers } from "./owner.js";

/** Finds the notebook that an element belongs to: the one that it was given, that `for` names, or that is around it. */
export class FindingController implements ReactiveController, OwnerLink {
  owner: Owner | undefined;
  given: HTMLElement | null | undefined;

  readonly #host: Owned;
  readonly #flush: () => void;
  readonly #onChange: (previous: Owner | undefined) => void;

  /** `flush` performs the host's pending update now. */
  constructor(host: Owned, flush: () => void, onChange: (previous: Owner | undefined) => void) {
    this.#host = host;
    this.#flush = flush;
    this.#onChange = onChange;
  }

  /** Whether what bubbles from the host reaches the notebook. */
  get isInsideOwner(): boolean {
    return (
      !(this.#host.htmlFor || this.given) || [...ancestors(this.#host)].includes(this.owner?.element as Node)
    );
  }

  hostConnected(): void {
    this.relink();
  }

  hostDisconnected(): void {
    // A move is a removal and then an insertion, and must not stop anything.
    queueMicrotask(() => this.relink());
  }

  hostUpdate(): void {
    this.relink();
    this.owner?.stale.delete(this.#host);
  }

  relink(): void {
    const [host, previous] = [this.#host, this.owner];
    if (host.isDeferred) return;
    const isParked = previous?.element.keepAlive && !previous.element.isConnected;
    const owner = (host.isConnected ? this.#find() : undefined) ?? (isParked ? previous : undefined);
    if (host.isConnected && (host.htmlFor || !owner)) seekers.add(this);
    else seekers.delete(this);
    if (owner === previous) return;

    previous?.owned.delete(host);
    previous?.stale.delete(host);
    previous?.element.requestUpdate();
    this.owner = owner;
    owner?.owned.add(host);
    this.#onChange(previous);
    host.requestUpdate();
    if (!owner && !host.isConnected) this.flush();
  }

  flush(): void {
    if (this.owner?.stale.delete(this.#host) ?? true) this.#flush();
  }

  send(create: (init?: EventInit) => Event): void {
    const outside = !this.isInsideOwner && this.owner;
    this.#host.dispatchEvent(create());
    if (outside) outside.element.dispatchEvent(create({}));
  }

  #find(): Owner | undefined {
    const host = this.#host;
    const isNotebook = (node: Node): boolean => owners.has(node) || node.nodeName === "NB-NOTEBOOK";
    const element =
      this.given ?? (host.htmlFor ? elementById(host, host.htmlFor) : [...ancestors(host)].find(isNotebook));
    return element ? owners.get(element) : undefined;
  }
}
