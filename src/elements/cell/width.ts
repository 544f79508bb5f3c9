import { css } from "@lit/reactive-element";

/** For the output's slot, while `WidthMeter` measures the cell. */
export const widthStyles = css`
      /* What is drawn with the width must not decide it. In its place is a strut that gives way, as text does. */
      .fluid:not([hidden]) {
        display: grid;
        grid-template-columns: minmax(0, 1fr);
        width: 100%;
      }
      .fluid::before {
        content: "";
        display: grid;
        grid-template-columns: minmax(0, min(100vw - 2rem, max(640px, 75vw)));
      }
      .cramped::before {
        grid-template-columns: minmax(0, 4000px);
      }
      .fluid::slotted(*) {
        contain: inline-size;
      }
`;
