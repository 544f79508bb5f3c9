function _petals(html){return(
html`<input type="range" min="2" max="12" value="5" aria-label="Petals">`
)}

function _rose(svg,width,points){return(
svg`<svg width="${width}" height="240" viewBox="-1.1 -1.1 2.2 2.2" role="img" aria-label="A rose curve">
  <polygon points="${points.join(" ")}" fill="#2fa596" fill-opacity="0.25" stroke="#2fa596" stroke-width="0.015"/>
</svg>`
)}

function _doors(html,tried){return(
html`<ul>${tried.map(({door, result}) => `<li>${door}: <b>${result}</b></li>`).join("")}</ul>`
)}

function _tried(){return(
Object.entries({
  "Read the page": () => parent.document.title,
  "Read its cookies": () => document.cookie,
  "Read its storage": () => localStorage.length
}).map(([door, open]) => {
  try {
    open();
    return {door, result: "allowed"};
  } catch {
    return {door, result: "refused"};
  }
})
)}

function _points(petals){return(
Array.from({length: 720}, (_, step) => {
  const angle = step * Math.PI / 360;
  const radius = Math.abs(Math.cos(petals * angle / 2));
  return [radius * Math.sin(angle), -radius * Math.cos(angle)];
})
)}

function _outline(points){return(
points.reduce((sum, [x, y], i) => sum + Math.hypot(x - points.at(i - 1)[0], y - points.at(i - 1)[1]), 0)
)}

export default function define(runtime, observer) {
  const main = runtime.module();
  main.variable(observer("viewof petals")).define("viewof petals", ["html"], _petals);
  main.variable(observer("petals")).define("petals", ["Generators", "viewof petals"], (G, _) => G.input(_));
  main.variable(observer("rose")).define("rose", ["svg","width","points"], _rose);
  main.variable(observer("doors")).define("doors", ["html","tried"], _doors);
  main.variable(observer("tried")).define("tried", _tried);
  main.variable(observer("points")).define("points", ["petals"], _points);
  main.variable(observer("outline")).define("outline", ["points"], _outline);
  return main;
}
