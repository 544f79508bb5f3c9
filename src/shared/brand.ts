/**
 * Makes `instanceof` hold across copies of this package. A page has two when it adds a query to the script's URL,
 * since the lazy chunks import the script by its plain name.
 */
export function brand(type: { prototype: object }, name: string): void {
  const mark = Symbol.for(`nb-embed.${name}`);
  Object.defineProperty(type.prototype, mark, { value: true });
  Object.defineProperty(type, Symbol.hasInstance, {
    value(this: typeof type, value: unknown): boolean {
      return this === type
        ? mark in Object(value)
        : Object.prototype.isPrototypeOf.call(this.prototype, value as object);
    },
  });
}
