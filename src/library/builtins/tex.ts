import type { Library } from "../library.js";
import type { Pin } from "../npm/pin.js";
import { defaultOf } from "../npm/require.js";
import { withStylesheet } from "../npm/with-stylesheet.js";

export type Tag = (strings: TemplateStringsArray, ...values: unknown[]) => unknown;

interface Katex {
  render(source: string, into: Element, options?: object): void;
}

export async function texOf(library: Library, from: Pin): Promise<Tag> {
  const katex = defaultOf<Katex>(await withStylesheet(library, from, "dist/katex.min.css"));
  const withOptions = (options?: object): Tag => {
    return (strings, ...values) => {
      const holder = document.createElement("div");
      katex.render(String.raw(strings, ...values), holder, options);
      return holder.removeChild(holder.firstChild!);
    };
  };
  return Object.assign(withOptions(), { options: withOptions, block: withOptions({ displayMode: true }) });
}
