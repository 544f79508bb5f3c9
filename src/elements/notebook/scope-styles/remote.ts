// Stylesheets from another origin, whose rules a page may not read.

/** A stylesheet's text, fit to stand in another: with whole addresses, and without `@charset`. */
export async function textOf(url: string): Promise<string> {
  const response = await fetch(url);
  if (!response.ok) throw new Error(response.statusText);
  const text = (await response.text()).replace(/@charset [^;]*;/, "");
  for (const [, address] of text.matchAll(/@import\s*(?:url\()?["']?([^"')]+)/g))
    leftOut(new URL(address!, response.url).href);
  return text.replace(
    /url\(\s*(["']?)(?![a-z]+:|[#"'])([^"')]+)\1\s*\)/gi,
    (_, _quote, address: string) => `url("${new URL(address, response.url).href}")`,
  );
}

const reported = new Set<string>();

export function leftOut(url: string): void {
  if (reported.has(url)) return;
  reported.add(url);
  console.warn(
    `nb-embed: scope-styles left out the stylesheet ${url}, since its rules could not be read. Serve it from the page's origin or with CORS, or link to it in the page.`,
  );
}
