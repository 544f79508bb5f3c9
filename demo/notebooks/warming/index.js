function _1(md){return(
md`# A warming world

Each bar is a year's surface temperature, less the average of 1951–1980. Data: NASA GISS.`
)}

function _chart(Plot,width,data,d3){return(
Plot.plot({
  width,
  height: 300,
  marginTop: 32,
  marginLeft: 36,
  style: "font: inherit; font-size: 12px",
  ariaLabel: "Global temperature by year, which rises steeply after 1975",
  x: {label: null, tickFormat: "d", ticks: width / 90},
  y: {label: "Global temperature, °C from the 1951–1980 average", tickFormat: (d) => d ? d3.format("+.1f")(d) : "0", nice: true, ticks: 5, tickSize: 0, grid: true},
  color: {type: "linear", domain: [-0.5, 0, 0.5, 1.2], range: ["#2f6fb5", "#b4c3cc", "#eb9a58", "#cf3f3a"], interpolate: d3.interpolateLab},
  marks: [
    Plot.rectY(data, {
      x1: (d) => d.year - 0.4,
      x2: (d) => d.year + 0.4,
      y: "temp",
      fill: "temp",
      title: (d) => `${d.year}: ${d3.format("+.2f")(d.temp)} °C`,
      tip: {ariaHidden: true},
      ariaHidden: true
    }),
    Plot.ruleY([0], {strokeOpacity: 0.5, ariaHidden: true})
  ]
})
)}

function _data(FileAttachment){return(
FileAttachment("global-temp.csv").csv({typed: true})
)}

export default function define(runtime, observer) {
  const main = runtime.module();
  function toString() { return this.url; }
  const fileAttachments = new Map([
    ["global-temp.csv", {url: "https://cdn.jsdelivr.net/npm/vega-datasets@3/data/global-temp.csv", mimeType: "text/csv", toString}]
  ]);
  main.builtin("FileAttachment", runtime.fileAttachments(name => fileAttachments.get(name)));
  main.variable(observer()).define(["md"], _1);
  main.variable(observer("chart")).define("chart", ["Plot","width","data","d3"], _chart);
  main.variable(observer("data")).define("data", ["FileAttachment"], _data);
  return main;
}
