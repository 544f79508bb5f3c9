// The same rows in each form that a cell may hold them. The functions are cells that take `require`.

export const FRUIT = [
  { name: "pear", kilos: 1200.5, picked: new Date("2024-03-01") },
  { name: "fig", kilos: null, picked: new Date("2024-01-09") },
  { name: "Apple", kilos: -7, picked: null },
];

export const ARROW = async (require) =>
  (await require("apache-arrow@17/Arrow.es2015.min.js")).tableFromJSON(FRUIT);

export const ARQUERO = async (require) => (await require("arquero@7/dist/arquero.min.js")).from(FRUIT);
