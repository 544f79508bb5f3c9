// Framework's `resize`. Loaded on first use.

type Render = (width: number, height: number) => unknown;

/** An element that has what `render` draws for its width. If that takes a height too, the element fills its parent's. */
export function resize(render: Render, invalidation?: Promise<unknown>): HTMLElement {
  const box = document.createElement("div");
  const takesHeight = render.length !== 1;
  box.style.cssText = `position: relative;${takesHeight ? "height: 100%" : ""}`;
  let [size, latest] = ["", 0];

  async function draw({ width, height }: DOMRectReadOnly): Promise<void> {
    const now = String([width, takesHeight && height]);
    if (now === size || width === 0) return;
    size = now;
    const turn = ++latest;
    let drawn: unknown;
    try {
      drawn = await render(width, height);
    } catch (error) {
      // Its cell has long had its value, so the failure has no other place.
      console.error(error);
      drawn = Object.assign(document.createElement("div"), {
        role: "alert",
        className: "nb-output observablehq--error",
        textContent: String(error),
      });
    }
    if (turn !== latest) return;
    // What is drawn for a height must not add to it.
    if (takesHeight && (drawn instanceof HTMLElement || drawn instanceof SVGElement))
      drawn.style.position = "absolute";
    box.replaceChildren(...(drawn == null ? [] : [drawn as Node]));
  }

  // A task later, since a browser reports as an error a change of size in the observer's own callback.
  const observer = new ResizeObserver(([entry]) => setTimeout(() => void draw(entry!.contentRect)));
  observer.observe(box);
  void invalidation?.then(() => observer.disconnect());
  return box;
}
