import { css } from "@lit/reactive-element";

/** The animation runs whenever the sensor comes to be rendered, and the transition whenever the text's colour changes. */
export const sensorStyles = css`
  [name="nb-color"] {
    display: block;
    position: absolute;
    outline-color: color-mix(in lab, currentColor, currentColor);
    transition: color 1ms;
    animation: shown;
  }
  @keyframes shown {
  }
`;

/** Keeps the `color-scheme` of `slot` in step with the colour of the text around it. Returns the function that does so at once. */
export function followTextColor(slot: HTMLElement): () => void {
  const sensor = Object.assign(document.createElement("slot"), { name: "nb-color" });
  const read = (event?: Event): void => {
    event?.stopPropagation();
    const lightness = parseFloat(getComputedStyle(sensor).outlineColor.slice("lab(".length));
    // A middling grey is at home on either.
    slot.style.colorScheme = lightness > 65 ? "dark" : lightness < 45 ? "light" : "";
  };
  sensor.onanimationend = sensor.ontransitionend = read;
  slot.after(sensor);
  return read;
}
