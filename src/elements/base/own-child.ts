/** A light-DOM child that an element makes for itself, in a slot of its own, beside its user's children. */
export class OwnChild {
  readonly slot = document.createElement("slot");
  readonly #host: HTMLElement;
  #node: HTMLElement | undefined;
  #isAlone = false;

  /** `name` is the slot's name and the child's class. */
  constructor(host: HTMLElement, name: string) {
    this.#host = host;
    this.slot.name = name;
    this.slot.addEventListener("slotchange", () => {
      if (!this.#node) return;
      // A framework that rewrites the host's text takes every child out, ours too.
      this.#attach(this.#node);
      // A router that morphs the page into the server's brings a snapshot back.
      if (this.#isAlone) this.removeCopies();
    });
  }

  /** The child, which is made and added on first use. */
  get node(): HTMLElement {
    return this.#attach((this.#node ??= this.#create()));
  }

  remove(): void {
    // Emptied, so that the nodes in it are free to be shown elsewhere.
    this.#node?.replaceChildren();
    this.#node?.remove();
    this.#node = undefined;
  }

  /** Removes the lifeless copies that came along if the host was cloned, or parsed from saved markup. */
  removeCopies(): void {
    this.#isAlone = true;
    for (const copy of this.slot.assignedElements()) if (copy !== this.#node) copy.remove();
  }

  #create(): HTMLElement {
    const { name } = this.slot;
    // When a router parses the HTML that it saved, a block ends the paragraph around it, and a link or button ends
    // another, which throws our content out of the host. The parser looks no further out than an <applet>, and of
    // the elements that it treats so, that alone has no behaviour left.
    const node = document.createElement(this.#host.closest("p,a,button") ? "applet" : "div");
    // Turbo's morphing would turn it into whatever the server has in its place.
    node.dataset.turboPermanent = "";
    return Object.assign(node, { slot: name, className: name });
  }

  #attach(node: HTMLElement): HTMLElement {
    return node.parentNode === this.#host ? node : this.#host.appendChild(node);
  }
}
