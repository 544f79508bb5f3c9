import { ReactiveElement } from "@lit/reactive-element";

/** The attribute of the web components community's protocol for waiting until a framework has hydrated. */
export const DEFER = "defer-hydration";

/**
 * While it has `defer-hydration`, the element leaves its markup as the server wrote it and starts nothing. That
 * gives a framework the time to hydrate, and to set the properties that markup cannot carry.
 */
export abstract class DeferrableElement extends ReactiveElement {
  static {
    // Starting a notebook or a copy of a cell leads to another update, by design.
    this.disableWarning?.("change-in-update");
  }

  static override get observedAttributes(): string[] {
    return [...super.observedAttributes, DEFER, "status"];
  }

  /** @internal */
  get isDeferred(): boolean {
    return this.hasAttribute(DEFER);
  }

  override connectedCallback(): void {
    if (!this.isDeferred) super.connectedCallback();
  }

  override attributeChangedCallback(name: string, old: string | null, value: string | null): void {
    super.attributeChangedCallback(name, old, value);
    if (name === DEFER && this.isConnected) this.connectedCallback();
    // A router that morphs the page into the server's takes away each attribute that the server did not write.
    if (name === "status" && value === null) this.setAttribute(name, old!);
  }
}
