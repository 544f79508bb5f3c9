function _1(md){return(
md`# Fit a line by eye

Global temperature since 1970, and a line through its mean whose slope you choose, in °C a decade. Then work out the rise over 50 years. Data: NASA GISS.`
)}

function _slope(){return(
0
)}

function _chart(Plot,width,slope,data,line){return(
Plot.plot({
  width,
  height: 340,
  marginTop: 32,
  marginLeft: 32,
  style: "font: inherit; font-size: 12px; overflow: visible",
  ariaLabel: `Global temperature since 1970, with a line that rises ${slope} °C a decade`,
  x: {label: null, domain: [1968, 2025], tickFormat: "d", ticks: width / 90},
  y: {label: "°C above the 1951–1980 average", domain: [-0.4, 1.3], ticks: 5, tickSize: 0, grid: true},
  marks: [
    Plot.ruleX(data, {x: "year", y1: "temp", y2: (d) => line(d.year), strokeOpacity: 0.25, ariaHidden: true}),
    Plot.dot(data, {x: "year", y: "temp", fill: "#4587cf", ariaHidden: true}),
    Plot.line(data, {x: "year", y: (d) => line(d.year), stroke: "#de6a45", strokeWidth: 2, ariaHidden: true}),
    Plot.text([`${slope.toFixed(2)} °C a decade`], {frameAnchor: "top-left", dx: 10, dy: 6, fontSize: 16, ariaHidden: true})
  ]
})
)}

function _line(d3,data,slope)
{
  const year = d3.mean(data, (d) => d.year);
  const temp = d3.mean(data, (d) => d.temp);
  return (x) => temp + (slope * (x - year)) / 10;
}

async function _data(FileAttachment){return(
(await FileAttachment("global-temp.csv").csv({typed: true})).filter((d) => d.year >= 1970)
)}

export default function define(runtime, observer) {
  const main = runtime.module();
  function toString() { return this.url; }
  const fileAttachments = new Map([
    ["global-temp.csv", {url: "https://cdn.jsdelivr.net/npm/vega-datasets@3/data/global-temp.csv", mimeType: "text/csv", toString}]
  ]);
  main.builtin("FileAttachment", runtime.fileAttachments(name => fileAttachments.get(name)));
  main.variable(observer()).define(["md"], _1);
  main.variable(observer("slope")).define("slope", _slope);
  main.variable(observer("chart")).define("chart", ["Plot","width","slope","data","line"], _chart);
  main.variable(observer("line")).define("line", ["d3","data","slope"], _line);
  main.variable(observer("data")).define("data", ["FileAttachment"], _data);
  return main;
}
