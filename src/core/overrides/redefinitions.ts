/** What `redefine` has written, so that `reset` can take it back. */
export class Redefinitions {
  readonly #override: (name: string, value: unknown) => () => void;
  readonly #takeBack = new Map<string, () => void>();

  /** `override` adds a write, and returns the function that takes it away. */
  constructor(override: (name: string, value: unknown) => () => void) {
    this.#override = override;
  }

  /** Given several, sets all those that it can before it throws for one that it cannot. */
  set(name: string | Record<string, unknown>, value?: unknown): void {
    const errors: unknown[] = [];
    for (const [key, each] of typeof name === "string" ? [[name, value] as const] : Object.entries(name)) {
      try {
        const takeBack = this.#override(key, each);
        this.reset(key);
        this.#takeBack.set(key, takeBack);
      } catch (error) {
        errors.push(error);
      }
    }
    if (errors.length > 0) throw errors[0];
  }

  reset(name?: string): void {
    for (const key of name === undefined ? [...this.#takeBack.keys()] : [name]) {
      this.#takeBack.get(key)?.();
      this.#takeBack.delete(key);
    }
  }
}
