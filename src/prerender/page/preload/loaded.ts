/** The loading of each background, by its URL. One that failed would be asked for again each time. */
const backgrounds = new Map<string, HTMLImageElement>();

/** A frame does not tell afterwards whether it has loaded. */
const loadedFrames = new WeakSet<EventTarget>();
document.addEventListener("load", ({ target }) => loadedFrames.add(target!), { capture: true });

const loadOf = (frame: Element): Promise<unknown> =>
  loadedFrames.has(frame)
    ? Promise.resolve()
    : new Promise((resolve) => frame.addEventListener("load", resolve, { once: true }));

/** Resolves once the fonts, images and frames in an element have loaded or failed, however far from the window they are. */
export async function loaded(element: Element): Promise<void> {
  // Fonts start to load when text is laid out.
  if (document.fonts.size > 0) element.getBoundingClientRect();
  const lazy = [...element.querySelectorAll<HTMLImageElement | HTMLIFrameElement>('[loading="lazy" i]')];
  for (const each of lazy) each.loading = "eager";
  const urls = [...element.querySelectorAll<HTMLElement>('[style*="url("]:not(svg *)')].flatMap(
    ({ style }) => /url\("(.*?)"\)/.exec(style.backgroundImage)?.[1] ?? [],
  );
  for (const src of urls)
    if (!src.startsWith("data:") && !backgrounds.has(src))
      backgrounds.set(src, Object.assign(new Image(), { src }));
  const images = [
    ...element.querySelectorAll<HTMLImageElement>("img, svg image"),
    ...urls.flatMap((src) => backgrounds.get(src) ?? []),
  ];
  await Promise.allSettled([
    ...images.map((image) => image.decode()),
    ...Array.from(element.querySelectorAll("iframe"), loadOf),
  ]);
  // The markup may be saved.
  for (const each of lazy) each.loading = "lazy";
  if (document.fonts.status === "loading") await document.fonts.ready;
}
