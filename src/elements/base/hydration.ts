import { NotebookError } from "../../shared/error.js";

/** How long after the page has loaded a framework may take to hydrate, in milliseconds. */
const PATIENCE = 3000;

export const isObjectText = (text: unknown): text is `[object ${string}` =>
  typeof text === "string" && /^\[object \w+\]/.test(text);

const isFunctionText = (text: string): boolean => /^(?:async\s+)?function\b|=>/.test(text);

/**
 * A server that knows no custom elements, such as SvelteKit's, writes an object or a function into the markup as
 * `String` would, and sets the property when it hydrates. This lets an element wait for that, though not for good.
 */
export class Hydration {
  /** Set once the wait has been given up. */
  error: NotebookError | undefined;

  readonly #host: HTMLElement;
  readonly #properties: () => Record<string, unknown>;
  readonly #onGivingUp: () => void;
  #isTiming = false;

  /** `properties` gives what has been assigned to each property that takes an object or a function. */
  constructor(host: HTMLElement, properties: () => Record<string, unknown>, onGivingUp: () => void) {
    this.#host = host;
    this.#properties = properties;
    this.#onGivingUp = onGivingUp;
  }

  /** Whether the element should go on waiting. The time runs from when this is first asked. */
  get isAwaited(): boolean {
    if (this.error || !this.lacking) return false;
    if (!this.#isTiming) setTimeout(() => this.#giveUp(), PATIENCE);
    return (this.#isTiming = true);
  }

  /** A property of which the element has only the text. */
  get lacking(): string | undefined {
    return Object.entries(this.#properties()).find(([name, value]) => {
      const text = this.#host.getAttribute(name) ?? "";
      return isObjectText(text) ? (value ?? text) === text : value === undefined && isFunctionText(text);
    })?.[0];
  }

  #giveUp(): void {
    const name = this.lacking;
    this.#isTiming = false;
    if (!name || !this.#host.isConnected) return;
    if (document.readyState !== "complete") return void this.isAwaited;
    const problem = `<${this.#host.localName}> has \`${name}\` only as text, and no script has set the property`;
    this.error = new NotebookError("bad-input", `${problem}. Check that the page hydrates.`);
    console.error(this.error);
    this.#onGivingUp();
  }
}
