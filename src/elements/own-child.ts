/** A light-DOM child that an element makes for itself, in a slot of its own, beside its user's children. */
export class OwnChild {
  readonly slot = document.createElement("slot");
  readonly #host: HTMLElement;
  #node: HTMLElement | undefined;

  /** `name` is the slot's name and the child's class. */
  constructor(host: HTMLElement, name: string) {
    this.#host = host;
    this.slot.name = name;
    // A framework that rewrites the host's text takes every child out, ours too.
    this.slot.addEventListener("slotchange", () => this.#node && this.#attach(this.#node));
  }

  /** The child, which is made and added on first use. */
  get node(): HTMLElement {
    const { name } = this.slot;
    this.#node ??= Object.assign(document.createElement("div"), { slot: name, className: name });
    return this.#attach(this.#node);
  }

  remove(): void {
    // Emptied, so that the nodes in it are free to be shown elsewhere.
    this.#node?.replaceChildren();
    this.#node?.remove();
    this.#node = undefined;
  }

  /** Removes the lifeless copies that came along if the host was cloned, or parsed from saved markup. */
  removeCopies(): void {
    for (const copy of this.slot.assignedElements()) if (copy !== this.#node) copy.remove();
  }

  #attach(node: HTMLElement): HTMLElement {
    return node.parentNode === this.#host ? node : this.#host.appendChild(node);
  }
}
